"""The warnings of a trial that bear on a search's answer."""

import math
from collections.abc import Collection, Iterator

import xarray as xr

from reliability.decisions.readings import Estimate
from reliability.layout import warnings_of


def partial_means(result: xr.DataTree, outputs: Collection[str | None]) -> Iterator[str]:
    """Yield a warning for each of these outputs whose mean leaves samples out."""
    table = result["statistics"].to_dataset()
    for name in filter(None, outputs):
        if "unevaluated" in table and table["unevaluated"].sel(output=name):
            yield (
                f"the answer rests on the mean of {name} over the samples that could be evaluated; "
                "the others could move it by any amount"
            )


def beyond_range(solve_for: str, answer: Estimate) -> Iterator[str]:
    """Yield a warning if an end of the answer's interval was not found."""
    if math.isinf(answer.low) or math.isinf(answer.high):
        yield f"the 95 % interval of {solve_for} reaches beyond the range searched: widen the range"


def member_warnings(
    member: str, result: xr.DataTree, outputs: Collection[str | None], *, shown: bool
) -> list[str]:
    """Return the warnings of one case or situation, under its name.

    Unless its statistics are `shown`, those on the means of other outputs are left out.
    """
    others = [name for name in result["statistics"].dataset["output"].values if name not in outputs]
    unused = () if shown else tuple(f"the mean of {name} " for name in others)
    said = [text for text in warnings_of(result) if not text.startswith(unused)]
    return [f"{member}: {text}" for text in (*partial_means(result, outputs), *said)]
