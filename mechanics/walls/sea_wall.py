"""A gravity wall of any section under its fill, still water, an earthquake or a wave."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.at_rest import AtRest
from mechanics.earth_pressure.curved import FaceMethod, FaceThrust, active_forces, thrust_beside
from mechanics.earth_pressure.face import Face
from mechanics.earth_pressure.layered_fill import LayeredFill
from mechanics.earth_pressure.segment_forces import HORIZONTAL, VERTICAL
from mechanics.earth_pressure.segment_table import COS_FRICTION, SIN_FRICTION, BuriedFace, buried
from mechanics.quantities import Flags, Floats, Ints, checked, per_sample
from mechanics.walls.loads import NO_LOAD, Load, pressure_on, uplift, westergaard_load
from mechanics.walls.stability import Base, Stability, sliding_reserve, stability, yield_coefficient
from mechanics.waves import Wall, crest_pressures, trough_pressures


@dataclass(frozen=True)
class WavePressure:
    """A wave's pressure beyond the hydrostatic, kPa: positive on to the wall, linear in depth."""

    depths: Floats
    """By sample and corner of the diagram, m below the fill's surface, rising."""
    pressures: Floats
    under_toe: Floats
    """The uplift falls from this to nothing at the heel."""

    def at(self, depth: Floats) -> Floats:
        """Return the pressure at some depths, a row a sample."""
        tops, spans = self.depths[:, None, :-1], np.diff(self.depths)[:, None]
        passed = np.clip((depth[..., None] - tops) / np.maximum(spans, 1e-12), 0, 1)
        return (passed * np.diff(self.pressures)[:, None]).sum(axis=2)


def wave_pressure(
    wall: Wall,
    sea_depth: ArrayLike,
    phase: Literal["crest", "trough"],
    height: ArrayLike,
    period: ArrayLike,
    angle: ArrayLike = 0.0,
) -> WavePressure:
    """Return Goda's pressures, with still water `sea_depth` below the fill's surface."""
    if phase == "crest":
        crest = crest_pressures(wall, height, period, angle=angle)
        depths = per_sample(-crest.reach, 0.0, wall.base_depth)
        pressures, toe = per_sample(0.0, crest.at_still_water, crest.at_base), crest.under_toe
    else:
        trough = trough_pressures(wall, height)
        depths = per_sample(0.0, trough.full_depth, wall.base_depth)
        pressures, toe = -per_sample(0.0, trough.at_base, trough.at_base), -trough.at_base
    return WavePressure(depths + per_sample(sea_depth), pressures, toe)


@dataclass(frozen=True, kw_only=True)
class SeaWall:
    """The body between two faces that end at one depth, on a level base."""

    back: Face
    front: Face
    unit_weight: ArrayLike
    """The mean over the section, kN/m³: total, with whatever fills a caisson."""
    base: Base
    sea_depth: ArrayLike | None = None
    """Of the water in front, below the fill's surface, m. There is none if absent."""
    open_water: bool = True
    """Whether that water is free, and so adds Westergaard's suction in an earthquake."""

    def __post_init__(self) -> None:
        checked("unit_weight", self.unit_weight, above=0)
        gap = abs(self.front.depth[:, -1] - self.foot)
        checked("the gap in depth between the two faces' ends", gap, at_most=1e-6)
        checked("the base's width", self.width, above=0)

    @property
    def toe(self) -> Floats:
        """Its x, m."""
        return self.front.x[:, -1]

    @property
    def foot(self) -> Floats:
        """The depth of the base, m."""
        return self.back.depth[:, -1]

    @property
    def width(self) -> Floats:
        """Of the base, m."""
        return self.back.x[:, -1] - self.toe

    @property
    def sea_level(self) -> Floats:
        """Above the base, m; far below it where there is no sea."""
        depth = 1e9 if self.sea_depth is None else self.sea_depth
        return self.foot - np.maximum(depth, self.front.depth[:, 0])


@dataclass(frozen=True)
class SeaWallState:
    """One value per sample."""

    thrust: FaceThrust
    stability: Stability
    yield_coefficient: Floats
    """The seismic coefficient at which the wall slides in calm water, or the method fails."""
    yield_unsolved: Flags
    """Where it is the method that fails, on some segment: the wall itself may stand more."""


