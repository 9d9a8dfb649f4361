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

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def design_blocks(result: xr.DataTree) -> list[Block]:
    """Return the answer in words, and the curve that it was read from."""
    found = result["analysis"].to_dataset()
    if "total" in found:
        caption = "The total at each trial, with its 95 % interval, and the two parts of it."
        plot = Plot("Cost plus expected loss", caption, functools.partial(_costs, found))
        return [Paragraph(_cheapest(found)), plot]
    caption = "Each trial with its 95 % interval, the target, and the answer with its own."
    draw = functools.partial(_curve, found, measure_label(result))
    return [Paragraph(_met(found)), Plot("The search for the design", caption, draw)]


def interval_words(table: xr.Dataset, name: str) -> str:
    """Return an estimate's interval, or a dash where it has none."""
    low, high = (float(table[f"{name}_{end}"]) for end in ("low", "high"))
    if math.isinf(low) or math.isinf(high):
        bounds = [
            f"{w} {number(x)}" for w, x in (("above", low), ("below", high)) if np.isfinite(x)
        ]
        return bounds[0] if bounds else "the whole range"
    return "–" if math.isnan(low) else f"{number(low)} to {number(high)}"


def value_words(found: xr.Dataset, name: str = "value") -> str:
    """Return `key = value unit`, with the interval if the value has one."""
    words = (
        f"{found['solve_for'].item()} = {number(found[name].item())} {found.attrs.get('unit', '')}"
    )
    has_interval = name == "value" and not math.isnan(found["value_low"])
    interval = f" (95 % interval: {interval_words(found, name)})" if has_interval else ""
    return words.strip() + interval


def measure_label(result: xr.DataTree) -> str:
    """Return what a target is on, with its unit."""
    measure, statistics = str(result["analysis"]["measure"].item()), result["statistics"].dataset
    units = dict(zip(statistics["output"].values, statistics["unit"].values, strict=True))
    return with_unit(measure, str(units.get(measure.removeprefix("mean "), "")))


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


def _met(found: xr.Dataset) -> str:
    measure, target = found["measure"].item(), f"{float(found['target']):.4g}"
    if found["reached"]:
        return f"Design: {value_words(found)} meets the target, {measure} = {target}."
    return (
        f"No design: no value was found at which {measure} = {target}. The tables are for "
        f"{value_words(found, 'shown_at')}, where it is {number(found['achieved'].item())}."
    )


def _cheapest(found: xr.Dataset) -> str:
    cost, loss, total = (number(found[key].item()) for key in ("cost", "expected_loss", "total"))
    where = "" if found["reached"] else ", at the end of the range"
    return (
        f"Design: {value_words(found)} has the least total{where}: a cost of {cost} and an "
        f"expected loss of {loss} make {total}."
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
    if label.startswith("mean") and 0 < 30 * np.nanmin(values) < np.nanmax(values):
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
