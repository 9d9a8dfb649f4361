"""What both walls' reports share: the thrust, the base, mechanisms, loads and the method."""

import functools
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.report.blocks import AMBER, BLUE, GREEN, INK, RED, Block, Listing, Plot, number
from studies.report.section import (
    Area,
    add_legend,
    between,
    draw_body,
    draw_force,
    draw_ground,
    draw_water,
)
from studies.walls.details import CIRCLE, LOADS, THE_WALL

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ARCS = {
    "bearing": (GREEN, "-", "F"),
    "bearing at yield": (GREEN, "--", "k"),
    "overall": (RED, "-", "F"),
    "overall at yield": (RED, "--", "k"),
}
"""Each circle's colour and style, and the symbol of its value."""
_LABEL_BOX = {"facecolor": "white", "alpha": 0.75, "edgecolor": "none", "pad": 1}
_RIGID = (
    "The wall is a rigid body. Soil and surcharge that rest on it count as its weight{}. Water "
    "presses hydrostatically on both sides, and the uplift is linear between them. In an "
    "earthquake every mass has the inertia k times its total weight, and open water in front pulls "
    "with Westergaard's 7/8 k γw √(h y). The sliding factor is μV/|H|, and the overturning factor "
    "B/|2e|; Ushiro et al. ask for 1.5, 3 and, in bearing, 3 without an earthquake. The moment "
    "ratio is the sum of the restoring moments over that of the overturning ones."
)
_BEARING = {
    "given": "The given bearing capacity is ultimate, and is set against the greater pressure.",
    "bishop": "The bearing factor is Bishop's, on the soil's strength, so it is far nearer to 1 "
    "than a factor on the load. V presses evenly on a strip from the toe to twice the resultant's "
    "distance behind it, and H acts at the base. Each circle starts at the strip's inner end. The "
    "ground is buoyant under water, and has no inertia of its own.",
}
_BY_FORMULA = (
    "The bearing capacity is c Nc ic + q Nq iq + ½ γ′ B′ Nγ iγ on the effective width "
    "B′ = B − 2|e|, with the factors of {} for a strip on level ground, {}. It is set against {}."
)
_FORMULAS = {
    "en-1997": "EN 1997-1 Annex D",
    "meyerhof": "Meyerhof",
    "hansen": "Brinch Hansen",
    "vesic": "Vesić",
    "das": "Das's textbook (Vesić's Nγ, and Meyerhof's for the inclination)",
}
_OPTIONS = {
    "adhesion": "The base's adhesion adds to μV, on the width that is in contact.",
    "passive": "The stated share of the passive thrust adds to the resistance to sliding, and to "
    "nothing else. It is that of a plane wedge on a smooth wall, down to the bottom of any key: "
    "Rankine's and Bell's, and less in an earthquake.",
    "loads": "A line load on the wall, or on the soil that moves with it, is one of the wall's "
    "weights. One on the fill joins the trial wedges that reach it.",
    "vertical_coefficient": "The vertical seismic coefficient adds its share to the wall's weights "
    "and to the fill's effective weight. It leaves the water as it is, and is held while the "
    "yield coefficient is sought.",
    "overall": "The overall factor is that of the same section drawn as a slope, in which the wall "
    "cannot be cut, on circles from behind the heel to in front of the toe. Soil and wall have "
    "inertia; the loads have none, and neither Westergaard's suction nor a wave acts.",
    "load_factors": "Each action takes its unfavourable or its favourable factor, whichever is "
    "worse for the output in hand, and a favourable variable action is left out. The two "
    "components of a thrust take one factor, as do all the water's pressures. No factor is put on "
    "a resistance.",
    "effects": "The bearing capacity is that under the loads without their factors.",
}
_YIELD = (
    "The wall slides at the seismic coefficient that makes the sliding factor 1 in calm water, "
    "with the thrust found anew, or at which the active state is lost if that comes first. Under a "
    "record, wall and wedge then slide outwards as one rigid block (Newmark, 1965)."
)
_FIRST = (
    " If a circle yields sooner, the yield coefficient is the circle's, and wall and ground turn "
    "on it by the same method, with the moment that drives them linear in the seismic coefficient."
)


def load_listing(details: xr.Dataset) -> list[Block]:
    """Return the table of loads with their sums, for checking by hand."""
    if "load_name" not in details or not np.isfinite(details["eccentricity"]):
        return []
    table = np.array([details[f"load_{part}"].values for part in LOADS]).T
    named = [*zip(details["load_name"].values, table, strict=True), ("sum", table.sum(axis=0))]
    header = ("load", *(f"{words} ({unit})" for unit, words in LOADS.values()))
    rows = [(str(name), *map(number, row)) for name, row in named]
    title = "Loads at the mean values, with moments about the toe"
    if "load_factor" not in details:
        return [Listing(title, header, rows)]
    checks = [str(name) for name in details["load_check_name"].values]
    factors = details["load_factor"].values
    taken = [
        (str(name), *(f"{each:.4g}" if each else "left out" for each in row))
        for name, row in zip(details["load_name"].values, factors, strict=True)
    ]
    sums = zip(header[1:], table.T @ factors, strict=True)
    taken += [(f"factored sum: {words}", *map(number, row)) for words, row in sums]
    return [
        Listing(f"{title}, before their factors", header, rows),
        Listing(
            "The factor on each load, in the worst case for each output", ("load", *checks), taken
        ),
    ]


