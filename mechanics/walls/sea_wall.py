"""A gravity wall of any section under its fill, still water, an earthquake or a wave."""

import functools
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.at_rest import AtRest
from mechanics.earth_pressure.backfill import Backfill, Strip
from mechanics.earth_pressure.curved import FaceMethod, FaceThrust, active_forces, thrust_beside
from mechanics.earth_pressure.face import Face
from mechanics.earth_pressure.heel import heel_thrust
from mechanics.earth_pressure.layered_fill import LayeredFill
from mechanics.earth_pressure.segment_table import BuriedFace, buried
from mechanics.quantities import Flags, Floats, Ints, checked, per_sample
from mechanics.walls.loads import (
    RESTING,
    THRUST,
    VARIABLE_THRUST,
    WATER,
    WAVE,
    WEIGHT,
    Acting,
    BodyLoads,
    Load,
    Loads,
    pressure_on,
    uplift,
    westergaard_load,
)
from mechanics.walls.stability import Loading, RigidWall, Stability, stability
from mechanics.walls.wave import Wave, wave_pressure
from mechanics.walls.yielding import (
    BearingYield,
    Shaken,
    bearing_yield,
    sliding_yield,
    yield_coefficient,
)

FROM_LOADS = {
    False: "thrust of the permanent line loads",
    True: "thrust of the variable line loads",
}
"""The names of what loads behind the wall add to the earth's thrust."""


@dataclass(frozen=True, kw_only=True)
class SeaWall(RigidWall):
    """The body between two faces that end at one depth, on a level base."""

    back: Face
    front: Face
    front_water_depth: ArrayLike | None = None
    """Of the water's surface in front, below the fill's, m. There is no water if absent."""
    top_surcharge: ArrayLike = 0.0
    """kPa on the wall's own top, between the upper ends of its two faces."""

    def __post_init__(self) -> None:
        super().__post_init__()
        gap = abs(self.front.depth[:, -1] - self.foot)
        checked("the gap in depth between the two faces' ends", gap, at_most=1e-6)
        checked("the base's width", self.width, above=0)
        checked("top_surcharge", self.top_surcharge, at_least=0)

    @property
    def height(self) -> Floats:
        """Of its highest point above the base, m."""
        return self.foot - np.minimum(self.back.depth[:, 0], self.front.depth[:, 0])

    @property
    def rear(self) -> Floats:
        """The x behind which a load is on the free fill, m."""
        return self.back.x.max(axis=1)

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
        depth = 1e9 if self.front_water_depth is None else self.front_water_depth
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
    bearing_yield: BearingYield | None = None
    """With Bishop's circles: when the ground under it gives way."""
    shaken: Shaken | None = field(default=None, repr=False, compare=False)
    """Gives its loads under any other seismic coefficient, active and in calm water."""


def sea_wall_state(
    wall: SeaWall,
    fill: LayeredFill,
    method: FaceMethod = "rankine-coulomb",
    seismic_coefficient: ArrayLike = 0.0,
    *,
    at_rest: AtRest | None = None,
    wave: Wave | None = None,
) -> SeaWallState:
    """Return a gravity wall's earth forces, stability and yield coefficient.

    A wall that slides has left the state at rest, so `rankine-coulomb` then gives the coefficient.
    """
    case = _Case(wall, fill)
    thrust, loading = case.loading(method, seismic_coefficient, at_rest)
    state = stability(wall, loading._replace(loads=loading.loads | _wave_loads(wall, fill, wave)))
    active, size = _active(method), len(state.sliding_factor)
    shaken = functools.partial(case.shaken, active)
    if wall.slides_simply:
        yielding = _yield(wall, case.soil, active, case.body)
    else:
        yielding = sliding_yield(wall, shaken, size)
    beyond = (yielding + 1e-8) / np.add(1, wall.vertical_coefficient)
    faults = active_forces(case.soil, np.arange(len(yielding)), active, beyond)[1]
    rotating = bearing_yield(wall, shaken, size) if wall.on_circles else None
    return SeaWallState(thrust, state, yielding, (faults > 0) & (yielding > 0), rotating, shaken)


