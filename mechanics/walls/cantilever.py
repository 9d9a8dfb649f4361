"""An inverted-T or L wall under its fill, water and an earthquake."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.backfill import Backfill, Ground, ground_behind
from mechanics.earth_pressure.heel import HeelMethod, HeelThrust, stem_thrust, thrust_on
from mechanics.earth_pressure.layered_wedges import open_crack
from mechanics.ground.section import NO_WATER
from mechanics.quantities import Flags, Floats, Ints, checked, per_sample
from mechanics.walls.loads import (
    NO_LOAD,
    RESTING,
    THRUST,
    VARIABLE_THRUST,
    WATER,
    WEIGHT,
    Acting,
    BodyLoads,
    Load,
    Loads,
    summed,
    uplift,
    westergaard_load,
)
from mechanics.walls.stability import Loading, RigidWall, Stability, sample_count, stability
from mechanics.walls.yielding import (
    BearingYield,
    Shaken,
    bearing_yield,
    sliding_yield,
    yield_coefficient,
)

_GAUSS = (0.5 - 12**-0.5, 0.5 + 12**-0.5)
"""Exact for the moments of a trapezium, which are quadratic."""


@dataclass(frozen=True, kw_only=True)
class CantileverWall(RigidWall):
    """A stem on a slab. Lengths are in m; each may be an array over samples.

    x is behind the top of the stem's back face. The heel and the toe begin at the stem's foot.
    """

    height: ArrayLike
    """From the underside of the base to the top of the stem."""
    heel: ArrayLike
    toe: ArrayLike
    stem_thickness: ArrayLike
    base_thickness: ArrayLike
    front_water_level: ArrayLike | None = None
    """Above the underside of the base. The level behind is the backfill's."""
    top_thickness: ArrayLike | None = None
    """Of a tapered stem; `stem_thickness` is then that at its foot."""
    back_batter: ArrayLike = 0.0
    """How much of the taper is on the back face. The rest is on the front."""

    def __post_init__(self) -> None:
        super().__post_init__()
        checked("toe", self.toe, at_least=0)
        for name in ("stem_thickness", "base_thickness"):
            checked(name, getattr(self, name), above=0)
        checked(
            "height less base_thickness", np.subtract(self.height, self.base_thickness), above=0
        )
        checked("front_water_level", self.front_water)
        checked("top_thickness", self.stem_top, above=0)
        checked("back_batter", self.back_batter, at_least=0)
        checked("the stem's taper less back_batter", self.front_batter, at_least=-1e-9)

    @property
    def stem_top(self) -> ArrayLike:
        """The stem's thickness at its top."""
        return self.stem_thickness if self.top_thickness is None else self.top_thickness

    @property
    def front_batter(self) -> Floats:
        """How far the top of the stem's front face is behind its foot."""
        return np.subtract(self.stem_thickness, np.add(self.stem_top, self.back_batter))

    @property
    def rear(self) -> Floats:
        """The x of the heel's end."""
        return np.add(self.heel, self.back_batter)

    @property
    def loads_its_fill(self) -> bool:
        """Whether any of its `loads` presses on the fill."""
        return any(np.any(load.on_fill(0.0).pressure) for load in self.loads)

    @property
    def width(self) -> Floats:
        """Of the base."""
        return np.add(np.add(self.toe, self.stem_thickness), self.heel)

    @property
    def front_water(self) -> ArrayLike:
        """The level in front, which is far below the base where there is no water."""
        return NO_WATER if self.front_water_level is None else self.front_water_level


@dataclass(frozen=True)
class CantileverState:
    """One value per sample."""

    thrust: HeelThrust
    stability: Stability
    stem_shear: Floats
    """At the top of the slab, kN/m: earth, water on both sides, and the stem's own inertia."""
    stem_moment: Floats
    """There too, kN·m/m."""
    yield_coefficient: Floats
    """The seismic coefficient at which the wall slides, or its fill loses its active state."""
    bearing_yield: BearingYield | None = None
    """With Bishop's circles: when the ground under it gives way."""
    shaken: Shaken | None = field(default=None, repr=False, compare=False)
    """Gives its loads under any other seismic coefficient."""


