"""A cantilever wall's drawing, and the words on its method."""

import functools
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.records.report import record_blocks, record_explanation
from studies.report.blocks import AMBER, GREY, INK, RED, Block, Plot
from studies.report.section import (
    add_legend,
    between,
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

_COULOMB = (
    "One trial wedge acts on the vertical through the heel's end, with δ equal to the wall "
    "friction angle. Under a uniform slope this is Coulomb's thrust, and Mononobe-Okabe's in an "
    "earthquake."
)
_METHODS = {
    "two-wedge": "Two slip planes rise from the bottom of the heel's end, each with its reaction "
    "at φ. The equilibrium of the soil between them gives the thrust on the vertical through the "
    "heel's end, and its inclination δ, with both planes at their most critical. Where the front "
    "plane meets the stem, the stem above that point adds the force of a single trial wedge. The "
    "pressure is the growth of the thrust with depth, and gives the height of action.",
    "road-earthwork": "One trial wedge acts on the vertical through the heel's end. As in the "
    "road-earthwork guideline, δ is Rankine's for an equivalent slope, which revet draws from the "
    "top of the vertical to where the slip plane comes out.",
    "area": "As in AREA's rule, Rankine's thrust for an equivalent slope acts on the vertical "
    "through the heel's end. revet draws that slope from the top of the fill at the stem to the "
    "ground twice that height behind it.",
    "road-bridge": "One trial wedge acts on the vertical through the heel's end, with δ = φ, or "
    "φ/2 in an earthquake, as in the road-bridge specification.",
    "rankine": "Rankine's thrust acts on the vertical through the heel's end, for the "
    "uniform slope that encloses as much soil as the ground does within one height of that plane.",
    "coulomb": _COULOMB,
    "mononobe-okabe": _COULOMB,
}
_SOURCE = (
    "The methods are those of Ushiro, Yagi, Yatabe and Tsutsui, Rational evaluation method of "
    "earth pressure on the cantilever retaining wall (Japan Society of Civil Engineers). The "
    "wall moves enough to bring the fill to the active state. The stem's "
    "pressure is that of a single trial wedge with the wall friction angle; compaction, or a wall "
    "that cannot move, gives more."
)
_LAYERS = (
    "Each layer takes the growth of the thrust across it, as it would be if all the fill had that "
    "layer's strength. Cohesion acts on the slip planes, which end at a tension crack as deep as "
    "Rankine's pressure is negative; the stem has no adhesion. Under level ground this is the "
    "pressure of Rankine and Bell, or Coulomb's. The planes that are drawn are the lowest layer's."
)


def blocks(details: xr.Dataset) -> list[Block]:
    """Return the section, the loads and any record."""
    caption = (
        "To scale, at the mean values. Dashed: the slip planes, which end at any crack. Dotted: "
        "the vertical through the heel's end. Red: the thrust on it. Green: the base's reaction. "
        "The diagram gives the effective earth pressure on that vertical, and on the stem."
    )
    section = Plot("Section and earth pressure", caption, functools.partial(_draw, details), 3.8)
    return [section, *mechanism_blocks(details), *load_listing(details), *record_blocks(details)]


def explanation(details: xr.Dataset) -> list[str]:
    """Return the method and its source."""
    method = str(details["method"].item())
    assumed = "" if method == "two-wedge" else " The thrust is put at a third of the height."
    if str(details.get("thrust_acts_at", xr.DataArray("")).item()) == "centroid":
        assumed = " The thrust's growth with depth gives the pressure, and so its height."
    paragraphs = [_METHODS[method] + assumed, _SOURCE]
    paragraphs += [_LAYERS] * ("crack_depth" in details or "lower_layer_y" in details)
    return [*paragraphs, *stability_explanation(details), *record_explanation(details)]


def _draw(details: xr.Dataset, figure: "Figure") -> None:
    section, diagram = figure.subplots(1, 2, sharey=True, width_ratios=(2.6, 1))
    x, y = details["wall_x"].values, details["wall_y"].values
    toe, heel, height = x[0], x[1], y.max()
    active = details.sizes.get("slip_point", 0) > 0
    reach = float(details["slip_x"][-1]) if active else 0.0
    left = toe - 0.25 * height
    right = float(np.clip(reach + 0.2 * height, heel + 1.2 * height, heel + 4 * height))
    surface = _surface(section, details, right)
    top = surface[1].max() + 0.12 * height
    section.set(xlim=(left, right), ylim=(-0.3 * height, max(top, 1.05 * height)))
    section.set(xlabel="behind the stem (m)", ylabel="above the base (m)")
    section.set_aspect("equal", adjustable="box")
    behind, in_front = details["water_level"].values
    if behind > 0:
        draw_water(section, [0, right], behind)
    if in_front > 0:
        draw_water(section, [x[5], left], in_front, 0.0)
    fill = str(details.get("fill_soil", xr.DataArray("fill")).item())
    areas = [(fill, *between(*surface, np.minimum(surface[1], 0)))]
    if "lower_layer_y" in details:
        lower = zip(
            details["lower_layer_soil"].values, details["lower_layer_y"].values, strict=True
        )
        areas += [(str(name), *between([0, right], at, 0.0)) for name, at in lower if at > 0]
    draw_ground(section, [*areas, *foundation_area(section, details, x[5], 0.0)])
    draw_body(section, x, y)
    add_legend(figure, section)
    base_reaction(section, details, toe, heel, 0.0, -0.16 * height)
    diagram.set_box_aspect(2.6 * np.ptp(section.get_ylim()) / (right - left))
    diagram.set_visible(active)
    if active:
        _wedges(section, details, height)
        _pressures(diagram, details)


def _pressures(axes: "Axes", details: xr.Dataset) -> None:
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.set_xlabel("pressure (kPa)")
    axes.plot(details["horizontal_pressure"], details["pressure_y"], RED, label="normal")
    axes.plot(details["shear_pressure"], details["pressure_y"], AMBER, label="shear")
    axes.plot(details["stem_pressure"], details["stem_y"], "--", color=INK, label="on the stem")
    axes.legend(loc="upper right", handlelength=1.4)


def _surface(axes: "Axes", details: xr.Dataset, right: float) -> tuple[np.ndarray, np.ndarray]:
    """Draw the fill's surface and its surcharges as far as `right`, and return its points."""
    x, y, load = (details[f"ground_{name}"].values for name in ("x", "y", "surcharge"))
    shown = x < right
    x, y = np.append(x[shown], right), np.append(y[shown], np.interp(right, x, y))
    axes.plot(x, y, color=INK, linewidth=0.8)
    for index in np.flatnonzero(load[shown] > 0):
        piece = slice(index, index + 2)
        thickness = 0.08 * y[0] * load[index] / load.max()
        draw_surcharge(axes, x[piece], y[piece], y[piece] + thickness)
    return x, y


def _wedges(axes: "Axes", details: xr.Dataset, height: float) -> None:
    x, y = details["slip_x"].values, details["slip_y"].values
    heel = x[1]
    top = np.interp(heel, details["ground_x"], details["ground_y"])
    axes.plot([heel, heel], [0, top], ":", color=INK, linewidth=1, zorder=4)
    angles = []
    for end, name, sign in ((2, "ω1", 1), (0, "ω2", -1)):
        if abs(run := x[end] - heel) > 1e-9:
            axes.plot([heel, x[end]], [0, y[end]], "--", color=INK, linewidth=1, zorder=4)
            ground = np.interp(x[end], details["ground_x"], details["ground_y"])
            if "crack_depth" in details and x[end] > 1e-9:
                axes.plot([x[end]] * 2, [y[end], ground], color=INK, linewidth=1.4, zorder=4)
            angles.append(f"{name} = {np.degrees(np.arctan2(y[end], sign * run)):.1f}°")
    axes.text(0.99, 0.02, "\n".join(angles), transform=axes.transAxes, ha="right", fontsize=8)
    horizontal, vertical = details["thrust_force"].values
    if horizontal > 0:
        thrust_arrow(axes, (heel, float(details["thrust_y"])), (horizontal, vertical), 0.4 * height)
