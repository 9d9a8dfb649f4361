"""A curved wall's drawing, its table of segments, and the words on its method."""

import functools
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.records.report import record_blocks, record_explanation
from studies.report.blocks import (
    AMBER,
    BLUE,
    GREY,
    INK,
    RED,
    Block,
    Listing,
    Plot,
    number,
    with_unit,
)
from studies.report.section import (
    Area,
    add_legend,
    draw_body,
    draw_ground,
    draw_surcharge,
    draw_water,
)
from studies.walls.report import (
    base_reaction,
    foundation_area,
    load_listing,
    mechanism_blocks,
    stability_explanation,
    thrust_arrow,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_METHODS = {
    "rankine-coulomb": "Rankine's active stress acts down to the lowest point at which the face is "
    "tangent to a slip plane (45° + φ/2), and the soil over that part moves with the wall. "
    "Coulomb's coefficient acts on each segment below, and on a steep one above that lacks the "
    "friction for Rankine's stress. The source recommends this method; that exception and the "
    "seismic form are revet's own.",
    "wedges": "Coulomb wedges are taken segment by segment from the top. Each carries the forces "
    "found above it, and its slip plane is the one that asks most of its own segment.",
    "port-standard": "The port standard's coefficient, Coulomb's or Mononobe-Okabe's, is applied "
    "to each segment with its own batter ψ. It has no solution where δ + ψ + θ passes 90°.",
    "gravity-quay": "Coulomb's or Mononobe-Okabe's thrust acts on the vertical through the wall's "
    "rear end. The weight and inertia of the soil in front of that plane are added to it.",
    "at-rest": "The horizontal stress is each soil's K0 (1 − sin φ unless given) times the "
    "effective overburden. The vertical load is "
    "that overburden, changed below the crown if an arching formula is chosen.",
}
_WAVE = (
    "The wave adds Goda's pressure for an upright wall, normal to the front, and a triangle of "
    "uplift or suction from the toe to the heel. A crest has Takahashi's impulsive coefficient. "
    "Under a trough the suction grows to half the wave's height of water, and is constant below. "
    "The wave does not change the earth pressure."
)
_LISTED = ("top", "bottom", "batter", "horizontal", "vertical")


def blocks(details: xr.Dataset) -> list[Block]:
    """Return the section, the loads, the forces on the segments and any record."""
    caption = (
        "To scale, at the mean values. Dashed: slip planes. Dotted: the vertical in front of which "
        "soil moves with the wall. Red: the earth thrust on its line of action. Green: the base's "
        "reaction. The diagram gives each segment's effective earth force over its length."
    )
    if "wave_pressure" in details:
        caption += " The wave's pressure acts on the front, and is positive on to the wall."
    section = Plot("Section and earth pressure", caption, functools.partial(_draw, details), 4.2)
    listings = [*load_listing(details), *_segments(details)]
    return [section, *mechanism_blocks(details), *listings, *record_blocks(details)]


def explanation(details: xr.Dataset) -> list[str]:
    """Return the method and its source."""
    source = (
        "The methods are those compared by Kasugai and Takahashi (1986), Earth pressure acting on "
        "arch-shaped sea wall, Technical Note 565 of the Port and Harbour Research Institute. The "
        "fill is level and cohesionless, and arcs are divided into chords. Stresses are effective; "
        "inertia acts on the total weight, which gives the apparent coefficient under water."
    )
    method = _METHODS[str(details["method"].item())]
    wave = [_WAVE] if "wave_pressure" in details else []
    return [method, source, *wave, *stability_explanation(details), *record_explanation(details)]


def _has_forces(details: xr.Dataset) -> bool:
    return details.sizes.get("segment", 0) > 0


def _segments(details: xr.Dataset) -> list[Block]:
    if not _has_forces(details):
        return []
    columns = [details[f"segment_{name}"] for name in _LISTED]
    rows = [
        (f"{index:.0f}", *(number(round(value, 9)) for value in values))
        for index, *values in zip(
            *(c.values for c in [details["segment_number"], *columns]), strict=True
        )
    ]
    rows.append(("sum", "", "", "", *(number(float(column.sum())) for column in columns[-2:])))
    header = ("segment", *(with_unit(column.long_name, column.units) for column in columns))
    return [Listing("Effective earth forces on the segments", header, rows)]


def _draw(details: xr.Dataset, figure: "Figure") -> None:
    section, diagram = figure.subplots(1, 2, sharey=True, width_ratios=(2.6, 1))
    x, depth = details["face_x"].values, details["face_depth"].values
    front = [details[key].values for key in ("front_x", "front_depth") if key in details]
    foot = depth[-1]
    left, right = (front[0] if front else x).min() - 0.25 * foot, x.max() + 0.7 * foot
    top = min(depth[0], front[1][0] if front else 0) - 0.08 * foot
    section.set(xlim=(left, right), ylim=(1.22 * foot, top), xlabel="x (m)", ylabel="depth (m)")
    section.set_aspect("equal", adjustable="box")
    _ground(section, details, right)
    if front:
        _body(section, details, left)
    section.plot(x, depth, color=INK, linewidth=1.6, zorder=4)
    if _has_forces(details):
        _mechanism(section, details)
    _pressures(diagram, details)
    add_legend(figure, section)
    diagram.set_box_aspect(2.6 * (1.22 * foot - top) / (right - left))


def _ground(axes: "Axes", details: xr.Dataset, right: float) -> None:
    x, depth = details["face_x"].values, details["face_depth"].values
    foot, tops = depth[-1], details["layer_top"].values
    names = [str(name) for name in details["layer_soil"].values]
    areas: list[Area] = []
    for name, top, bottom in zip(names, tops, [*tops[1:], foot], strict=True):
        if top < (bottom := min(bottom, foot)):
            within = (depth >= top) & (depth <= bottom)
            edge = [np.interp(top - 1e-9, depth, x), *x[within], np.interp(bottom, depth, x)]
            areas.append((name, [*edge, right, right], [top, *depth[within], bottom, bottom, top]))
    if "front_x" in details:
        areas += foundation_area(axes, details, details["front_x"].values[-1], foot)
    draw_ground(axes, areas)
    if float(details["surcharge"]) > 0:
        span = np.array([np.interp(-1e-9, depth, x), right])
        draw_surcharge(axes, span, np.zeros(2), np.full(2, -0.035 * foot))
    if (water := float(details.get("water_behind", np.nan))) < foot:
        draw_water(axes, [np.interp(water, depth, x), right], water)


def _body(axes: "Axes", details: xr.Dataset, left: float) -> None:
    x, depth = details["front_x"].values, details["front_depth"].values
    back, foot = details["face_x"].values, depth[-1]
    if (sea := float(details.get("water_in_front", np.nan))) < foot:
        draw_water(axes, [x[depth >= sea].max(), left], sea, foot)
    outline = [*x, *back[::-1]], [*depth, *details["face_depth"].values[::-1]]
    draw_body(axes, *outline)
    base_reaction(axes, details, x[-1], back[-1], foot, 0.12 * foot)


def _mechanism(axes: "Axes", details: xr.Dataset) -> None:
    part = {
        str(name).removeprefix("segment_"): each.values
        for name, each in details.items()
        if "segment" in each.dims
    }
    foot, count = part["bottom"][-1], len(part["bottom"])
    shown = (
        range(count - 1, -1, -max(count // 8, 1)) if details["method"] == "wedges" else [count - 1]
    )
    planes = [(part["bottom_x"][i], part["bottom"][i], part["slip_angle"][i]) for i in shown]
    if len(carried := np.flatnonzero(part["carried"] > 0)):
        last, share = carried[-1], part["carried"][carried[-1]]
        x = part["top_x"][last] + share * (part["bottom_x"][last] - part["top_x"][last])
        depth = part["top"][last] + share * (part["bottom"][last] - part["top"][last])
        axes.plot([x, x], [0, depth], ":", color=INK, linewidth=1)
        planes.append((x, depth, part["slip_angle"][last]))
    for x, depth, angle in planes:
        if angle > 0:
            surface = x + depth / np.tan(np.radians(angle))
            axes.plot([x, surface], [depth, 0], "--", color=INK, linewidth=0.8)
    force = part["horizontal"].sum(), part["vertical"].sum()
    if force[0] > 0:
        x = part["vertical_moment"].sum() / force[1] if force[1] else part["bottom_x"][-1]
        thrust_arrow(
            axes, (x, foot - part["horizontal_moment"].sum() / force[0]), force, 0.25 * foot
        )


def _pressures(axes: "Axes", details: xr.Dataset) -> None:
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.set_xlabel("pressure (kPa)")
    if _has_forces(details):
        depths = np.ravel([details["segment_top"], details["segment_bottom"]], order="F")
        for name, colour in (("horizontal", RED), ("vertical", AMBER)):
            pressure = np.repeat((details[f"segment_{name}"] / details["segment_length"]).values, 2)
            axes.plot(pressure, depths, color=colour, linewidth=1.1, label=name)
    if "wave_pressure" in details:
        axes.plot(details["wave_pressure"], details["wave_depth"], color=BLUE, label="wave")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", handlelength=1, labelspacing=0.2, borderaxespad=0)