def cantilever_state(
    wall: CantileverWall,
    backfill: Backfill,
    method: HeelMethod = "two-wedge",
    seismic_coefficient: ArrayLike = 0.0,
    *,
    centroid: bool = False,
) -> CantileverState:
    """Return a cantilever wall's thrust, stability, stem forces and yield coefficient.

    The soil and surcharge over the heel count as part of the wall. The weight of soil in front is
    left out. `centroid` is that of `heel_thrust`.
    """
    case = _Case(wall, backfill, method, centroid, seismic_coefficient)
    thrust, loading = case.loading(seismic_coefficient)
    stem = _stem_load(wall, backfill, case.ground, seismic_coefficient)
    shear, moment = np.where(thrust.no_active_state, np.inf, (stem.horizontal, stem.overturning))
    state = stability(wall, loading)
    size, shaken = len(state.sliding_factor), case.shaken
    simple = wall.slides_simply and case.ground.is_plain
    yielding = case.simple_yield() if simple else sliding_yield(wall, shaken, size)
    rotating = bearing_yield(wall, shaken, size) if wall.on_circles else None
    return CantileverState(thrust, state, shear, moment, yielding, rotating, shaken)


def loaded_ground(
    wall: CantileverWall, backfill: Backfill, seismic_coefficient: ArrayLike, variable: bool = True
) -> Ground:
    """Return the fill under its loads, or the permanent ones alone; a row for each sample."""
    own = [load.on_fill(0.0) for load in wall.loads if variable or not load.variable]
    if not variable:
        backfill = replace(backfill, surcharge=0.0, strips=())
    if own := [strip for strip in own if np.any(strip.pressure)]:
        backfill = replace(backfill, strips=[*backfill.strips, *own])
    size = sample_count(wall, backfill.crack_water, seismic_coefficient)
    height = np.add(wall.height, np.zeros(size))
    k_v = wall.vertical_coefficient
    ground = ground_behind(backfill, height, wall.rear, seismic_coefficient, k_v)
    above_slab = ground.points["y"] - per_sample(wall.base_thickness)
    over_heel = np.arange(above_slab.shape[1]) <= ground.heel[:, None]
    checked("the fill's height above the slab", above_slab[over_heel], at_least=0)
    return ground


class _Case:
    """A wall in its fill, with all that does not depend on the seismic coefficient."""

    def __init__(
        self,
        wall: CantileverWall,
        backfill: Backfill,
        method: HeelMethod,
        centroid: bool,
        k: ArrayLike,
    ) -> None:
        self.wall, self.backfill, self.method = wall, backfill, method
        self.centroid = centroid or wall.loads_its_fill
        self.ground = loaded_ground(wall, backfill, k)
        self.every = np.arange(len(self.ground.heel))
        self.width = wall.width + np.zeros(len(self.every))
        bare = loaded_ground(replace(wall, loads=()), backfill, k) if wall.loads else self.ground
        self.body = _body(wall, bare)
        self.permanent = None
        if wall.load_factors:
            self.permanent = loaded_ground(
                wall, backfill, np.add(k, 0.0 * self.every), variable=False
            )

    def shaken(self, seismic: ArrayLike) -> Loading:
        """Return the loads alone."""
        return self.loading(seismic)[1]

    def loading(self, seismic: ArrayLike) -> tuple[HeelThrust, Loading]:
        """Return the thrust and all the loads."""
        thrust, earth = self._earth(self.ground, seismic)
        collapsed = thrust.no_active_state
        if self.permanent is not None:
            alone, own = self._earth(self.permanent, seismic)
            rest = summed(earth.values()) - summed(own.values())
            earth = own | {"thrust of the variable loads": Acting(rest, VARIABLE_THRUST)}
            collapsed = collapsed | alone.no_active_state
        behind = NO_WATER if self.backfill.water_level is None else self.backfill.water_level
        water = behind, self.wall.front_water, self.backfill.water_unit_weight
        loads = self.body.with_earth(earth, seismic)
        return thrust, Loading(loads, collapsed, self.width, seismic, *water)

    def simple_yield(self) -> Floats:
        """Return the yield coefficient of a wall that `slides_simply`, in plain fill."""

        def thrust(seismic: Floats, samples: Ints) -> tuple[Floats, Floats, Flags]:
            found = thrust_on(self.ground.shaken(seismic, samples), self.method, with_height=False)
            return found.horizontal, found.vertical, found.no_active_state

        return yield_coefficient(
            self.body, thrust, self.wall.base_strength(self.width), self.ground.fill.mu
        )

    def _earth(self, ground: Ground, seismic: ArrayLike) -> tuple[HeelThrust, Loads]:
        thrust = thrust_on(ground.shaken(seismic, self.every), self.method, centroid=self.centroid)
        loads = {"earth thrust": Acting(Load.of_thrust(thrust, self.width), THRUST)}
        if np.any(self.backfill.crack_water):
            water = crack_water(ground, self.backfill.crack_water, ground.above_heel["y"], 0.0)
            loads["water in the tension crack"] = Acting(water, WATER)
        return thrust, loads