def stability_explanation(details: xr.Dataset) -> list[str]:
    """Return how the factors and the movement are found."""
    if "load_name" not in details:
        return []
    older = "en-1997" if "embedment" in details else "given"
    method = str(np.ravel(details.get("bearing_method", older))[0])
    options = [str(each) for each in np.ravel(details.get("wall_option", []))]
    in_front = "" if "passive" in options else ", and soil in front gives no resistance"
    bearing = _BEARING.get(method) or _BY_FORMULA.format(
        _FORMULAS[method],
        "and depth factors" if "depth_factors" in options else "and no depth factors",
        "the greater base pressure" if "peak" in options else "V/B′",
    )
    several = method == "bishop" or "overall" in options
    return [
        _RIGID.format(in_front),
        bearing + ("" if "overall" in options else " The overall stability is not checked."),
        *(_OPTIONS[option] for option in options if option in _OPTIONS),
        _YIELD + (_FIRST if several else ""),
    ]


def thrust_arrow(
    axes: "Axes", at: tuple[float, float], force: tuple[float, float], length: float
) -> None:
    """Draw the earth thrust, given its components away from the fill and downwards."""
    size, up = float(np.hypot(*force)), -1 if axes.yaxis_inverted() else 1
    tail = at[0] + length * force[0] / size, at[1] + up * length * force[1] / size
    draw_force(axes, at, tail, RED)
    axes.annotate(
        f"P = {number(size)} kN/m", tail, (3, 0), textcoords="offset points", va="center",
        color=RED, fontsize=8, bbox=_LABEL_BOX, zorder=7,
    )  # fmt: skip


def foundation_area(axes: "Axes", details: xr.Dataset, toe: float, base: float) -> list[Area]:
    """Return the soil under the base and beside the toe, if the bearing capacity comes from it."""
    if not np.isfinite(embedment := float(details.get("embedment", np.nan))):
        return []
    (left, right), bottom = axes.get_xlim(), axes.get_ylim()[0]
    beside = base + embedment * (-1 if axes.yaxis_inverted() else 1)
    outline = between([left, toe, toe, right], [beside, beside, base, base], bottom)
    return [(str(details["foundation_soil"].item()), *outline)]


def base_reaction(
    axes: "Axes", details: xr.Dataset, toe: float, heel: float, level: float, reach: float
) -> None:
    """Draw the base pressures and their resultant; `reach` is how far down the diagram goes."""
    if "base_pressure" not in details or not np.isfinite(details["base_pressure"]).all():
        return
    pressures, offset = details["base_pressure"].values, float(details["eccentricity"])
    resultant = (toe + heel) / 2 - offset
    edges = max(toe, 3 * resultant - 2 * heel), min(heel, 3 * resultant - 2 * toe)
    ends = level + reach * pressures / pressures.max()
    axes.fill_between(edges, level, ends, color=GREEN, alpha=0.25, linewidth=0)
    draw_force(axes, (resultant, level), (resultant, level + reach), GREEN)
    text = f"{number(pressures[0], 3)} to {number(pressures[1], 3)} kPa"
    axes.text(
        (toe + heel) / 2, level + 1.1 * reach, text, ha="center", va="top", color=GREEN, fontsize=8
    )


def mechanism_blocks(details: xr.Dataset) -> list[Block]:
    """Return the drawing, and the list of any circles."""
    if "site_x" not in details or not np.isfinite(details["site_x"]).any():
        return []
    caption = "To scale, at the mean values."
    if "site_load_x" in details:
        caption += " Black arrows are the line loads, in kN/m."
    if "passive_force" in details:
        force = number(float(details["passive_force"]))
        caption += f" Of the passive wedge's thrust, {force} kN/m is counted against sliding."
    blocks: list[Block] = [Plot("Mechanisms", caption, functools.partial(_draw_site, details), 4.2)]
    if circles := _circles(details):
        header = ("circle", *(f"{words} (m)" for words in CIRCLE.values()), "F, or k at yield")
        rows = [(name, *map(number, figures)) for name, figures in circles.items()]
        blocks.append(Listing("Critical circles", header, rows))
    return blocks


def _circles(details: xr.Dataset) -> dict[str, np.ndarray]:
    if "circle_name" not in details:
        return {}
    table = np.array([details[f"circle_{name}"].values for name in (*CIRCLE, "value")]).T
    named = zip(details["circle_name"].values, table, strict=True)
    return {str(name): row for name, row in named if np.isfinite(row).all()}


