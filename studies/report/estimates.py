"""The tables of limits and of outputs, at one point or over a sweep."""

import json
import math
from collections.abc import Iterator
from typing import Any

import xarray as xr

from studies.report.blocks import (
    LONG_TABLE,
    Block,
    Listing,
    Paragraph,
    number,
    with_unit,
    without_round_off,
)
from studies.sweep import short_key, value_label

_OPTIONAL = ("95 % interval", "± s.e.", "sd", "5 %", "95 %")
_COLUMNS = 6
"""Of a table with a row for each point."""
_SPREADS = "Each output's spread and quantiles are in the result file."


def estimate_tables(trees: list[xr.DataTree], points: list[dict[str, Any]]) -> list[Block]:
    """Return the limits, then the outputs. `trees` has the result at each of the points."""
    limits, outputs = ([table(tree) for tree in trees] for table in (_limits, _outputs))
    blocks: list[Block] = [_merged(limits, points)] if limits[0].rows else []
    count = len(outputs[0].rows)
    if min(count, len(points)) > 1 and count * len(points) > LONG_TABLE:
        return [*blocks, *_by_point(outputs, points)]
    return [*blocks, _merged(outputs, points)] if count else blocks


def _by_point(listings: list[Listing], points: list[dict[str, Any]]) -> Iterator[Block]:
    """Yield tables with a column for each output that varies, and one of those that do not."""
    sampled = "mean" in listings[0].header
    columns = {
        same[0][0]: [" ± ".join(row[1:3]).removesuffix(" ± –") for row in same]
        for same in zip(*(listing.rows for listing in listings), strict=True)
    }
    varying = [name for name, cells in columns.items() if len(set(cells)) > 1]
    keys, title = [*map(short_key, points[0])], "Outputs" + ", as mean ± s.e." * sampled
    width = max(_COLUMNS - len(keys) - sampled, 2)
    for start in range(0, len(varying), width):
        names = varying[start : start + width]
        rows = [
            (*map(value_label, point.values()), *(columns[name][at] for name in names))
            for at, point in enumerate(points)
        ]
        yield Listing(title + ", continued" * (start > 0), (*keys, *names), rows)
    if alike := [(name, cells[0]) for name, cells in columns.items() if name not in varying]:
        yield Listing(f"{title}, alike at every point", ("output", "value"), alike)
    if sampled:
        yield Paragraph(_SPREADS)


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
        decimals = 1 - math.floor(math.log10(1 - low))
        return f"> {low:.{decimals}f}", interval, f"< {beta_high:.2f}"
    return number(pf, 3), interval, f"{beta:.2f}" if math.isfinite(beta) else number(beta)


def _target(row: xr.Dataset) -> list[str]:
    if "verdict" not in row:
        return []
    verdict = row["verdict"].item()
    return [f"{row['target_beta'].item():.2f}: {verdict}" if verdict else "–"]


def _outputs(result: xr.DataTree) -> Listing:
    sampled = "mean" in result["statistics"].data_vars
    header = ("mean", "± s.e.", "95 % interval", "sd", "5 %", "95 %") if sampled else ("value",)
    rows = [
        (with_unit(name, str(row["unit"].item())), *_figures(row, sampled))
        for name, row in _rows(result, "statistics", "output")
        if row.data_vars
    ]
    return Listing("Outputs", ("output", *header), rows)


def _figures(row: xr.Dataset, sampled: bool) -> list[str]:
    unit = str(row["unit"].item())
    if not sampled:
        return [number(without_round_off(float(row.get("value", math.nan)), unit))]
    ends = [math.nan] * 2
    if "quantile" in row:
        ends = list(row["quantile"].sel(probability=[0.05, 0.95]).values)
    mean, se, sd = (float(row.get(key, math.nan)) for key in ("mean", "se", "sd"))
    low, high = (float(row.get(key, math.nan)) for key in ("mean_low", "mean_high"))
    mean, se, sd, low, high, *ends = (
        without_round_off(each, unit) for each in (mean, se, sd, low, high, *ends)
    )
    digits = 3 if not se > 0 or not mean else min(max(2 - int(math.log10(se / abs(mean))), 3), 7)
    interval = "–" if math.isnan(high) else f"{number(low, digits)} to {number(high, digits)}"
    return [number(mean), number(se, 2), interval, number(sd, 3), *(number(e, 3) for e in ends)]
