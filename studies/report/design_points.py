"""The summary and plots of FORM and SORM."""

import functools
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.report.blocks import (
    BLUE,
    GREY,
    INK,
    RED,
    Block,
    Listing,
    Paragraph,
    Plot,
    number,
    with_unit,
    without_round_off,
)
from studies.report.failure import (
    MOST_INPUTS,
    each_limit,
    input_labels,
    period_listing,
    region_listing,
    short_label,
)
from studies.report.weak_zones import weak_zone_blocks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMULAS = {
    "pf_form": "first order",
    "pf_breitung": "Breitung",
    "pf_hohenbichler": "Hohenbichler",
    "pf_tvedt": "Tvedt",
}


def design_point_blocks(result: xr.DataTree) -> list[Block]:
    """Return each limit's design point and influence factors."""
    blocks: list[Block] = [
        Paragraph(
            "pf comes from the shape of each limit at its design point, the likeliest way to fail. "
            "It is an approximation with no sampling error, and so has no interval."
        )
    ]
    blocks += _formulas(result)
    for name, row in each_limit(result):
        if row["influence"].notnull().any() or _field_shares(row):
            leading = np.argsort(-row["importance"].values, kind="stable")[:MOST_INPUTS]
            shown = row.isel(input=leading[row["importance"].notnull().values[leading]])
            of_all = f" ({len(leading)} of {row.sizes['input']} inputs)"
            title = f"Design point of {name}" + of_all * (len(leading) < row.sizes["input"])
            blocks += [
                _design_point(title, shown),
                *_outputs(name, row),
                *region_listing(f"Design points of {name}", row, 2),
            ]
            caption = "α is positive for a resistance and negative for a load; the α² add up to 1."
            caption += " A field's has no sign, and is grey." * bool(fields := _field_shares(row))
            if (bars := len(leading) + len(fields)) > bool(fields):
                draw = functools.partial(_influence, shown)
                blocks.append(Plot(f"Influence factors of {name}", caption, draw, 1 + 0.28 * bars))
            blocks += weak_zone_blocks(result, name, row, "at the design point")
    return blocks + period_listing(result)


def _formulas(result: xr.DataTree) -> list[Block]:
    if "pf_tvedt" not in result["limits"].data_vars:
        return []
    rows = [
        (name, *(number(float(row[key]), 3) for key in _FORMULAS))
        for name, row in each_limit(result)
    ]
    return [Listing("pf by each formula", ("limit", *_FORMULAS.values()), rows)]


def _design_point(title: str, row: xr.Dataset) -> Listing:
    columns = (row[key].values for key in ("input_mean", "design_point", "influence"))
    rows = [
        (label, number(mean), number(value), f"{alpha:+.3f}", f"{alpha**2 * 100:.1f} %")
        for label, mean, value, alpha in zip(input_labels(row), *columns, strict=True)
    ]
    rows += [
        (f"{label} (field)", "–", "see the weak zone", f"{share**0.5:.3f}", f"{share * 100:.1f} %")
        for label, share in _field_shares(row).items()
    ]
    return Listing(title, ("input", "mean", "design value", "α", "α²"), rows)


def _field_shares(row: xr.Dataset) -> dict[str, float]:
    """Return the sum of α² over the modes of each field."""
    if "inside_importance" not in row:
        return {}
    pairs = zip(row["inside"].values, row["inside_importance"].values, strict=True)
    return {short_label(name): float(share) for name, share in pairs if not np.isnan(share)}


def _outputs(name: str, row: xr.Dataset) -> list[Block]:
    """Return the model's outputs at the design point, if it has more than one."""
    columns = (row[key].values for key in ("output", "unit", "design_output"))
    rows = [
        (with_unit(str(output), str(unit)), number(without_round_off(value, str(unit))))
        for output, unit, value in zip(*columns, strict=True)
        if not np.isnan(value)
    ]
    title = f"Outputs at the design point of {name}"
    return [Listing(title, ("output", "value"), rows)] if len(rows) > 1 else []


def _influence(row: xr.Dataset, figure: "Figure") -> None:
    axes, alphas = figure.subplots(), row["influence"].values
    names = [str(name).removeprefix("model.") for name in row["input"].values]
    bars = axes.barh(names, alphas, color=[BLUE if alpha > 0 else RED for alpha in alphas])
    axes.bar_label(bars, fmt="%+.2f", padding=3)
    if fields := _field_shares(row):
        bars = axes.barh(list(fields), np.sqrt(list(fields.values())), color=GREY)
        axes.bar_label(bars, fmt="%.2f", padding=3)
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.set(xlim=(-1.2, 1.2), xlabel="influence factor α")
    axes.invert_yaxis()
