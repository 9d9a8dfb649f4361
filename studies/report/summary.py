"""The answer in tables: what the terminal prints, and what the report opens with."""

import json
import math
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from studies.kinds import analysis_class
from studies.report.blocks import Block, Listing, Paragraph, Plot, number, with_unit
from studies.report.fits import fit_blocks
from studies.report.sweeps import sweep_blocks
from studies.results.stacking import at_first_point, at_point, stored_axes
from studies.sweep import point_label, short_key, sweep_points, value_label

_MOST_POINTS = 40
_OPTIONAL = ("95 % interval", "± s.e.", "sd", "5 %", "95 %")
_REST = (
    f"The analysis's own findings are listed for the first {_MOST_POINTS} points; the result file "
    "and the JSON hold them all."
)


def headline(result: xr.DataTree) -> str:
    """Return one line on what was run."""
    about, count = result.attrs, int(result.attrs["evaluations"])
    work = f"{count:,} evaluation{'s' * (count != 1)} in {number(about['seconds'], 2)} s"
    return f"Model {about['model']}, analysis {about['analysis']}, seed {about['seed']}: {work}."


def answer(result: xr.DataTree) -> list[Block]:
    """Return the limits and outputs at every point of the sweep, and the analysis's own blocks."""
    axes = stored_axes(result)
    points = sweep_points(axes)
    indices = list(np.ndindex(*map(len, axes.values())))
    trees = [at_point(result, index, ("limits", "statistics")) for index in indices]
    blocks: list[Block] = []
    for table in (_limits, _outputs):
        listings = [table(tree) for tree in trees]
        if listings[0].rows:
            blocks.append(_merged(listings, points))
    blocks += sweep_blocks(result)
    own = _own_blocks(result, points, indices)
    searched = "key" in result["analysis"].attrs  # Then what was solved for is the answer.
    return [*(own + blocks if searched else blocks + own), *fit_blocks(first_point(result)[0])]


def _own_blocks(
    result: xr.DataTree, points: list[dict[str, Any]], indices: list[tuple[int, ...]]
) -> list[Block]:
    """Return the analysis's blocks: plots at the first point, and once what holds at all."""
    own = analysis_class(result.attrs["analysis"]).report
    found = [own(at_point(result, index)) for index in indices[:_MOST_POINTS]]
    blocks: list[Block] = []
    for position, (point, here) in enumerate(zip(points, found, strict=False)):
        for block in here:
            common = isinstance(block, Paragraph) and all(block in others for others in found)
            if not position or not (common or isinstance(block, Plot)):
                blocks.append(block if common or not point else _placed(block, point_label(point)))
    return blocks + [Paragraph(_REST)] * (len(points) > _MOST_POINTS)


def _placed(block: Block, label: str) -> Block:
    if isinstance(block, Paragraph):
        return Paragraph(f"At {label}: {block.text}")
    return replace(block, title=f"{block.title}, at {label}")


def first_point(result: xr.DataTree) -> tuple[xr.Dataset, str]:
    """Return the details at the first point of the sweep, and words for where that is."""
    axes = stored_axes(result)
    details = at_first_point(result, ("details",))["details"].to_dataset()
    return details, f", with {point_label(sweep_points(axes)[0])}" if axes else ""


def mean_state(details: xr.Dataset, where: str = "") -> list[Block]:
    """Return the model's single figures at the mean values."""
    rows = [
        (with_unit(each.attrs["long_name"], each.attrs.get("units", "")), _cell(each.item()))
        for each in details.data_vars.values()
        if not each.dims and "long_name" in each.attrs
    ]
    return [Listing(f"At the mean values{where}", ("quantity", "value"), rows)] if rows else []


def _cell(value: Any) -> str:
    return str(value) if isinstance(value, str | int) else number(value)


