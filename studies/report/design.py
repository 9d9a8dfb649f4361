"""The summary and the plot of a design."""

import functools
import math
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.report.blocks import (
    BLUE,
    GREEN,
    GREY,
    RED,
    Block,
    Paragraph,
    Plot,
    number,
    with_unit,
)
from studies.report.methods import trial_explanation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TARGET = (
    "Design to a target: five evenly spaced values of the range are tried, and Brent's method "
    "closes in between the first two that lie on either side of the target. For β or pf it stops "
    "on the safe side. Where the trials are sampled, the answer's interval is the range over which "
    "a trial's own 95 % interval holds the target. It covers the error of sampling alone."
)
_LEAST_COST = (
    "That is the cost plus the expected loss; nothing is discounted. Nine evenly spaced values "
    "are tried, and the search closes in on the best. Where the trials are sampled, the minimum "
    "is taken on a parabola through the logarithm of the expected loss, and its interval comes "
    "from resampling that fit; if none fits, the interval spans the trials that are not surely "
    "dearer. This search is revet's own."
)


def design_blocks(result: xr.DataTree) -> list[Block]:
    """Return the answer in words, and the curve that it was read from."""
    found = result["analysis"].to_dataset()
    if "total" in found:
        caption = "The total at each trial, and its two parts. Any band is a 95 % interval."
        plot = Plot("Cost plus expected loss", caption, functools.partial(_costs, found))
        return [Paragraph(_cheapest(found)), plot]
    caption = "The trials, the target and the answer. Any band is a 95 % interval."
    draw = functools.partial(_curve, found, measure_label(found))
    return [Paragraph(_met(found)), Plot("The search for the design", caption, draw)]


def design_explanation(result: xr.DataTree) -> list[str]:
    """Return how the design was searched for, and how each trial was assessed."""
    found, search = result["analysis"].to_dataset(), _TARGET
    if "objective" in found:
        search = f"Design for the least total of {found['objective'].item()}. {_LEAST_COST}"
    return [search, *trial_explanation(result)]


def interval_words(table: xr.Dataset, name: str, digits: int = 4) -> str:
    """Return an estimate's interval, or a dash where it has none."""
    low, high = (float(table[f"{name}_{end}"]) for end in ("low", "high"))
    if math.isinf(low) or math.isinf(high):
        bounds = [
            f"{w} {number(x)}" for w, x in (("above", low), ("below", high)) if np.isfinite(x)
        ]
        return bounds[0] if bounds else "the whole range"
    return "–" if math.isnan(low) else f"{number(low, digits)} to {number(high, digits)}"


def value_words(found: xr.Dataset, name: str = "value") -> str:
    """Return `key = value unit`, with the interval if the value has one."""
    words = (
        f"{found['solve_for'].item()} = {number(found[name].item())} {found.attrs.get('unit', '')}"
    )
    has_interval = name == "value" and not math.isnan(found["value_low"])
    interval = f" (95 % interval: {interval_words(found, name)})" if has_interval else ""
    return words.strip() + interval


def measure_label(found: xr.Dataset) -> str:
    """Return what a target is on, with its unit."""
    return with_unit(str(found["measure"].item()), found["target"].attrs["units"])


def target_words(found: xr.Dataset) -> str:
    """Return `measure = level unit`, and beside a β its pf."""
    target = found["target"]
    if _is_on_beta(found):
        pf = math.erfc(float(target) / math.sqrt(2)) / 2
        return f"{found['measure'].item()} = {float(target):.4g} (pf = {pf:.3g})"
    return f"{found['measure'].item()} = {float(target):.4g} {target.attrs['units']}".strip()


def mark_answer(axes: "Axes", found: xr.Dataset) -> None:
    """Draw the answer and its interval, and label the axis of the input."""
    tried = found["tried"].values
    low, high = np.clip([found["value_low"], found["value_high"]], tried.min(), tried.max())
    if not math.isnan(low):
        axes.axvspan(low, high, color=GREEN, alpha=0.15, linewidth=0)
    if not math.isnan(value := float(found["value"])):
        axes.axvline(value, color=GREEN, label=f"answer, {number(value)}")
    axes.set_xlabel(with_unit(str(found["solve_for"].item()), found.attrs.get("unit", "")))
    axes.grid(True)


def _is_on_beta(found: xr.Dataset) -> bool:
    return str(found["measure"].item()).startswith("β")


def _met(found: xr.Dataset) -> str:
    if found["reached"]:
        achieved = f"{float(found['achieved']):.4g}"
        exact = achieved == f"{float(found['target']):.4g}"
        left = "" if exact else f" The search stopped at {'β = ' * _is_on_beta(found)}{achieved}."
        return f"Design: {value_words(found)} meets the target, {target_words(found)}.{left}"
    return (
        f"No design: no value was found at which {target_words(found)}. The tables are for "
        f"{value_words(found, 'shown_at')}, where it is {number(found['achieved'].item())}."
    )


def _cheapest(found: xr.Dataset) -> str:
    cost, loss, total = (number(found[key].item()) for key in ("cost", "expected_loss", "total"))
    parts = f"a cost of {cost} and an expected loss of {loss} make {total}"
    if found["reached"]:
        return f"Design: {value_words(found)} has the least total: {parts}."
    return (
        "No design: the total has no minimum inside the range. The tables are for its end, "
        f"{value_words(found, 'shown_at')}, where {parts}."
    )


def _trials(axes: "Axes", found: xr.Dataset, label: str) -> None:
    band = (found["curve_low"], found["curve_high"])
    axes.fill_between(found["tried"], *band, color=BLUE, alpha=0.2, linewidth=0)
    axes.plot(found["tried"], found["curve"], "o-", color=BLUE, markersize=3, label=label)
    mark_answer(axes, found)


def _curve(found: xr.Dataset, label: str, figure: "Figure") -> None:
    axes = figure.subplots()
    _trials(axes, found, "trials")
    axes.axhline(float(found["target"]), color=RED, linestyle="--", label="target")
    values = np.append(found["curve"].values, found["target"])
    if not _is_on_beta(found) and 0 < 30 * np.nanmin(values) < np.nanmax(values):
        axes.set_yscale("log")
    axes.set_ylabel(label)
    axes.legend()


def _costs(found: xr.Dataset, figure: "Figure") -> None:
    axes = figure.subplots()
    _trials(axes, found, "total")
    axes.plot(found["tried"], found["curve_cost"], color=GREY, label="cost")
    axes.plot(
        found["tried"], found["curve"] - found["curve_cost"], color=RED, label="expected loss"
    )
    if 0 < 3 * float(found["total"]) < found["curve"].max():
        axes.set_ylim(0, 3 * float(found["total"]))
    axes.set_ylabel("cost")
    axes.legend()