def crack_water(ground: Ground, fraction: ArrayLike, top: Floats, foot: ArrayLike) -> Load:
    """Return what water in a crack from a height `top` adds to the ground water's, about `foot`."""
    fill, depth = ground.fill, open_crack(ground)
    tip = np.maximum(top - depth, foot)
    own = np.maximum(top - depth * np.subtract(1, fraction) - tip, 0)
    table = np.clip(fill.water - tip, 0, own)
    full, known = (Load.at(h**2 / 2, 0.0, 0.0, tip - foot + h / 3) for h in (own, table))
    return (full - known) * (fill.soaked - fill.buoyed)


def _water(wall: CantileverWall, ground: Ground) -> tuple[Floats, Floats, Floats]:
    """Return the water's depth above the base behind and in front, and its unit weight."""
    fill = ground.fill
    front = np.clip(wall.front_water, 0, wall.height) + np.zeros_like(fill.water)
    return np.asarray(fill.water), front, np.subtract(fill.soaked, fill.buoyed)


def _body(wall: CantileverWall, ground: Ground) -> BodyLoads:
    toe, slab, width = per_sample(wall.toe, wall.base_thickness, wall.width, ground.heel).T[:3]
    body = BodyLoads(wall.vertical_coefficient)
    body.add_mass(
        "wall", Load.mass(wall.unit_weight * width * slab, width / 2, slab / 2) + _stem(wall)
    )
    soil, surcharge = _over_heel(ground, width - wall.rear, slab)
    if np.any(wall.back_batter):
        for level, weight in ((ground.points["y"][:, 0], ground.fill.weight), *_steps(ground)):
            soil -= _prism(wall, width - wall.rear, wall.back_batter, 0.0, level) * weight
    body.add_mass("soil over the heel", soil)
    body.add_mass("surcharge over the heel", surcharge, RESTING if wall.load_factors else WEIGHT)
    wall.add_fittings(body, wall.rear - width, wall.rear, width, wall.height)
    behind, front, weight = _water(wall, ground)
    over_toe = weight * toe * np.maximum(front - slab, 0)
    in_front = Load.at(-weight * front**2 / 2, over_toe, toe / 2, front / 3)
    if np.any(wall.front_batter):
        on_face = _prism(wall, toe, 0.0, wall.front_batter, front) * weight
        in_front += Load(0 * toe, on_face.vertical, 0 * toe, on_face.restoring)
    water = {
        "water behind": Load.at(weight * behind**2 / 2, 0.0, 0.0, behind / 3),
        "water in front": in_front,
        "uplift": uplift(weight * front, weight * behind, width),
    }
    body.still.update({name: Acting(load, WATER) for name, load in water.items()})
    suction = westergaard_load(1.0 * wall.hydrodynamic, front, weight)
    body.shaken["hydrodynamic suction"] = Acting(suction, WATER)
    return body


def _prism(
    wall: CantileverWall, x: ArrayLike, at_foot: ArrayLike, at_top: ArrayLike, level: ArrayLike
) -> Load:
    """Return the mass of unit weight between the slab and a level, from `x` behind the toe on.

    Its width changes evenly from the stem's foot to the stem's top.
    """
    tall = np.subtract(wall.height, wall.base_thickness)
    share, total = np.clip(np.subtract(level, wall.base_thickness) / tall, 0, 1), NO_LOAD
    for gauss in _GAUSS:
        b = np.add(at_foot, np.subtract(at_top, at_foot) * gauss * share)
        height = np.add(wall.base_thickness, gauss * share * tall)
        total += Load.mass(b * share * tall / 2, np.add(x, b / 2), height)
    return total


