"""A wall as a rigid body on its base: sliding, overturning and bearing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.bearing.circles import BaseLoad, BearingCircles, bearing_circles
from mechanics.bearing.formula import Foundation, bearing_capacity
from mechanics.compiled.records import Records, record, records
from mechanics.quantities import Flags, Floats, checked
from mechanics.walls.loads import (
    NO_LOAD,
    WEIGHT,
    Acting,
    Action,
    BodyLoads,
    Load,
    LoadFactors,
    Loads,
    WallLoad,
    summed,
)
from mechanics.walls.passive import Passive, ShearKey, passive_thrust

CHECKS = {
    "sliding_factor": ("horizontal_load", "vertical_load", "passive_resistance"),
    "overturning_factor": ("eccentricity",),
    "moment_ratio": (),
    "bearing_factor": ("toe_pressure", "heel_pressure", "bearing_capacity", "bearing_circle"),
}
"""Each takes its own worst combination of load factors, and these figures come from that one."""


@record
class BaseCircle:
    """Bishop's circle under a base, in m behind the toe and above the base."""

    x: float
    y: float
    radius: float
    start: float
    end: float
    """The x of its rear end, and of its front end."""
    at_edge: bool
    """Whether it is as wide as the search allows."""


class BaseStrength(NamedTuple):
    """A base slides on itself or in the ground just under it, whichever is weaker."""

    mu: ArrayLike
    cohesion: ArrayLike
    """The ground's c B, kN/m."""
    tan_phi: ArrayLike

    def resistance(self, V: Floats, adhesion: ArrayLike = 0.0) -> Floats:
        """Return min(μ V + A, c B + V tan φ), given the base's adhesion A, in kN/m."""
        on_base = np.multiply(self.mu, V) + adhesion
        return np.minimum(on_base, self.cohesion + np.multiply(self.tan_phi, V))


@dataclass(frozen=True, kw_only=True)
class RigidWall:
    """What every wall has. Each value is a number, or an array with one for each sample."""

    unit_weight: ArrayLike
    """kN/m³: the mean over the section, with whatever fills a caisson."""
    base_friction: ArrayLike
    """μ."""
    bearing: ArrayLike | Foundation
    """The ultimate bearing capacity in kPa, or the ground to compute it from."""
    hydrodynamic: bool = True
    """Whether the water in front is free, and so adds Westergaard's suction in an earthquake."""
    base_adhesion: ArrayLike = 0.0
    """kPa, on the part of the base that is in contact."""
    passive: Passive | None = None
    key: ShearKey | None = None
    """It deepens the `passive` thrust, and needs it."""
    loads: Sequence[WallLoad] = ()
    load_factors: LoadFactors | None = None
    vertical_coefficient: ArrayLike = 0.0
    """The vertical seismic coefficient, positive downwards."""

    def __post_init__(self) -> None:
        checked("unit_weight", self.unit_weight, above=0)
        checked("base_adhesion", self.base_adhesion, at_least=0)
        checked("base_friction", self.base_friction, at_least=0)
        checked("base_friction", np.add(self.base_friction, self.base_adhesion), above=0)
        checked("vertical_coefficient", self.vertical_coefficient, above=-1, below=1)
        if not isinstance(self.bearing, Foundation):
            checked("bearing", self.bearing, above=0)
        if self.key and not self.passive:
            raise ValueError("a key acts through the passive thrust; found none")
        if self.on_circles and self.load_factors and self.load_factors.apply_to == "effects":
            raise ValueError("apply_to must be actions with Bishop's circles; found effects")

    @property
    def on_circles(self) -> bool:
        """Whether its bearing is found by Bishop's circles."""
        return isinstance(self.bearing, Foundation) and self.bearing.method == "bishop"

    @property
    def slides_simply(self) -> bool:
        """Whether the sums of the forces alone, without their moments, decide if it slides."""
        more = self.passive or self.loads or self.load_factors
        return not (more or np.any(self.base_adhesion) or np.any(self.vertical_coefficient))

    def base_strength(self, width: ArrayLike) -> BaseStrength:
        """Return what holds a base of some width against sliding."""
        if not isinstance(self.bearing, Foundation):
            return BaseStrength(self.base_friction, np.inf, self.base_friction)
        tan_phi = np.tan(np.radians(self.bearing.at_base("friction_angle")))
        cohesion = np.multiply(self.bearing.at_base("cohesion"), width)
        return BaseStrength(self.base_friction, cohesion, tan_phi)

    def add_fittings(
        self, body: BodyLoads, toe: ArrayLike, rear: ArrayLike, width: ArrayLike, top: ArrayLike
    ) -> None:
        """Add the key, and what rests on the wall of each of its `loads`.

        Parameters
        ----------
        toe, rear
            The x of the toe, and of the vertical behind which a load is on the free fill.
        width, top
            The base's width and the wall's height.
        """
        if (key := self.key) and self.passive:
            behind = np.subtract(width, key.from_toe) - key.width
            checked("the base's width behind the key", behind, at_least=-1e-9)
            extra = np.subtract(self.unit_weight, self.passive.soil.unit_weight)
            place = key.from_toe + np.divide(key.width, 2), np.divide(key.depth, -2)
            mass = Load.mass(extra * np.multiply(key.depth, key.width), *place)
            body.add_mass("key, less the soil that it replaces", mass)
        for index, load in enumerate(self.loads):
            name, height = f"{load.name} (loads.{index})", np.add(top, load.height)
            action = Action(name, "variable" if load.variable else "permanent")
            near, far, pressure = load.part(-np.inf, rear)
            x = np.where(np.greater(load.width, 0), (near + far) / 2, load.x) - toe
            force = pressure * (far - near)
            body.add_mass(name, Load.mass(np.maximum(force, 0), x, height), action)
            pull = Load.at(load.horizontal, np.minimum(force, 0), x, height)
            body.still[name] = Acting(body.still[name].load + pull, action)


