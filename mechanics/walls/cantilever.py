"""An inverted-T or L wall under its fill, water and an earthquake."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.backfill import LOAD, Backfill, Ground, X, Y, ground_behind
from mechanics.earth_pressure.heel import (
    DEPTHS,
    WEIGHTS,
    HeelMethod,
    HeelThrust,
    stem_states,
    thrust_on,
)
from mechanics.earth_pressure.two_wedge import HORIZONTAL
from mechanics.quantities import Floats, Ints, checked, per_sample
from mechanics.walls.loads import NO_LOAD, Load, uplift, westergaard_load
from mechanics.walls.stability import Base, Stability, sliding_reserve, stability, yield_coefficient

_DRY = -1e9


@dataclass(frozen=True, kw_only=True)
class CantileverWall:
    """A stem of even thickness on a slab. Lengths are in m; each may be an array over samples."""

    height: ArrayLike
    """From the underside of the base to the top of the stem."""
    heel: ArrayLike
    toe: ArrayLike
    stem_thickness: ArrayLike
    base_thickness: ArrayLike
    unit_weight: ArrayLike
    """kN/m³."""
    base: Base
    front_water_level: ArrayLike | None = None
    """Above the underside of the base. The level behind is the backfill's."""
    open_water: bool = True
    """Whether the water in front is free, and so adds Westergaard's suction in an earthquake."""

    def __post_init__(self) -> None:
        checked("toe", self.toe, at_least=0)
        for name in ("stem_thickness", "base_thickness", "unit_weight"):
            checked(name, getattr(self, name), above=0)
        checked(
            "height less base_thickness", np.subtract(self.height, self.base_thickness), above=0
        )
        checked("front_water_level", self.front_water)

    @property
    def front_water(self) -> ArrayLike:
        """The level in front, which is far below the base where there is no water."""
        return _DRY if self.front_water_level is None else self.front_water_level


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


@dataclass(frozen=True)
class _Body:
    """All the loads but the thrust. Those in `shaken` are for a seismic coefficient of 1."""

    still: dict[str, Load]
    shaken: dict[str, Load]
    width: Floats


def cantilever_state(
    wall: CantileverWall,
    backfill: Backfill,
    method: HeelMethod = "two-wedge",
    seismic_coefficient: ArrayLike = 0.0,
) -> CantileverState:
    """Return a cantilever wall's thrust, stability, stem forces and yield coefficient.

    The soil and surcharge over the heel count as part of the wall. Soil in front is left out.
    """
    sizes = wall.height, wall.toe, wall.stem_thickness, wall.base_thickness, wall.unit_weight
    every = per_sample(*sizes, wall.front_water, wall.base.friction, seismic_coefficient)
    ground = ground_behind(backfill, every[:, 0], wall.heel, seismic_coefficient)
    above_slab = ground.points[..., Y] - per_sample(wall.base_thickness)
    over_heel = np.arange(above_slab.shape[1]) <= ground.heel[:, None]
    checked("the fill's height above the slab", above_slab[over_heel], at_least=0)
    thrust, body = thrust_on(ground, method), _body(wall, ground)
    loads = body.still | {"earth thrust": _thrust_load(thrust, body.width)}
    loads |= {name: load * ground.fill.seismic for name, load in body.shaken.items()}
    behind = _DRY if backfill.water_level is None else backfill.water_level
    water = np.maximum(behind, wall.front_water), backfill.water_unit_weight
    state = stability(loads, body.width, wall.base, thrust.no_active_state, water)
    stem = _stem_load(wall, ground)
    shear, moment = np.where(thrust.no_active_state, np.inf, (stem.horizontal, stem.overturning))
    return CantileverState(thrust, state, shear, moment, _yield(wall, ground, method, body))


def _thrust_load(thrust: HeelThrust, width: Floats) -> Load:
    parts = thrust.horizontal, thrust.vertical, thrust.height
    horizontal, vertical, height = np.where(thrust.no_active_state, 0.0, parts)
    return Load.at(horizontal, vertical, width, height)


def _water(wall: CantileverWall, ground: Ground) -> tuple[Floats, Floats, Floats]:
    """Return the water's depth above the base behind and in front, and its unit weight."""
    fill = ground.fill
    front = np.clip(wall.front_water, 0, wall.height) + np.zeros_like(fill.water)
    return np.asarray(fill.water), front, np.subtract(fill.soaked, fill.buoyed)