def sea_wall_state(
    wall: SeaWall,
    fill: LayeredFill,
    method: FaceMethod = "rankine-coulomb",
    seismic_coefficient: ArrayLike = 0.0,
    *,
    at_rest: AtRest | None = None,
    wave: WavePressure | None = None,
) -> SeaWallState:
    """Return a gravity wall's earth forces, stability and yield coefficient.

    A wall that slides has left the state at rest, so `rankine-coulomb` then gives the coefficient.
    """
    soil = buried(wall.back, fill)
    thrust = thrust_beside(soil, fill, method, seismic_coefficient, at_rest)
    still, shaken = _body(wall, fill)
    loads = still | {"earth thrust": _earth(thrust, wall.toe)}
    loads |= {name: load * seismic_coefficient for name, load in shaken.items()}
    if wave is not None:
        front = wall.front.cut(*wave.depths.T)
        loads["wave"] = pressure_on(front, -wave.at(front.depth), wall.toe)
        loads["wave uplift"] = uplift(wave.under_toe, 0.0, wall.width)
    water = np.maximum(wall.foot - fill.water_table, wall.sea_level), fill.water_unit_weight
    state = stability(loads, wall.width, wall.base, thrust.failed, water)
    calm, inertia = sum(still.values(), NO_LOAD), sum(shaken.values(), NO_LOAD)
    active: FaceMethod = "rankine-coulomb" if method == "at-rest" else method
    yielding = _yield(wall, soil, active, calm, inertia)
    faults = active_forces(soil, np.arange(len(yielding)), active, yielding + 1e-8)[1]
    return SeaWallState(thrust, state, yielding, (faults > 0) & (yielding > 0))


def _earth(thrust: FaceThrust, toe: Floats) -> Load:
    parts = thrust.horizontal, thrust.vertical, thrust.horizontal_moment, thrust.vertical_moment
    horizontal, vertical, overturning, about_origin = (part.sum(axis=1) for part in parts)
    return Load(horizontal, vertical, overturning, about_origin - vertical * toe)


def _body(wall: SeaWall, fill: LayeredFill) -> tuple[dict[str, Load], dict[str, Load]]:
    """Return the loads that never change, and those of a seismic coefficient of 1."""
    area, about_base, about_toe = _section(wall)
    water, none = per_sample(fill.water_unit_weight), np.zeros_like(area)
    levels = np.maximum(wall.foot - fill.water_table, 0), np.maximum(wall.sea_level, 0)
    still = {"wall": Load(none, area, none, about_toe) * wall.unit_weight}
    sides = (("water behind", wall.back, water), ("water in front", wall.front, -water))
    for (name, face, weight), level in zip(sides, levels, strict=True):
        surface = wall.foot - level
        cut = face.cut(surface)
        pressures = weight * np.maximum(cut.depth - surface[:, None], 0)
        still[name] = pressure_on(cut, pressures, wall.toe)
    still["uplift"] = uplift(water[:, 0] * levels[1], water[:, 0] * levels[0], wall.width)
    shaken = {
        "inertia": Load(area, none, about_base, none) * wall.unit_weight,
        "hydrodynamic suction": westergaard_load(1.0 * wall.open_water, levels[1], water[:, 0]),
    }
    return still, shaken


def _section(wall: SeaWall) -> tuple[Floats, Floats, Floats]:
    """Return the section's area and its moments, from its outline by the shoelace formula."""
    size = max(len(wall.front.x), len(wall.back.x))

    def around(front: Floats, back: Floats) -> Floats:
        return np.hstack([np.broadcast_to(a, (size, a.shape[1])) for a in (front, back[:, ::-1])])

    x = around(wall.front.x, wall.back.x) - wall.toe[:, None]
    y = wall.foot[:, None] - around(wall.front.depth, wall.back.depth)
    next_x, next_y = np.roll(x, -1, axis=1), np.roll(y, -1, axis=1)
    cross = x * next_y - next_x * y
    area = checked("the section's area", cross.sum(axis=1) / 2, above=0)
    return area, ((y + next_y) * cross).sum(axis=1) / 6, ((x + next_x) * cross).sum(axis=1) / 6


def _yield(wall: SeaWall, soil: BuriedFace, method: FaceMethod, calm: Load, shaken: Load) -> Floats:
    highest = (soil.layers[..., SIN_FRICTION] / soil.layers[..., COS_FRICTION]).max(axis=1)
    highest = highest + np.zeros(len(soil.segments))
    table = per_sample(
        calm.horizontal, calm.vertical, shaken.horizontal, wall.base.friction, highest
    )

    def reserve(seismic: Floats, samples: Ints) -> Floats:
        horizontal, vertical, inertia, friction, _ = table[samples].T
        forces, faults = active_forces(soil, samples, method, seismic)
        out = horizontal + seismic * inertia + forces[..., HORIZONTAL].sum(axis=1)
        down = vertical + forces[..., VERTICAL].sum(axis=1)
        return sliding_reserve(out, down, friction, faults != 0)

    return yield_coefficient(reserve, table[:, -1])
