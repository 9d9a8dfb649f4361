"""The summary and the plot of a calibration."""

import functools
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.report.blocks import (
    BLUE,
    GREY,
    RED,
    Block,
    Listing,
    Paragraph,
    Plot,
    number,
    with_unit,
)
from studies.report.design import interval_words, measure_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def calibration_blocks(result: xr.DataTree) -> list[Block]:
    """Return the factors, the situations and their scatter before and after."""
    found, label = result["analysis"].to_dataset(), measure_label(result)
    pairs = zip(found["factor"].values, found["value"].values, strict=True)
    values = ", ".join(f"{name} = {number(value)}" for name, value in pairs)
    verdict = (
        f"Calibration: {values}, in the check {found.attrs.get('check', '')}, for a target of "
        f"{found['measure'].item()} = {float(found['target']):.4g}. The tables of outputs and "
        "limits are the first situation's, at its new size."
    )
    caption = "Each situation sized by the current factors and by the new, with 95 % intervals."
    height = min(1.4 + 0.28 * found.sizes["situation"], 9.0)
    return [
        Paragraph(verdict),
        _factors(found),
        _situations(found),
        _scatter(found, label),
        Plot("Before and after", caption, functools.partial(_comparison, found, label), height),
    ]


def _factors(found: xr.Dataset) -> Listing:
    rows = []
    for name in found["factor"].values:
        row = found.sel(factor=name)
        fixed = row["value_low"] == row["value_high"] == row["current"]
        figures = (number(row[key].item()) for key in ("current", "value"))
        rows.append((str(name), *figures, "fixed" if fixed else interval_words(row, "value")))
    return Listing("Factors", ("factor", "current", "calibrated", "95 % interval"), rows)


def _situations(found: xr.Dataset) -> Listing:
    size = with_unit(found.attrs.get("key", "size").rpartition(".")[2], found.attrs.get("unit", ""))
    columns = {"size": size, "achieved": str(found["measure"].item())}
    if columns["achieved"].startswith("mean") and found["beta"].notnull().any():
        columns["beta"] = "β"
    rows = [
        (
            str(name),
            f"{float(found['weight'][at]):.3g}",
            *(
                " → ".join(number(each, 3 + (key == "size")) for each in found[key].values[:, at])
                for key in columns
            ),
        )
        for at, name in enumerate(found["situation"].values)
    ]
    return Listing("Situations, before → after", ("situation", "weight", *columns.values()), rows)


def _scatter(found: xr.Dataset, label: str) -> Listing:
    rows = [
        (str(stage), *(number(each, 3) for each in found["scatter"].sel(stage=stage).values))
        for stage in found["stage"].values
    ]
    header = ("factors", "weighted mean", "sd", "lowest", "highest", "r.m.s. miss")
    return Listing(f"Scatter of {label}", header, rows)


def _comparison(found: xr.Dataset, label: str, figure: "Figure") -> None:
    axes, places = figure.subplots(), np.arange(found.sizes["situation"])
    for stage, colour, shift in (("before", GREY, -0.12), ("after", BLUE, 0.12)):
        row = found.sel(stage=stage)
        row = row[["achieved", "achieved_low", "achieved_high"]].map(
            lambda x: x.where(np.isfinite(x))
        )
        axes.hlines(places + shift, row["achieved_low"], row["achieved_high"], color=colour)
        axes.plot(row["achieved"], places + shift, "o", color=colour, markersize=5, label=stage)
    axes.axvline(float(found["target"]), color=RED, linestyle="--", label="target")
    axes.set_yticks(places, [str(name) for name in found["situation"].values])
    axes.set(xlabel=label, ylim=(len(places) - 0.5, -0.5))
    axes.grid(True, axis="x")
    figure.legend(loc="outside upper center", ncols=3)