def _body(wall: CantileverWall, ground: Ground) -> _Body:
    toe, stem, slab, height, concrete = per_sample(
        wall.toe, wall.stem_thickness, wall.base_thickness, wall.height, wall.unit_weight
    ).T
    width = toe + stem + ground.above_heel[:, X]
    masses = {
        "wall": _mass(concrete * width * slab, width / 2, slab / 2)
        + _mass(concrete * stem * (height - slab), toe + stem / 2, (height + slab) / 2),
        **_over_heel(ground, toe + stem, slab),
    }
    none, inertia = np.zeros_like(width), sum(masses.values(), NO_LOAD)
    still = {name: Load(none, each.vertical, none, each.restoring) for name, each in masses.items()}
    shaken = {"inertia": Load(inertia.horizontal, none, inertia.overturning, none)}
    behind, front, weight = _water(wall, ground)
    over_toe = weight * toe * np.maximum(front - slab, 0)
    still["water behind"] = Load.at(weight * behind**2 / 2, 0.0, 0.0, behind / 3)
    still["water in front"] = Load.at(-weight * front**2 / 2, over_toe, toe / 2, front / 3)
    still["uplift"] = uplift(weight * front, weight * behind, width)
    shaken["hydrodynamic suction"] = westergaard_load(1.0 * wall.open_water, front, weight)
    return _Body(still, shaken, width)


def _mass(weight: Floats, x: Floats, height: Floats) -> Load:
    """Return a weight together with its inertia under a seismic coefficient of 1."""
    return Load.at(weight, weight, x, height)


def _over_heel(ground: Ground, stem: Floats, slab: Floats) -> dict[str, Load]:
    """Return the masses between the stem, whose back is `stem` behind the toe, and the vertical."""
    fill, heel = ground.fill, ground.above_heel[:, X]
    x = np.minimum(ground.points[..., X], heel[:, None]) + stem[:, None]
    y, floor = ground.points[..., Y], slab[:, None]
    run, load = np.diff(x), ground.points[:, :-1, LOAD]
    soil = np.zeros((3, len(x)))
    surcharge = np.zeros((3, len(x)))
    for gauss in (0.5 - 12**-0.5, 0.5 + 12**-0.5):  # Exact, since the moments are quadratic in x.
        at, top = x[:, :-1] + gauss * run, y[:, :-1] + gauss * np.diff(y)
        column, laid = (top - floor) * run / 2, load * run / 2
        soil += np.sum([column, column * (top + floor) / 2, column * at], axis=2)
        surcharge += np.sum([laid, laid * top, laid * at], axis=2)
    wet = np.maximum(fill.water - slab, 0)
    water = _mass(fill.soaked * wet * heel, stem + heel / 2, slab + wet / 2)
    return {
        "soil over the heel": Load(soil[0], *soil) * fill.weight + water,
        "surcharge over the heel": Load(surcharge[0], *surcharge),
    }


def _stem_load(wall: CantileverWall, ground: Ground) -> Load:
    """Return the horizontal load on the stem, with its moment about the top of the slab."""
    behind, front, weight = _water(wall, ground)
    slab, seismic = np.add(wall.base_thickness, np.zeros_like(front)), ground.fill.seismic
    earth = stem_states(ground, slab, DEPTHS)[..., HORIZONTAL]
    bending = (earth * WEIGHTS).sum(axis=1) * (ground.points[:, 0, Y] - slab)
    load = Load(earth[:, -1], 0 * slab, bending, 0 * slab)
    for level, sign in ((behind, 1), (front, -1)):
        depth = np.maximum(level - slab, 0)
        load += Load.at(sign * weight * depth**2 / 2, 0.0, 0.0, depth / 3)
    suction = westergaard_load(seismic * wall.open_water, depth, weight)
    load += suction * np.sqrt(front / np.maximum(depth, 1e-300))
    tall = np.subtract(wall.height, slab)
    return load + Load.at(
        seismic * tall * np.multiply(wall.unit_weight, wall.stem_thickness), 0, 0, tall / 2
    )


def _yield(wall: CantileverWall, ground: Ground, method: HeelMethod, body: _Body) -> Floats:
    still, shaken = sum(body.still.values(), NO_LOAD), sum(body.shaken.values(), NO_LOAD)
    table = per_sample(still.horizontal, still.vertical, shaken.horizontal, wall.base.friction)

    def reserve(seismic: Floats, samples: Ints) -> Floats:
        horizontal, vertical, inertia, friction = table[samples].T
        thrust = thrust_on(ground.shaken(seismic, samples), method, with_height=False)
        out, down = horizontal + seismic * inertia + thrust.horizontal, vertical + thrust.vertical
        return sliding_reserve(out, down, friction, thrust.no_active_state)

    return yield_coefficient(reserve, np.asarray(ground.fill.mu))
