"""A wall with all the ground about it, drawn as a slope. x is behind the toe, y above the base."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.bearing.formula import Foundation
from mechanics.earth_pressure.backfill import FAR, Backfill
from mechanics.earth_pressure.layered_fill import LayeredFill
from mechanics.earth_pressure.layered_wedges import open_crack
from mechanics.ground.soil import Soil
from mechanics.ground.strata import Strata
from mechanics.quantities import Floats, per_sample
from mechanics.walls.cantilever import CantileverWall, loaded_ground
from mechanics.walls.sea_wall import SeaWall
from mechanics.walls.stability import RigidWall

UNBREAKABLE = 1e5
"""kPa: the cohesion of the wall, which no slip surface is to cut."""


class Line(NamedTuple):
    """A polyline, a row for each sample."""

    x: Floats
    y: Floats

    @staticmethod
    def through(*points: tuple[ArrayLike, ArrayLike]) -> "Line":
        """Return the line through some points."""
        table = per_sample(*(each for point in points for each in point))
        return Line(table[:, ::2], table[:, 1::2])

    def of(self, sample: int) -> Floats:
        """Return one sample's points."""
        return np.column_stack([self.x[sample % len(self.x)], self.y[sample % len(self.y)]])

    def x_at(self, level: ArrayLike) -> Floats:
        """Return where a line that runs downwards passes a level, or else its nearer end."""
        tops, drops = self.y[:, :-1], np.maximum(-np.diff(self.y), 1e-100)
        passed = np.clip((tops - per_sample(level)) / drops, 0, 1)
        return self.x[:, 0] + (passed * np.diff(self.x)).sum(axis=1)


class Pressure(NamedTuple):
    """A vertical load on the ground or on the wall."""

    start: ArrayLike
    end: ArrayLike
    pressure: ArrayLike
    variable: bool = True


@dataclass(frozen=True, kw_only=True)
class Site:
    """What differs between the kinds of wall."""

    wall: RigidWall
    front: Line
    back: Line
    """The two faces, from the top down."""
    surface: Line
    """The fill's, from the wall on. It is level beyond."""
    fill: Strata
    datum: ArrayLike
    """The height from which the fill's depths count."""
    toe: Floats
    """Its x in the wall's own coordinates."""
    pressures: Sequence[Pressure]
    """The surcharges."""
    water_behind: ArrayLike
    water_in_front: ArrayLike
    """Levels; far below the base where there is no water."""
    water_unit_weight: ArrayLike
    crack_depth: ArrayLike = 0.0
    crack_water: ArrayLike = 0.0
    """The depth of a tension crack, and the share of it that holds water."""

    @property
    def width(self) -> Floats:
        """Of the base."""
        return self.back.x[:, -1]

    @property
    def height(self) -> Floats:
        """Of the wall's highest point."""
        return np.maximum(self.front.y[:, 0], self.back.y[:, 0])

    @property
    def overhangs(self) -> bool:
        """Whether there is soil or water under any part of a face."""
        return bool((np.diff(self.front.x) > 1e-6).any() or (np.diff(self.back.x) < -1e-6).any())

    def all_pressures(self) -> list[Pressure]:
        """Return the surcharges, and the downward force of each of the wall's loads."""
        own = [(load.part(-np.inf, np.inf), load.variable) for load in self.wall.loads]
        return [
            *self.pressures,
            *(Pressure(a - self.toe, b - self.toe, np.maximum(q, 0), v) for (a, b, q), v in own),
        ]

    def layers(self, left: ArrayLike, right: ArrayLike) -> list[tuple[Soil, Line]]:
        """Return each soil's top between two x, from the top down: the fills, any soil in front,
        the wall, any mound, and the foundation."""
        (first, *lower), lowest = self.fill.soils, np.maximum(self.surface.y.min(axis=1), 0)
        found = [(first, self._ground(self.back.x_at(self.surface.y[:, 0]), right))]
        for soil, boundary in zip(lower, self.fill.boundaries, strict=True):
            level = np.clip(np.subtract(self.datum, boundary), 0, lowest)
            found.append((soil, Line.through((self.back.x_at(level), level), (right, level))))
        if (buried := self.in_front()) is not None:
            soil, depth = buried
            found.append((soil, Line.through((left, depth), (self.front.x_at(depth), depth))))
        size = max(len(self.front.x), len(self.back.x))
        outline = (
            np.hstack([np.broadcast_to(a, (size, a.shape[1])) for a in (front[:, ::-1], back)])
            for front, back in zip(self.front, self.back, strict=True)
        )
        body = Soil(unit_weight=self.wall.unit_weight, cohesion=UNBREAKABLE, friction_angle=0.0)
        return [*found, (body, Line(*outline)), *self._foundation(left, right)]

    def in_front(self) -> tuple[Soil, ArrayLike] | None:
        """Return the soil in front of the toe and its depth, if there is any."""
        ground, passive = self.wall.bearing, self.wall.passive
        if isinstance(ground, Foundation) and np.any(ground.embedment):
            uppermost = Strata.stacked(ground.strata, ground.soil).soils[0]
            return passive.soil if passive else uppermost, ground.embedment
        return (passive.soil, passive.depth) if passive and np.any(passive.depth) else None

    def water_table(self) -> Line | None:
        """Return the water's surface. It passes from one level to the other within the wall."""
        behind, in_front = (np.maximum(y, -FAR) for y in (self.water_behind, self.water_in_front))
        if np.all(np.maximum(behind, in_front) == -FAR):
            return None
        mound = self.wall.bearing.mound if isinstance(self.wall.bearing, Foundation) else None
        # The higher water stands in the ground on both sides, as far up as the bed in front.
        shared = np.minimum(
            np.maximum(behind, in_front), np.negative(mound.thickness if mound else 0)
        )
        behind, in_front = np.maximum(behind, shared), np.maximum(in_front, shared)
        ends = self.front.x_at(in_front), self.back.x_at(behind)
        return Line.through((ends[0], in_front), (np.maximum(ends[1], ends[0] + 1e-3), behind))

    def _ground(self, start: Floats, right: ArrayLike) -> Line:
        x, y = self.surface
        run = np.maximum(np.diff(x), 1e-100)
        last = y[:, 0] + (np.clip((per_sample(right) - x[:, :-1]) / run, 0, 1) * np.diff(y)).sum(1)
        points = [
            (np.clip(each, start, right), np.where(each < right, height, last))
            for each, height in zip(x.T, y.T, strict=True)
        ]
        return Line.through(*points, (right, last))

    def _foundation(self, left: ArrayLike, right: ArrayLike) -> list[tuple[Soil, Line]]:
        if not isinstance(ground := self.wall.bearing, Foundation):
            return []
        first: list[tuple[ArrayLike, ArrayLike]] = [(left, 0.0)]
        if mound := ground.mound:
            edge = np.negative(mound.berm)
            foot = edge - np.multiply(mound.side_slope, mound.thickness)
            first = [(foot, np.negative(mound.thickness)), (edge, 0.0)]
        if key := self.wall.key:
            near, far, low = key.from_toe, np.add(key.from_toe, key.width), np.negative(key.depth)
            first += [(near, 0.0), (near, low), (far, low), (far, 0.0)]
        strata, tops = (
            Strata.stacked(ground.strata, ground.soil),
            [Line.through(*first, (right, 0))],
        )
        tops += [Line.through((left, -depth), (right, -depth)) for depth in strata.tops.T[1:]]
        return list(zip(strata.soils, tops, strict=True))


