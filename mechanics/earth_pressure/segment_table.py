"""A face in its fill, as the tables that kernels read."""

from dataclasses import dataclass

import numpy as np

from mechanics.earth_pressure.face import Face
from mechanics.earth_pressure.fill_soil import check_fill
from mechanics.earth_pressure.layered_fill import LayeredFill
from mechanics.quantities import Floats, per_sample

RUN, DROP, COS_BATTER, SIN_BATTER, TURN, NUMBER, LAYER = range(7)
"""A segment's extent into the fill and down, its direction, 2 sin of half its turn, and names."""
EFFECTIVE, TOTAL, TOTAL_AT_TOP = range(7, 10)
"""Vertical stresses, kPa: the first two are means, and are 0 on a segment with no fill on it."""
X, HEIGHT, TOP_X, TOP_HEIGHT = range(10, 14)
"""The centroid of the effective stress, and the segment's top; heights are above the foot."""
COS_FRICTION, SIN_FRICTION, COS_WALL, SIN_WALL = range(4)
"""The columns of a layer: φ and δ."""


@dataclass(frozen=True)
class BuriedFace:
    """A face cut so that each segment lies in one soil, wet or dry."""

    face: Face
    segments: Floats
    """By sample, segment and column."""
    layers: Floats
    """By sample, layer and column. In both, one row stands for all samples."""


def buried(face: Face, fill: LayeredFill) -> BuriedFace:
    """Return a face with the state of the fill beside each segment."""
    for soil, bottom in zip(fill.soils, [*fill.boundaries, np.inf], strict=True):
        wet = np.minimum(bottom, face.depth[:, -1]) > fill.water_table
        check_fill(soil, np.where(wet, fill.water_unit_weight, 0.0))
    cut = face.cut(0.0, fill.water_table, *fill.boundaries)
    run, drop, height = np.diff(cut.x), np.diff(cut.depth), cut.depth[:, -1:] - cut.depth[:, :-1]
    middle = cut.depth[:, :-1] + drop / 2
    loaded = (middle >= 0) & (abs(run) + drop > 1e-9)
    effective, total = fill.vertical_stress(np.maximum(cut.depth, 0))
    upper, lower = effective[:, :-1], effective[:, 1:]
    centroid = (upper + 2 * lower + 1e-300) / (3 * (upper + lower) + 2e-300)
    columns = (
        *(run, drop, np.cos(cut.batter), np.sin(cut.batter), 2 * np.sin(abs(cut.turn) / 2)),
        *(cut.number, sum(middle > per_sample(boundary) for boundary in fill.boundaries)),
        *(loaded * (upper + lower) / 2, loaded * (total[:, :-1] + total[:, 1:]) / 2, total[:, :-1]),
        *(cut.x[:, :-1] + centroid * run, height - centroid * drop, cut.x[:, :-1], height),
    )
    friction = np.radians(per_sample(*(soil.friction_angle for soil in fill.soils)))
    on_wall = np.minimum(np.radians(per_sample(fill.wall_friction_angle)), friction)
    layers = (np.cos(friction), np.sin(friction), np.cos(on_wall), np.sin(on_wall))
    return BuriedFace(cut, per_sample(*columns), per_sample(*layers))
