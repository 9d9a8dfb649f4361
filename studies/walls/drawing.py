"""The marks that both walls' drawings are made of."""

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.report.blocks import BLUE, GREEN, INK, RED, SOIL_COLOURS, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABEL_BOX = {"facecolor": "white", "alpha": 0.75, "edgecolor": "none", "pad": 1}


def arrow(axes: "Axes", tip: tuple[float, float], tail: tuple[float, float], colour: str) -> None:
    """Draw a force."""
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tip, tail, arrowprops=style, zorder=6)


def thrust_arrow(
    axes: "Axes", at: tuple[float, float], force: tuple[float, float], length: float
) -> None:
    """Draw the earth thrust, given its components away from the fill and downwards."""
    size, up = float(np.hypot(*force)), -1 if axes.yaxis_inverted() else 1
    tail = at[0] + length * force[0] / size, at[1] + up * length * force[1] / size
    arrow(axes, at, tail, RED)
    axes.annotate(
        f"P = {number(size)} kN/m", tail, (3, 0), textcoords="offset points", va="center",
        color=RED, fontsize=8, bbox=_LABEL_BOX, zorder=7,
    )  # fmt: skip


def water_line(axes: "Axes", left: float, right: float, level: float) -> None:
    """Draw a water surface."""
    axes.plot([left, right], [level, level], color=BLUE, linewidth=0.9, zorder=2)
    axes.annotate(
        "▽", (0.85 * right + 0.15 * left, level), ha="center", va="bottom", color=BLUE, fontsize=7
    )


def surcharge_band(axes: "Axes", x: np.ndarray, y: np.ndarray, top: np.ndarray) -> None:
    """Draw a surcharge between the ground and a line above it."""
    axes.fill_between(x, y, top, facecolor="none", edgecolor=INK, hatch="|||", linewidth=0.4)


def foundation_soil(
    axes: "Axes", details: xr.Dataset, left: float, right: float, toe: float, base: float
) -> None:
    """Draw the soil under the base and beside the toe, if the bearing capacity comes from it."""
    if not np.isfinite(embedment := float(details.get("embedment", np.nan))):
        return
    bottom, beside = axes.get_ylim()[0], base + embedment * (-1 if axes.yaxis_inverted() else 1)
    x, y = [left, toe, toe, right, right, left], [beside, beside, base, base, bottom, bottom]
    axes.fill(x, y, color=SOIL_COLOURS[2], linewidth=0, zorder=1.5, alpha=0.6)
    name = str(details["foundation_soil"].item())
    axes.text(0.01, 0.01, name, transform=axes.transAxes, va="bottom", fontsize=8)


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
    arrow(axes, (resultant, level), (resultant, level + reach), GREEN)
    text = f"{number(pressures[0], 3)} to {number(pressures[1], 3)} kPa"
    axes.text(
        (toe + heel) / 2, level + 1.1 * reach, text, ha="center", va="top", color=GREEN, fontsize=8
    )