def cantilever_site(wall: CantileverWall, backfill: Backfill) -> Site:
    """Return a cantilever wall among its soils."""
    ground, width, slab = loaded_ground(wall, backfill, 0.0), wall.width, wall.base_thickness
    stem, toe = width - wall.rear, np.asarray(wall.toe)
    surface = Line.through(
        *((np.add(stem, x), np.add(wall.height, y)) for x, y in backfill.surface)
    )
    strips = [
        Pressure(np.add(stem, s.start), np.add(stem, s.end), s.pressure) for s in backfill.strips
    ]
    behind = -FAR if backfill.water_level is None else backfill.water_level
    return Site(
        wall=wall,
        front=Line.through((toe + wall.front_batter, wall.height), (toe, slab), (0, slab), (0, 0)),
        back=Line.through(
            (stem, wall.height), (np.subtract(width, wall.heel), slab), (width, slab), (width, 0)
        ),
        surface=surface,
        fill=backfill.strata,
        datum=wall.height,
        toe=-stem,
        pressures=[Pressure(stem, FAR, backfill.surcharge), *strips],
        water_behind=np.minimum(behind, ground.fill.water),
        water_in_front=np.minimum(wall.front_water, wall.height),
        water_unit_weight=backfill.water_unit_weight,
        crack_depth=open_crack(ground),
        crack_water=backfill.crack_water,
    )


def sea_wall_site(wall: SeaWall, fill: LayeredFill) -> Site:
    """Return a gravity wall among its soils."""
    front, back = (
        Line(face.x - wall.toe[:, None], wall.foot[:, None] - face.depth)
        for face in (wall.front, wall.back)
    )
    start = back.x_at(wall.foot)
    on_top = Pressure(front.x[:, 0], back.x[:, 0], wall.top_surcharge)
    return Site(
        wall=wall,
        front=_corners(front),
        back=_corners(back),
        surface=Line.through((start, wall.foot), (start + 1, wall.foot)),
        fill=fill,
        datum=wall.foot,
        toe=wall.toe,
        pressures=[Pressure(start, FAR, fill.surcharge), on_top],
        water_behind=wall.foot - fill.water_table,
        water_in_front=wall.sea_level,
        water_unit_weight=fill.water_unit_weight,
    )


def _corners(line: Line) -> Line:
    """Return a line without the points at which it is straight in every sample."""
    run, rise = np.diff(line.x), np.diff(line.y)
    bend = run[:, :-1] * rise[:, 1:] - rise[:, :-1] * run[:, 1:]
    length = np.hypot(run, rise)
    straight = abs(bend) < 1e-9 * length[:, :-1] * length[:, 1:]
    kept = np.concatenate([[True], ~straight.all(axis=0), [True]])
    return Line(line.x[:, kept], line.y[:, kept])