def sample_count(*inputs: Any) -> int:
    """Return the length of the longest array in some inputs, or in their fields at any depth."""
    count = 1
    for each in inputs:
        if isinstance(each, np.ndarray):
            count = max(count, len(each) if each.ndim else 1)
        elif is_dataclass(each):
            count = max(count, sample_count(*vars(each).values()))
        elif isinstance(each, list | tuple) and each:
            numbers = isinstance(each, list) and isinstance(each[0], int | float)
            count = max(count, len(each) if numbers else sample_count(*each))
    return count


class Loading(NamedTuple):
    """A wall's loads under one seismic coefficient, and what else its base needs to know."""

    loads: Loads
    collapsed: Flags
    """Where the fill has no active state."""
    width: Floats
    seismic_coefficient: ArrayLike
    water_behind: ArrayLike
    water_in_front: ArrayLike
    """Above the base, m; far below it where there is none."""
    water_unit_weight: ArrayLike

    @property
    def weight(self) -> Load:
        """Of the wall and of the soil that is part of it."""
        return summed(each for each in self.loads.values() if each.action == WEIGHT)


@dataclass(frozen=True)
class Stability:
    """One value per sample. Where the fill has no active state, factors are 0 and the rest ∞."""

    loads: Mapping[str, Load]
    """By name, without factors. Each has its `horizontal` and `vertical` force, and their moments
    about the toe, `overturning` and `restoring`."""
    horizontal_load: Floats
    """kN/m, away from the fill."""
    vertical_load: Floats
    """kN/m, less the uplift."""
    eccentricity: Floats
    """m from the middle of the base, towards the toe."""
    toe_pressure: Floats
    """kPa, on a base that takes no tension. ∞ once the wall tips over that edge."""
    heel_pressure: Floats
    bearing_capacity: Floats
    """Ultimate, kPa. Bishop's circles give none, and it is then NaN."""
    sliding_factor: Floats
    """The lesser of the base's and the ground's strength, with any passive thrust, over |H|."""
    overturning_factor: Floats
    """B/|2e|: the wall tips at 1, and its base lifts below 3."""
    bearing_factor: Floats
    """The capacity over the greater pressure or over V/(B - 2|e|); or Bishop's F."""
    moment_ratio: Floats = field(default_factory=lambda: np.zeros(1))
    """About the toe: the vertical forces' moment over the horizontal ones'."""
    passive_resistance: Floats = field(default_factory=lambda: np.zeros(1))
    """The share of the passive thrust that is counted, kN/m."""
    load_factors: Floats = field(default_factory=lambda: np.zeros(0))
    """By check of `CHECKS`, load and sample; empty for a wall without them."""
    bearing_circle: Records = field(default_factory=lambda: np.zeros(0))
    """With Bishop's circles, the critical one as a `BaseCircle`; or else empty."""

    def resultant(self, check: str, loads: Loads | None = None) -> Load:
        """Return the sum of its own loads, or of others like them, with a check's factors."""
        parts = [each.load for each in loads.values()] if loads else list(self.loads.values())
        if self.load_factors.size:
            factors = self.load_factors[list(CHECKS).index(check)]
            parts = [load * factor for load, factor in zip(parts, factors, strict=True)]
        return sum(parts, NO_LOAD)