def _merged(listings: list[Listing], points: list[dict[str, Any]]) -> Listing:
    """Return one table for a whole sweep, with each limit's or output's rows together."""
    keys = [short_key(key) for key in points[0]]
    rows = [
        (row[0], *map(value_label, point.values()), *row[1:])
        for same in zip(*(listing.rows for listing in listings), strict=True)
        for row, point in zip(same, points, strict=True)
    ]
    first = listings[0]
    return _filled_columns(Listing(first.title, (first.header[0], *keys, *first.header[1:]), rows))


def _filled_columns(listing: Listing) -> Listing:
    """Leave out the figures that an analysis does not give, such as FORM's interval."""
    kept = [
        at
        for at, heading in enumerate(listing.header)
        if heading not in _OPTIONAL or any(row[at] != "–" for row in listing.rows)
    ]
    header, *rows = ([row[at] for at in kept] for row in (listing.header, *listing.rows))
    return Listing(listing.title, header, rows)


def _rows(result: xr.DataTree, group: str, dimension: str) -> list[tuple[str, xr.Dataset]]:
    table = result[group].to_dataset()
    return [
        (str(name), table.isel({dimension: i})) for i, name in enumerate(table[dimension].values)
    ]


def _limits(result: xr.DataTree) -> Listing:
    conditions = json.loads(result.attrs["conditions"])
    rows = _rows(result, "limits", "limit")
    if "pf" in result["limits"].data_vars:
        header: tuple[str, ...] = ("pf", "95 % interval", "β")
        header += ("target β",) * ("verdict" in result["limits"].data_vars)
        cells = [(*_probability(row), *_target(row)) for _, row in rows]
    else:
        header = ("state", "margin")
        states = {0.0: "holds", 1.0: "FAILS"}
        cells = [
            (states.get(float(r["failed"]), "unknown"), number(r["margin"].item())) for _, r in rows
        ]
    return Listing(
        "Limits",
        ("limit", "fails when", *header),
        [
            (name, conditions.get(name, ""), *each)
            for (name, _), each in zip(rows, cells, strict=True)
        ],
    )


def _probability(row: xr.Dataset) -> tuple[str, ...]:
    keys = ("pf", "pf_low", "pf_high", "beta", "beta_low", "beta_high")
    pf, low, high, beta, beta_low, beta_high = (float(row.get(key, math.nan)) for key in keys)
    interval = "–" if math.isnan(high) else f"{number(low, 3)} to {number(high, 3)}"
    if pf == 0 and high > 0:
        return f"< {number(high, 2)}", interval, f"> {beta_low:.2f}"
    if pf == 1 and low < 1:
        return f"> {low:.6g}", interval, f"< {beta_high:.2f}"
    return number(pf, 3), interval, f"{beta:.2f}" if math.isfinite(beta) else number(beta)


def _target(row: xr.Dataset) -> list[str]:
    if "verdict" not in row:
        return []
    verdict = row["verdict"].item()
    return [f"{row['target_beta'].item():.2f}: {verdict}" if verdict else "–"]


def _outputs(result: xr.DataTree) -> Listing:
    sampled = "mean" in result["statistics"].data_vars
    header = ("mean", "± s.e.", "sd", "5 %", "95 %") if sampled else ("value",)
    rows = [
        (with_unit(name, str(row["unit"].item())), *_figures(row, sampled))
        for name, row in _rows(result, "statistics", "output")
        if row.data_vars
    ]
    return Listing("Outputs", ("output", *header), rows)


def _figures(row: xr.Dataset, sampled: bool) -> list[str]:
    if not sampled:
        return [number(float(row.get("value", math.nan)))]
    ends = [math.nan] * 2
    if "quantile" in row:
        ends = list(row["quantile"].sel(probability=[0.05, 0.95]).values)
    mean, se, sd = (float(row.get(key, math.nan)) for key in ("mean", "se", "sd"))
    return [number(mean), number(se, 2), number(sd, 3), *(number(end, 3) for end in ends)]