def _active(method: FaceMethod) -> FaceMethod:
    return "rankine-coulomb" if method == "at-rest" else method


class _Case:
    """A wall in its fill, with all that does not depend on the seismic coefficient."""

    def __init__(self, wall: SeaWall, fill: LayeredFill) -> None:
        self.wall, self.fill = wall, fill
        self.soil, self.body = buried(wall.back, fill), _body(wall, fill)

    @functools.cached_property
    def bare(self) -> BuriedFace:
        """The face in the fill without its surcharge."""
        return buried(self.wall.back, replace(self.fill, surcharge=0.0))

    def shaken(self, method: FaceMethod, seismic: ArrayLike) -> Loading:
        """Return the loads alone."""
        return self.loading(method, seismic)[1]

    def loading(
        self, method: FaceMethod, seismic: ArrayLike, at_rest: AtRest | None = None
    ) -> tuple[FaceThrust, Loading]:
        """Return the thrust on the face, and all the loads in calm water."""
        wall, fill, k_v = self.wall, self.fill, self.wall.vertical_coefficient
        thrust = thrust_beside(self.soil, fill, method, seismic, at_rest, k_v)
        whole, collapsed = _earth(thrust, wall.toe), thrust.failed
        earth = {"earth thrust": Acting(whole, THRUST)}
        if wall.load_factors:
            own = thrust_beside(
                self.bare, replace(fill, surcharge=0.0), method, seismic, at_rest, k_v
            )
            soil, resting = _earth(own, wall.toe), _carried(wall, self.bare, own, method)
            laid = _carried(wall, self.soil, thrust, method) - resting
            earth = {
                "soil over the face": Acting(resting, WEIGHT),
                "surcharge over the face": Acting(laid, RESTING),
                "earth thrust": Acting(soil - resting, THRUST),
                "thrust of the surcharge": Acting(whole - soil - laid, VARIABLE_THRUST),
            }
            collapsed = collapsed | own.failed
        added, lost = _from_loads(wall, fill, seismic)
        water = wall.foot - fill.water_table, wall.sea_level, fill.water_unit_weight
        loads = self.body.with_earth(earth | added, seismic)
        return thrust, Loading(loads, collapsed | lost, wall.width, seismic, *water)


def _carried(wall: SeaWall, soil: BuriedFace, thrust: FaceThrust, method: FaceMethod) -> Load:
    """Return the part of the thrust that is the weight of soil which moves with the wall."""
    segments, share = soil.segments, 1.0 if method == "at-rest" else thrust.carried
    weight = share * segments["effective"] * np.maximum(segments["run"], 0)
    if method == "at-rest":  # Arching may have changed it.
        weight = np.maximum(thrust.vertical, 0)
    V, M = weight.sum(axis=1), (weight * (segments["x"] - wall.toe[:, None])).sum(axis=1)
    return Load(0 * V, V, 0 * V, M) * np.add(1, wall.vertical_coefficient)


def _from_loads(wall: SeaWall, fill: LayeredFill, seismic: ArrayLike) -> tuple[Loads, Flags]:
    """Return what loads on the fill add to the thrust of two wedges behind the wall's rear end."""
    added: Loads = {}
    lost = np.zeros(1, dtype=bool)
    if not wall.loads:
        return added, lost
    face = wall.back.cut(0.0)
    stem = np.take_along_axis(face.x, np.argmax(face.depth > -1e-9, axis=1)[:, None], 1)[:, 0]
    behind = [load for load in wall.loads if np.any(load.on_fill(stem).pressure)]
    if not behind:
        return added, lost
    backfill = Backfill(
        soil=fill.soils[0],
        layers=list(zip(fill.soils[1:], fill.boundaries, strict=True)),
        wall_friction_angle=fill.wall_friction_angle,
        surcharge=fill.surcharge,
        water_level=wall.foot - fill.water_table,
        water_unit_weight=fill.water_unit_weight,
    )

    def thrust(strips: list[Strip]) -> tuple[Load, Flags]:
        found = heel_thrust(
            replace(backfill, strips=strips),
            *(wall.foot, wall.rear - stem, "two-wedge", seismic),
            vertical_coefficient=wall.vertical_coefficient,
        )
        return Load.of_thrust(found, wall.rear - wall.toe), found.no_active_state

    strips: list[Strip] = []
    before, lost = thrust(strips)
    for variable in sorted({load.variable for load in behind}):
        strips += [load.on_fill(stem) for load in behind if load.variable == variable]
        after, failed = thrust(strips)
        added[FROM_LOADS[variable]] = Acting(
            after - before, VARIABLE_THRUST if variable else THRUST
        )
        before, lost = after, lost | failed
    return added, lost