def stability(wall: RigidWall, loading: Loading, *, with_bearing: bool = True) -> Stability:
    """Return a wall's state: with load factors, the worst of each of `CHECKS`."""
    loads, factors = loading.loads.values(), wall.load_factors
    if factors is None:
        return _under(wall, loading, summed(loads), None, with_bearing)
    worst: dict[str, Floats] = {}
    for chosen in factors.combinations(each.action for each in loads if each.load.acts):
        taken = [chosen.get(each.action, 1.0) for each in loads]
        total = sum((each.load * f for each, f in zip(loads, taken, strict=True)), NO_LOAD)
        plain = None
        if factors.apply_to == "effects":
            present = (each.load * np.greater(f, 0) for each, f in zip(loads, taken, strict=True))
            plain = sum(present, NO_LOAD)
        state = _under(wall, loading, total, plain, with_bearing)
        table = np.array(np.broadcast_arrays(*taken, state.sliding_factor)[:-1])
        for check, figures in CHECKS.items():
            found = {name: getattr(state, name) for name in (check, *figures)}
            lower = found[check] < worst.get(check, np.inf)
            for name, value in (found | {f"factors of {check}": table}).items():
                worst[name] = np.where(lower, value, worst.get(name, value))
    tables = np.array([worst.pop(f"factors of {check}") for check in CHECKS])
    return replace(state, **worst, load_factors=tables)  # type: ignore[arg-type]


def circles_under(
    wall: RigidWall, loading: Loading, total: Load, harder: Load | None = None
) -> BearingCircles:
    """Return Bishop's critical circles under a load; none where the fill has collapsed."""

    def on_base(load: Load) -> Records:
        V, M = np.where(loading.collapsed, 0.0, load.vertical), load.restoring - load.overturning
        return records(BaseLoad, V=V, H=load.horizontal, M=M)

    assert isinstance(wall.bearing, Foundation)
    water = np.maximum(loading.water_behind, loading.water_in_front), loading.water_unit_weight
    more = None if harder is None else on_base(harder)
    return bearing_circles(wall.bearing, loading.width, on_base(total), *water, more)


def base_circles(circles: BearingCircles) -> Records:
    """Return a `BaseCircle` for each sample."""
    x, y, radius, start, end, at_edge = circles.behind_edge()
    return records(BaseCircle, x=x, y=y, radius=radius, start=start, end=end, at_edge=at_edge)


class _Contact(NamedTuple):
    """How a load lies on a base. Where it is `lost`, the rest only keeps the arithmetic finite."""

    lost: Flags
    V: Floats
    H: Floats
    e: Floats
    effective_width: Floats
    toe: Floats
    heel: Floats