def _draw_site(details: xr.Dataset, figure: "Figure") -> None:
    axes = figure.subplots()
    x, y, layer = (details[f"site_{name}"].values for name in ("x", "y", "layer"))
    names = [str(name) for name in details["site_soil"].values]
    tops = [(name, x[layer == at], y[layer == at]) for at, name in enumerate(names) if at in layer]
    body = [name for name, _, _ in tops].index(THE_WALL)
    _, wall_x, wall_y = tops[body]
    B, height = wall_x[-1], wall_y.max()
    reached = [(wall_x, wall_y), *_arcs(axes, details), *_on_base(axes, details, B)]
    all_x, all_y = (np.concatenate(each) for each in zip(*reached, strict=True))
    left, right = all_x.min() - 0.7 * height, all_x.max() + 0.7 * height
    left, right = (
        max(left, np.nanmin(x) if np.nanmin(x) < wall_x.min() else left),
        min(right, np.nanmax(x)),
    )
    bottom = all_y.min() - 0.3 * height
    top = max(height, np.interp(right, *tops[0][1:])) + 0.3 * height
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set(xlabel="behind the toe (m)", ylabel="above the base (m)")
    axes.set_aspect("equal", adjustable="box")
    above = [(name, *between(xs, ys, np.minimum(ys, 0))) for name, xs, ys in tops[:body]]
    below = [(name, *between(xs, ys, np.minimum(ys, bottom))) for name, xs, ys in tops[body + 1 :]]
    draw_ground(axes, [*above, *below])
    draw_body(axes, wall_x, wall_y)
    if key := _figures(details, "key_front", "key_rear", "key_depth"):
        front, rear, depth = key
        draw_body(axes, [front, rear, rear, front], [0, 0, -depth, -depth])
    if "site_water_x" in details:
        sides = details["water_side_name"].values
        shore, level = (
            dict(zip(sides, details[f"site_water_{k}"].values, strict=True)) for k in "xy"
        )
        if np.isfinite(level["front"]):
            draw_water(axes, [shore["front"], left], level["front"], bottom if below else 0.0)
            draw_water(axes, [shore["behind"], right], level["behind"])
    _line_loads(axes, details, 0.2 * height)
    add_legend(figure, axes)


def _figures(details: xr.Dataset, *names: str) -> list[float]:
    """Return some figures, or none if this point of a sweep lacks one."""
    values = [float(details.get(name, np.nan)) for name in names]
    return values if np.isfinite(values).all() else []


def _arcs(axes: "Axes", details: xr.Dataset) -> list[tuple[np.ndarray, np.ndarray]]:
    drawn = []
    for name, (x, y, radius, start, end, value) in _circles(details).items():
        first, last = np.arcsin(np.clip((np.array([start, end]) - x) / radius, -1, 1))
        angles = np.linspace(first, last, 80)
        drawn.append((x + radius * np.sin(angles), y - radius * np.cos(angles)))
        colour, style, symbol = _ARCS[name]
        label = f"{name}: {symbol} = {value:.3f}"
        axes.plot(*drawn[-1], style, color=colour, linewidth=1.3, label=label, zorder=4)
    return drawn


def _on_base(axes: "Axes", details: xr.Dataset, B: float) -> list[tuple[np.ndarray, np.ndarray]]:
    """Draw sliding with any passive wedge, the pivot, and the width that bears."""
    x, y = np.array([B, 0.0]), np.zeros(2)
    if key := _figures(details, "key_rear", "key_depth"):
        rear, depth = key
        x, y = np.array([B, rear, rear, 0]), np.array([0, 0, -depth, -depth])
    if wedge := _figures(details, "passive_length", "passive_top"):
        length, top = wedge
        x, y = np.append(x, -length), np.append(y, top)
    axes.plot(x, y, color=AMBER, linewidth=2, label="sliding", zorder=4)
    axes.plot(0, 0, "o", color=BLUE, markersize=5, label="overturning", zorder=5)
    e = float(details["eccentricity"])
    if "bearing" not in _circles(details) and abs(e) < B / 2:
        ends = np.array([max(-2 * e, 0), min(B - 2 * e, B)])
        axes.plot(ends, [-0.04 * B] * 2, color=GREEN, linewidth=3, label="bearing: B − 2|e|")
    return [(x, y)]


def _line_loads(axes: "Axes", details: xr.Dataset, length: float) -> None:
    names = (f"site_load_{part}" for part in ("x", "y", "horizontal", "vertical"))
    columns = [details[name].values for name in names if name in details]
    for x, y, horizontal, vertical in zip(*columns, strict=True):
        if (size := np.hypot(horizontal, vertical)) > 0:
            tail = x + length * horizontal / size, y + length * vertical / size
            draw_force(axes, (x, y), tail, INK, 1.2)
            axes.annotate(number(size, 3), tail, (2, 2), textcoords="offset points", fontsize=8)