def _wave_loads(wall: SeaWall, fill: LayeredFill, wave: Wave | None) -> Loads:
    if wave is None:
        return {}
    if wall.front_water_depth is None:
        raise ValueError("a wave needs the wall's front_water_depth; found none")
    pressure = wave_pressure(wave, wall.back, wall.front_water_depth, fill.water_unit_weight)
    front = wall.front.cut(*pressure.depths.T)
    return {
        "wave": Acting(pressure_on(front, -pressure.at(front.depth), wall.toe), WAVE),
        "wave uplift": Acting(uplift(pressure.under_toe, 0.0, wall.width), WAVE),
    }


def _earth(thrust: FaceThrust, toe: Floats) -> Load:
    parts = thrust.horizontal, thrust.vertical, thrust.horizontal_moment, thrust.vertical_moment
    horizontal, vertical, overturning, about_origin = (part.sum(axis=1) for part in parts)
    return Load(horizontal, vertical, overturning, about_origin - vertical * toe)


def _body(wall: SeaWall, fill: LayeredFill) -> BodyLoads:
    area, about_base, about_toe = _section(wall)
    water, body = per_sample(fill.water_unit_weight), BodyLoads(wall.vertical_coefficient)
    body.add_mass("wall", Load(area, area, about_base, about_toe) * wall.unit_weight)
    if np.any(wall.top_surcharge):
        ends = wall.front.x[:, 0] - wall.toe, wall.back.x[:, 0] - wall.toe
        height = wall.foot - (wall.front.depth[:, 0] + wall.back.depth[:, 0]) / 2
        laid = Load.mass(np.multiply(ends[1] - ends[0], wall.top_surcharge), sum(ends) / 2, height)
        body.add_mass("surcharge on the top", laid, RESTING)
    wall.add_fittings(body, wall.toe, wall.rear, wall.width, wall.height)
    levels = np.maximum(wall.foot - fill.water_table, 0), np.maximum(wall.sea_level, 0)
    sides = (("water behind", wall.back, water), ("water in front", wall.front, -water))
    for (name, face, weight), level in zip(sides, levels, strict=True):
        surface = wall.foot - level
        cut = face.cut(surface)
        pressures = weight * np.maximum(cut.depth - surface[:, None], 0)
        body.still[name] = Acting(pressure_on(cut, pressures, wall.toe), WATER)
    under = uplift(water[:, 0] * levels[1], water[:, 0] * levels[0], wall.width)
    body.still["uplift"] = Acting(under, WATER)
    suction = westergaard_load(1.0 * wall.hydrodynamic, levels[1], water[:, 0])
    body.shaken["hydrodynamic suction"] = Acting(suction, WATER)
    return body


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


def _yield(wall: SeaWall, soil: BuriedFace, method: FaceMethod, body: BodyLoads) -> Floats:
    def thrust(seismic: Floats, samples: Ints) -> tuple[Floats, Floats, Flags]:
        forces, faults = active_forces(soil, samples, method, seismic)
        return forces["horizontal"].sum(axis=1), forces["vertical"].sum(axis=1), faults != 0

    highest = (soil.layers["phi"].imag / soil.layers["phi"].real).max(axis=1)
    highest = highest + np.zeros(len(soil.segments))
    return yield_coefficient(body, thrust, wall.base_strength(wall.width), highest)
