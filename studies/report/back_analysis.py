"""The summary and the plot of a back-analysis."""

import functools
import math
import re
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.report.blocks import Block, Listing, Paragraph, Plot, number, with_unit
from studies.report.design import interval_words, mark_answer, value_words
from studies.report.methods import trial_explanation, variant_explanation

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELS = 8
_METHOD = (
    "Back-analysis: with one observation, the answer makes the expected output equal to it, as "
    "Watabe and others did for a breakwater's mound. With several, it solves "
    "Σ w (expected − observed) = 0, where each weight is the slope of the expected value over the "
    "observation's variance; this is revet's own choice, and for normal outputs is weighted least "
    "squares. The interval holds every value at which that sum lies in the central 95 % of what "
    "the model's scatter and the errors of measurement would give, with the cases independent. "
    "With neither, it is Student's, from the residuals."
)


def back_analysis_blocks(result: xr.DataTree) -> list[Block]:
    """Return the estimate in words, each observation beside the model's, and the search."""
    found = result["analysis"].to_dataset()
    each = [found.isel(observation=at) for at in range(found.sizes["observation"])]
    rows = [
        (
            with_unit(str(row["observation"].item()), str(row["unit"].item())),
            *(number(row[key].item()) for key in ("observed", "expected")),
            interval_words(row, "expected", 3),
        )
        for row in each
    ]
    header = ("observation", "observed", "expected", "95 % of outcomes")
    caption = (
        "The expected output at each trial (solid), what was observed (dashed), and the answer "
        "with its 95 % interval."
    )
    return [
        Paragraph(_verdict(found)),
        Listing(f"Observations, at {value_words(found, 'shown_at')}", header, rows),
        Plot("The search for the explanation", caption, functools.partial(_curves, found)),
    ]


def back_analysis_explanation(result: xr.DataTree) -> list[str]:
    """Return how the estimate and its interval were found, and how each trial was assessed."""
    cases = variant_explanation(result["analysis"].to_dataset(), "case")
    return [_METHOD, *cases, *trial_explanation(result)]


def _verdict(found: xr.Dataset) -> str:
    tables = " The outputs, the limits and any drawing are the first case's."
    if not found["reached"]:
        bounded = not math.isnan(found["value_low"])
        allowed = f" They allow: {interval_words(found, 'value')}." if bounded else ""
        key = found["solve_for"].item()
        return f"No single value of {key} explains the observations.{allowed}{tables}"
    error = float(found["se"])
    noise = f" Sampling alone leaves an error of ± {number(error, 2)}." if error > 0 else ""
    return f"Back-analysis: {value_words(found)} explains the observations.{noise}{tables}"


def _curves(found: xr.Dataset, figure: "Figure") -> None:
    axes = figure.subplots()
    # Repetitions of a case end in their number, and share one curve.
    names = np.array([re.sub(r" \d+$", "", str(each)) for each in found["observation"].values])
    for name in dict.fromkeys(names):
        rows = found.isel(observation=names == name)
        label = name if len(set(names)) <= _MOST_LABELS else None
        (line,) = axes.plot(found["tried"], rows["curve"][:, 0], "o-", markersize=3, label=label)
        for observed in rows["observed"].values:
            axes.axhline(observed, color=line.get_color(), linestyle="--", linewidth=1)
    least = float(found["observed"].min())
    if 0 < 10 * least < found["curve"].max():
        axes.set(yscale="log", ylim=(least / 30, 2 * float(found["curve"].max())))
    mark_answer(axes, found)
    outputs = zip(found["observed_output"].values, found["unit"].values, strict=True)
    axes.set_ylabel(", ".join(dict.fromkeys(with_unit(*map(str, each)) for each in outputs)))
    if axes.get_legend_handles_labels()[0]:
        axes.legend()
