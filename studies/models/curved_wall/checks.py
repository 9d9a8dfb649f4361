"""What is impossible about a curved wall, and what may not have been meant."""

from collections.abc import Iterator

import numpy as np

from mechanics.waves.shoaling import breaking_depth, breaking_height
from studies.models.curved_wall.tables import WallSection, traced
from studies.walls.tables import buoyancy_problems, layer_problems

BODY_KEYS = ("unit_weight", "base_friction")
"""Those of `[model.wall]` that a wall with a front needs."""


def water_cautions(model: WallSection) -> Iterator[str]:
    """Yield the doubts about the sea, and about a wave that is too high or misses the wall."""
    wave, water = model.wave, model.water
    if water is None or water.depth_in_front is None:
        return
    if model.wall.front is None:
        yield "model.water.depth_in_front plays no part without model.wall.front"
    if wave is None:
        return
    seabed = model.face().depth[0, -1] if wave.seabed_depth is None else wave.seabed_depth[0]
    height, slope = wave.height[0], wave.seabed_slope[0]
    depth = breaking_depth(seabed - water.depth_in_front[0], slope, height / 1.8)
    if height > 1.01 * (most := breaking_height(wave.period[0], depth, slope)):
        yield (
            f"model.wave.height is above Goda's breaking height of {most:.3g} m for this depth "
            "and period, and is used as given; check that it is the wave at the wall"
        )
    front = model.wall.front and traced("model.wall.front", model.wall.front)
    if front and front.depth[0, 0] > model.face().depth[0, 0] + 1e-6:
        yield (
            "model.wall.front starts below the top of the face, and the wave's pressure above "
            "it is left out; draw the front up to the wall's top"
        )


def body_problems(model: WallSection) -> Iterator[str]:
    """Yield what a wall with a front lacks, and why its two faces do not enclose it."""
    for key in (key for key in BODY_KEYS if getattr(model.wall, key) is None):
        yield f"model.wall.{key}: is missing, and a wall with a front needs it"
    front, back = traced("model.wall.front", model.wall.front or []), model.face()
    foot = back.depth[0, -1]
    if abs((found := front.depth[0, -1]) - foot) > 1e-6:
        yield f"model.wall.front: must end at the face's depth of {foot:g}; found {found:g}"
        return
    corners = np.concatenate([front.depth[0], back.depth[0]])
    depths = np.concatenate([corners - 1e-6, corners + 1e-6])
    depths = depths[(depths > max(front.depth[0, 0], back.depth[0, 0])) & (depths < foot)]
    ahead, behind = (np.interp(depths, face.depth[0], face.x[0]) for face in (front, back))
    if (crossed := ahead > behind).any() or front.x[0, -1] >= back.x[0, -1]:
        where = depths[crossed].min(initial=foot)
        yield f"model.wall.front: must lie at smaller x than the face; not so at depth {where:.3g}"


def section_problems(model: WallSection) -> Iterator[str]:
    """Yield the mistakes in the face, the layers and the wave. A misdrawn face raises."""
    top, foot = model.face().depth[0, [0, -1]]
    if top > 0 or foot <= 0:
        yield (
            "model.wall.face: must run from the fill's surface (depth 0) or above it to a "
            f"depth below it; found depths from {top:g} to {foot:g}"
        )
    yield from layer_problems(model.backfill.layers)
    tops = [layer.top[0] for layer in model.backfill.layers]
    for layer, bottom in zip(model.backfill.layers, [*tops[1:], foot], strict=True):
        wet = model.water and model.water.depth_behind[0] < min(bottom, foot)
        if model.water and wet and layer.soil in model.soils:
            yield from buoyancy_problems(layer.soil, model.soils[layer.soil], model.water)
    yield from _wave_problems(model, foot)


def _wave_problems(model: WallSection, foot: float) -> Iterator[str]:
    if model.wave is None:
        return
    sea = model.water.depth_in_front if model.water else None
    if sea is None or sea[0] >= foot:
        yield f"model.wave: needs model.water.depth_in_front, above the foot at {foot:g}"
        return
    seabed, armour = model.wave.seabed_depth, model.wave.armour_depth
    deepest = foot if seabed is None else seabed[0]
    if deepest < foot:
        yield f"model.wave.seabed_depth: must be {foot:g} (the foot) or more; found {deepest:g}"
    elif armour is not None and not sea[0] < armour[0] <= deepest:
        yield (
            f"model.wave.armour_depth: must lie between the still water at {sea[0]:g} and the "
            f"seabed at {deepest:g}; found {armour[0]:g}"
        )
