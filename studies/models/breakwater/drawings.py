"""The breakwater's section to scale, and one wave in time."""

import functools
from types import SimpleNamespace
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.report.blocks import (
    BLUE,
    CONCRETE,
    GREY,
    INK,
    RED,
    SOIL_COLOURS,
    WATER,
    Block,
    Plot,
    number,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def breakwater_plots(details: xr.Dataset) -> list[Block]:
    """Return the section, and the wave's history if there is a wave."""
    at = SimpleNamespace(**{str(name): each.values for name, each in details.data_vars.items()})
    at.width, (at.base_level, at.crest_level) = at.caisson_x[-1], at.caisson_level[:2]
    if "time" not in details:
        return [Plot("Section", "To scale.", functools.partial(_section, at))]
    section = (
        "To scale, at the mean values, with the worst wave's pressures (kPa), the strip on which "
        "the caisson then bears, and the critical circle."
    )
    history = "Its force and uplift, and Bishop's factor. The mound yields while F is below F*."
    return [
        Plot("Section", section, functools.partial(_section, at), 4.0),
        Plot("The worst wave", history, functools.partial(_history, at), 2.7),
    ]


def _section(at: SimpleNamespace, figure: "Figure") -> None:
    axes, seabed, loaded = figure.subplots(), at.layer_top[1], hasattr(at, "time")
    left = min(at.mound_x[0], -0.6 * at.width) - 0.25 * at.width
    right = max(at.mound_x[-1], at.circle_ends[1] if loaded else 0) + 0.25 * at.width
    deepest = at.base_level + at.circle_y - at.circle_radius if loaded else seabed
    floor = min(at.layer_top[-1], deepest) - 0.2 * (at.crest_level - seabed)
    axes.fill_between([left, right], seabed, at.tide, color=WATER, linewidth=0)
    axes.plot([left, right], [at.tide] * 2, color=BLUE, linewidth=0.8)
    _ground(axes, at, [left, right], floor)
    axes.fill(at.caisson_x, at.caisson_level, facecolor=CONCRETE, edgecolor=INK, linewidth=0.8)
    if loaded:
        _pressures(axes, at)
        _circle(axes, at)
    axes.set(aspect="equal", xlim=(left, right), ylabel="level (m)")
    axes.set_xlabel("from the seaward face (m); the harbour is to the right")
    axes.set_ylim(bottom=floor)
    figure.legend(loc="outside lower center", ncols=5, columnspacing=1.2)


def _ground(axes: "Axes", at: SimpleNamespace, ends: list[float], floor: float) -> None:
    soils, levels = list(at.layer_soil), [*at.layer_top, floor]
    for layer, soil in enumerate(soils):
        colour = SOIL_COLOURS[(list(dict.fromkeys(soils)).index(soil) + 1) % len(SOIL_COLOURS)]
        label = f" {soil}" if soils.index(soil) == layer else None
        x, top = (ends, levels[layer]) if layer else (at.mound_x, at.mound_level)
        edge, foot = GREY if layer else INK, levels[layer + 1]
        axes.fill_between(x, foot, top, facecolor=colour, edgecolor=edge, lw=0.5, label=label)
    armour = [at.mound_x[1], 0], [at.armour_level] * 2
    axes.plot(*armour, color=INK, linewidth=0.8, linestyle=":", label="top of the armour")


def _pressures(axes: "Axes", at: SimpleNamespace) -> None:
    scale = 0.35 * at.width / max(at.p1, 1e-9)
    top = min(at.crest_level, at.tide + at.pressure_reach)
    levels, pressures = [at.base_level, min(at.tide, top), top], [at.p3, at.p1, at.p4]
    if at.tide >= top:
        pressures[1] = at.p4
    axes.fill_betweenx(levels, -scale * np.array(pressures), color=BLUE, alpha=0.35, linewidth=0)
    for level, pressure, up in zip(levels, pressures, (-2, 1, 1), strict=True):
        _label(axes, number(float(pressure), 3), (-scale * pressure, level), (-2, up))
    base, toe = at.base_level, at.base_level + scale * at.pu
    axes.fill([0, 0, at.width], [base, toe, base], color=BLUE, alpha=0.35, linewidth=0)
    _label(axes, f"uplift {number(float(at.pu), 3)}", (0, toe), (2, 1))


def _label(axes: "Axes", words: str, place: tuple[float, float], offset: tuple[int, int]) -> None:
    """Write beside a place, on the side that an offset in points gives."""
    across, up = "left" if offset[0] > 0 else "right", "bottom" if offset[1] > 0 else "top"
    axes.annotate(words, place, offset, textcoords="offset points", ha=across, va=up, size=8)


def _circle(axes: "Axes", at: SimpleNamespace) -> None:
    start, end = at.circle_ends
    centre, x = at.base_level + at.circle_y, np.linspace(start, end, 200)
    y = centre - np.sqrt(np.maximum(at.circle_radius**2 - (x - at.circle_x) ** 2, 0))
    label = f"F = {at.peak_factor:.3f}" if at.peak_factor > 0 else "just before overturning"
    axes.plot(x, y, color=RED, label=f"critical circle, {label}")
    axes.plot(
        [start, at.width],
        [at.base_level] * 2,
        color=INK,
        linewidth=3,
        solid_capstyle="butt",
        label="strip 2b′",
    )
    if centre < at.crest_level + 0.5 * at.width:
        axes.plot(
            [start, at.circle_x, end],
            [y[0], centre, y[-1]],
            color=RED,
            linewidth=0.5,
            linestyle="--",
        )
        axes.plot(at.circle_x, centre, "+", color=RED)


def _history(at: SimpleNamespace, figure: "Figure") -> None:
    loads, factor = figure.subplots(1, 2)
    loads.plot(at.time, at.force_history, label="force P")
    loads.plot(at.time, at.uplift_history, color=GREY, label="uplift U")
    loads.set(xlabel="time (s)", ylabel="kN/m")
    shown = np.minimum(at.factor_history, 4 * max(1.0, at.target_factor, at.factor_history.min()))
    factor.plot(at.time, np.where(shown < at.factor_history, np.nan, shown), color=INK, label="F")
    factor.axhline(at.target_factor, color=RED, linestyle="--", linewidth=1, label="F*")
    yielded = np.minimum(shown, at.target_factor)
    factor.fill_between(at.time, yielded, at.target_factor, color=RED, alpha=0.25, linewidth=0)
    factor.set(xlabel="time (s)", ylabel="Bishop's factor", ylim=(0, None))
    for axes in (loads, factor):
        axes.grid(True)
        axes.legend()