def _stem(wall: CantileverWall) -> Load:
    """Return the stem's mass: all in front of its back face, less what is in front of it."""
    to_back = wall.stem_thickness, np.subtract(wall.stem_thickness, wall.back_batter)
    whole = _prism(wall, wall.toe, *to_back, wall.height)
    if np.any(wall.front_batter):
        whole -= _prism(wall, wall.toe, 0.0, wall.front_batter, wall.height)
    return whole * wall.unit_weight


def _over_heel(ground: Ground, stem: Floats, slab: Floats) -> tuple[Load, Load]:
    """Return the soil and the surcharge from x = 0, `stem` behind the toe, to the vertical."""
    fill, heel = ground.fill, ground.above_heel["x"]
    x = np.minimum(ground.points["x"], heel[:, None]) + stem[:, None]
    y, floor = ground.points["y"], slab[:, None]
    run, load = np.diff(x), ground.points["q"][:, :-1]
    soil = np.zeros((3, len(x)))
    surcharge = np.zeros((3, len(x)))
    for gauss in _GAUSS:
        at, top = x[:, :-1] + gauss * run, y[:, :-1] + gauss * np.diff(y)
        column, laid = (top - floor) * run / 2, load * run / 2
        soil += np.sum([column, column * (top + floor) / 2, column * at], axis=2)
        surcharge += np.sum([laid, laid * top, laid * at], axis=2)
    total = Load(soil[0], *soil) * fill.weight
    for level, weight in _steps(ground):
        under = np.maximum(level - slab, 0)
        total += Load.mass(weight * under * heel, stem + heel / 2, slab + under / 2)
    return total, Load(surcharge[0], *surcharge)


def _steps(ground: Ground) -> list[tuple[Floats, Floats]]:
    """Return each level below which the fill's total unit weight changes, and by how much."""
    fills = ground.fills
    count = ground.strengths.shape[1] - 1
    layers = zip(fills["level"].T[:count], fills["step"].T[:count], strict=True)
    return [(fills["water"], fills["soaked"]), *layers]


def _stem_load(wall: CantileverWall, backfill: Backfill, ground: Ground, k: ArrayLike) -> Load:
    """Return the horizontal load on the stem, with its moment about the top of the slab."""
    behind, front, weight = _water(wall, ground)
    slab = np.add(wall.base_thickness, np.zeros_like(front))
    earth, bending = stem_thrust(ground, slab)
    load = Load(earth, 0 * slab, bending, 0 * slab)
    if np.any(backfill.crack_water):
        load += crack_water(ground, backfill.crack_water, ground.points["y"][:, 0], slab)
    wet_back, wet_front = np.maximum(behind - slab, 0), np.maximum(front - slab, 0)
    load += Load.at(weight * wet_back**2 / 2, 0.0, 0.0, wet_back / 3)
    load += Load.at(-weight * wet_front**2 / 2, 0.0, 0.0, wet_front / 3)
    # The stem feels the upper part of the parabola for the whole depth.
    suction = westergaard_load(np.multiply(k, wall.hydrodynamic), wet_front, weight)
    load += suction * np.sqrt(front / np.maximum(wet_front, 1e-300))
    stem = _stem(wall)
    load += Load(stem.horizontal, 0 * slab, stem.overturning - stem.horizontal * slab, 0 * slab) * k
    for each in wall.loads:
        arm = np.add(wall.height, each.height) - slab
        near, far, pressure = each.part(-np.inf, 0.0)
        weight = pressure * (far - near)
        pull = np.add(each.horizontal, np.multiply(k, np.maximum(weight, 0))) * (arm > 0)
        # A vertical force bends the stem by its distance from the middle of the stem's foot.
        x = np.where(np.greater(each.width, 0), (near + far) / 2, each.x)
        ahead = wall.back_batter - np.divide(wall.stem_thickness, 2) - x
        load += Load(pull, 0 * slab, pull * arm + weight * ahead * (arm > 0), 0 * slab)
    return load