def _contact(loading: Loading, total: Load) -> _Contact:
    """The pressure is a trapezium, or past e = B/6 a triangle."""
    B, lost = loading.width, loading.collapsed | ~(total.vertical > 0)
    V, H = (np.where(lost, 1.0, force) for force in (total.vertical, total.horizontal))
    e = np.where(lost, B, B / 2 - (total.restoring - total.overturning) / V)
    spread, effective = 6 * abs(e) / B, np.maximum(B - 2 * abs(e), 0)
    with np.errstate(divide="ignore"):
        greater = np.where(spread <= 1, (1 + spread) / B, 4 / (3 * effective)) * V
    lesser = np.maximum(1 - spread, 0) * V / B
    toe, heel = np.where(e >= 0, greater, lesser), np.where(e >= 0, lesser, greater)
    return _Contact(lost, V, H, e, effective, toe, heel)


def _under(
    wall: RigidWall, loading: Loading, total: Load, plain: Load | None, with_bearing: bool
) -> Stability:
    """Return the state under one resultant. The ground's capacity is that under `plain`, if any."""
    on, B, collapsed = _contact(loading, total), loading.width, loading.collapsed
    passive = np.where(on.H > 0, _passive(wall, loading), 0.0)
    adhesion = wall.base_adhesion * np.minimum(B, 1.5 * on.effective_width)
    with np.errstate(divide="ignore", invalid="ignore"):
        sliding = (wall.base_strength(B).resistance(on.V, adhesion) + passive) / abs(on.H)
        overturning = B / abs(2 * on.e)
        ratio = np.where(total.overturning > 0, total.restoring / total.overturning, np.inf)
    capacity = bearing = np.full(on.V.shape, np.nan)
    circle = np.zeros((0, len(on.V)))
    if with_bearing and wall.on_circles:
        circles = circles_under(wall, loading, total)
        bearing, circle = circles.found["factor"] * (on.effective_width > 0), base_circles(circles)
    elif with_bearing:
        shape = on if plain is None else _contact(loading, plain)
        capacity, bearing = _by_pressure(wall, loading, shape)
        bearing = bearing if plain is None else bearing * shape.V / on.V
    return Stability(
        {name: each.load for name, each in loading.loads.items()},
        horizontal_load=np.where(collapsed, np.inf, total.horizontal),
        vertical_load=np.where(collapsed, np.inf, total.vertical),
        eccentricity=np.where(on.lost, np.inf, on.e),
        toe_pressure=np.where(on.lost, np.inf, on.toe),
        heel_pressure=np.where(on.lost, np.inf, on.heel),
        bearing_capacity=capacity,
        sliding_factor=np.where(on.lost, 0.0, sliding),
        overturning_factor=np.where(on.lost, 0.0, overturning),
        bearing_factor=np.where(on.lost, 0.0, bearing),
        moment_ratio=np.where(on.lost, 0.0, np.maximum(ratio, 0)),
        passive_resistance=passive,
        bearing_circle=circle,
    )


def _by_pressure(wall: RigidWall, loading: Loading, on: _Contact) -> tuple[Floats, Floats]:
    """Return the bearing capacity, given or by formula, and the factor."""
    ground, peak = wall.bearing, np.maximum(on.toe, on.heel)
    if not isinstance(ground, Foundation):
        capacity = np.add(ground, np.zeros_like(peak))
        return capacity, capacity / peak
    capacity = bearing_capacity(
        ground,
        on.effective_width,
        on.V,
        on.H,
        water_level=np.maximum(loading.water_behind, loading.water_in_front),
        water_unit_weight=loading.water_unit_weight,
        whole_width=loading.width,
    )
    factor = capacity / peak if ground.peak_pressure else capacity * on.effective_width / on.V
    return np.where(on.lost, 0.0, capacity), factor


def _passive(wall: RigidWall, loading: Loading) -> ArrayLike:
    if (front := wall.passive) is None:
        return 0.0
    below = np.asarray(wall.key.depth if wall.key else 0.0)
    # Water behind stands in the ground in front too, as far up as the base.
    wet = np.maximum(loading.water_in_front, np.minimum(loading.water_behind, 0)) + below
    shaking = loading.seismic_coefficient, wall.vertical_coefficient
    depth = np.add(front.depth, below)
    full = passive_thrust(front.soil, depth, wet, loading.water_unit_weight, *shaking)
    return np.multiply(front.share, full)
