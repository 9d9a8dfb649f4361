"""Means and probabilities from a tally, each with its sampling error and its caveats."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import betaincinv

from reliability.layout import counted_warnings
from reliability.sampling.tally import FEW, Moments, Tally


def binomial_interval(failures: Any, undecided: Any, samples: int) -> tuple[Any, Any]:
    """Return Clopper and Pearson's 95 % interval, with undecided samples counted both ways."""
    most = failures + undecided
    low = np.where(failures > 0, betaincinv(failures, samples - failures + 1, 0.025), 0.0)
    return low, np.where(most < samples, betaincinv(most + 1, samples - most, 0.975), 1.0)


def probability(tally: Tally, limit: str) -> dict[str, float]:
    """Return a limit's row. A sample that could not be evaluated counts as failed in `pf`."""
    failures, undecided = tally.failures[limit], tally.undecided[limit]
    low, high = binomial_interval(failures, undecided, tally.samples)
    return {
        "pf": (failures + undecided) / tally.samples,
        "pf_low": float(low),
        "pf_high": float(high),
        "failures": failures,
        "unevaluated": undecided,
    }


def mean_and_spread(moments: Moments, samples: int) -> dict[str, float]:
    """Return an output's row."""
    sd = math.sqrt(moments.squares / (moments.count - 1)) if moments.count > 1 else math.nan
    return {
        "mean": moments.mean if moments.count else math.nan,
        "sd": sd,
        "se": sd / math.sqrt(max(moments.count, 1)),
        "unevaluated": samples - moments.count - moments.infinite,
    }


def caveats(tally: Tally) -> Iterator[str]:
    """Yield all that a reader must know before trusting the estimates."""
    yield from counted_warnings(tally.warnings, tally.samples)
    for name, moments in tally.moments.items():
        yield from _output_caveats(name, moments, tally.samples)
    for limit in tally.failures:
        row = probability(tally, limit)
        if row["unevaluated"]:
            yield (
                f"limit {limit} could not be evaluated in {row['unevaluated']:,} samples: pf lies "
                f"between {row['failures'] / tally.samples:.3g} and {row['pf']:.3g}, and the "
                "upper bound is reported"
            )
        elif not row["failures"]:
            yield (
                f"no failure of limit {limit} in {tally.samples:,} samples: pf is not zero, but "
                f"below {row['pf_high']:.2g} (the upper end of its 95 % interval)"
            )


def _output_caveats(name: str, moments: Moments, samples: int) -> Iterator[str]:
    if moments.count < samples:
        yield (
            f"{name} has no finite value in {samples - moments.count:,} of {samples:,} samples; "
            "its mean and spread are those of the others"
        )
    if moments.count > 10 * FEW and moments.squares > 0:
        farthest = np.sort(np.square(moments.extremes - moments.mean))[-FEW:]
        share = farthest.sum() / moments.squares
        # Ten values of a normal sample of a hundred already hold nearly half of its variance.
        if share > 0.5 + 30 / moments.count:
            yield (
                f"the mean of {name} is ruled by a few samples: {FEW} or fewer of them give "
                f"{min(share, 1) * 100:.0f} % of its variance, so its error may be understated"
            )
