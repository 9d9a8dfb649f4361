"""Actions on a wall with a code's partial factors, and their forces, reduced to its toe."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.backfill import FAR, Strip
from mechanics.earth_pressure.face import Face
from mechanics.earth_pressure.heel import HeelThrust
from mechanics.quantities import Floats, checked

_NARROWEST = 1e-3
"""m: the width that a line load is given."""


class Action(NamedTuple):
    """Loads of one origin, which take one factor."""

    name: str
    kind: Literal["permanent", "variable", "water"]


WEIGHT = Action("weight", "permanent")
THRUST = Action("thrust", "permanent")
WATER = Action("water", "water")
RESTING = Action("surcharge on the wall", "variable")
VARIABLE_THRUST = Action("thrust of the variable loads", "variable")
WAVE = Action("wave", "variable")


@dataclass(frozen=True, kw_only=True)
class WallLoad:
    """A force per metre on a wall or on its fill, as from a bollard or a crane's rail."""

    x: ArrayLike
    """Of its middle, m, in the coordinates of the wall's back face."""
    vertical: ArrayLike = 0.0
    """Downwards, kN/m. It is a weight, and has inertia in an earthquake."""
    horizontal: ArrayLike = 0.0
    """Away from the fill, kN/m. The wall takes all of it."""
    height: ArrayLike = 0.0
    """Of its point of action above the wall's top, m."""
    width: ArrayLike = 0.0
    """Over which the vertical force is spread, m."""
    variable: bool = True
    name: str = "line load"

    def __post_init__(self) -> None:
        for name in ("x", "vertical", "horizontal", "height"):
            checked(f"a load's {name}", getattr(self, name))
        checked("a load's width", self.width, at_least=0)

    def part(self, start: ArrayLike, end: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Return the ends of what lies between two x, and its pressure in kPa.

        A line load that stands on either x belongs to the side in front.
        """
        width = np.maximum(self.width, _NARROWEST)
        far = np.add(self.x, np.divide(self.width, 2))
        pressure = np.divide(self.vertical, width)
        return np.clip(far - width, start, end), np.clip(far, start, end), pressure

    def on_fill(self, start: ArrayLike) -> Strip:
        """Return what presses on a fill that begins at some x, in distances from there."""
        near, far, pressure = self.part(start, FAR / 4)
        pressure = np.where(far > near, np.maximum(pressure, 0), 0.0)
        return Strip(np.subtract(near, start), np.subtract(far, start), pressure)


@dataclass(frozen=True, kw_only=True)
class LoadFactors:
    """Partial factors on actions. A variable action that is favourable is left out."""

    permanent_unfavourable: ArrayLike = 1.0
    permanent_favourable: ArrayLike = 1.0
    variable: ArrayLike = 1.0
    water: ArrayLike | None = None
    """On every water pressure. If absent, water is one more permanent action."""
    apply_to: Literal["actions", "effects"] = "actions"
    """With `effects`, the bearing capacity is that under the loads without their factors."""

    def __post_init__(self) -> None:
        for name in ("permanent_unfavourable", "permanent_favourable"):
            checked(name, getattr(self, name), above=0)
        checked("variable", self.variable, at_least=0)
        checked("water", 1.0 if self.water is None else self.water, above=0)

    def combinations(self, actions: Iterable[Action]) -> Iterator[dict[Action, ArrayLike]]:
        """Yield every way to take each action as unfavourable or as favourable."""
        distinct = list(dict.fromkeys(actions))
        for factors in itertools.product(*map(self._choices, distinct)):
            yield dict(zip(distinct, factors, strict=True))

    def _choices(self, action: Action) -> tuple[ArrayLike, ...]:
        if action.kind == "water" and self.water is not None:
            return (self.water,)
        both = self.permanent_unfavourable, self.permanent_favourable
        both = (self.variable, 0.0) if action.kind == "variable" else both
        return both[:1] if np.all(np.equal(*both)) else both


@dataclass(frozen=True)
class Load:
    """A force per metre of wall, one value per sample."""

    horizontal: Floats
    """Away from the fill, kN/m."""
    vertical: Floats
    """Downwards, kN/m."""
    overturning: Floats
    """The horizontal force times its height above the base, kN·m/m."""
    restoring: Floats
    """The vertical force times its distance behind the toe, kN·m/m."""

    @staticmethod
    def at(horizontal: ArrayLike, vertical: ArrayLike, x: ArrayLike, height: ArrayLike) -> "Load":
        """Return a force that acts `x` behind the toe and `height` above the base."""
        moments = np.multiply(horizontal, height), np.multiply(vertical, x)
        return Load(np.asarray(horizontal), np.asarray(vertical), *moments)

    def __add__(self, other: "Load") -> "Load":
        return Load(
            self.horizontal + other.horizontal,
            self.vertical + other.vertical,
            self.overturning + other.overturning,
            self.restoring + other.restoring,
        )

    def __sub__(self, other: "Load") -> "Load":
        return self + other * -1.0

    @staticmethod
    def mass(weight: ArrayLike, x: ArrayLike, height: ArrayLike) -> "Load":
        """Return a weight together with its inertia under a seismic coefficient of 1."""
        return Load.at(weight, weight, x, height)

    @staticmethod
    def of_thrust(thrust: HeelThrust, x: ArrayLike) -> "Load":
        """Return a thrust on a vertical `x` behind the toe; none where there is no active state."""
        parts = thrust.horizontal, thrust.vertical, thrust.height
        horizontal, vertical, height = np.where(thrust.no_active_state, 0.0, parts)
        return Load.at(horizontal, vertical, x, height)

    @property
    def acts(self) -> bool:
        """Whether it is anything but zero in any sample."""
        return any(map(np.any, vars(self).values()))

    def __mul__(self, factor: ArrayLike) -> "Load":
        return Load(*(each * factor for each in vars(self).values()))


NO_LOAD = Load.at(0.0, 0.0, 0.0, 0.0)


class Acting(NamedTuple):
    """A load, and the action whose factor it takes."""

    load: Load
    action: Action


Loads = dict[str, Acting]
"""By the name that a report gives them."""


def summed(loads: Iterable[Acting]) -> Load:
    """Return the resultant, without factors."""
    return sum((each.load for each in loads), NO_LOAD)


@dataclass(frozen=True)
class BodyLoads:
    """The loads of a wall's own mass, of what rests on it, and of the water."""

    vertical_coefficient: ArrayLike
    still: Loads = field(default_factory=dict)
    shaken: Loads = field(default_factory=dict)
    """Under a seismic coefficient of 1."""

    def add_mass(self, name: str, mass: Load, action: Action = WEIGHT) -> None:
        """Add the weight and the inertia of a `Load.mass`. Inertia is summed by action."""
        none = np.zeros_like(mass.vertical)
        weight = Load(none, mass.vertical, none, mass.restoring)
        self.still[name] = Acting(weight, action)
        inertia = "inertia" if action == WEIGHT else f"inertia of the {name}"
        _add(self.shaken, inertia, Load(mass.horizontal, none, mass.overturning, none), action)
        if np.any(self.vertical_coefficient):
            _add(self.still, f"vertical {inertia}", weight * self.vertical_coefficient, action)

    def with_earth(self, earth: Loads, seismic_coefficient: ArrayLike) -> Loads:
        """Return all the loads under a seismic coefficient, given the earth's."""
        shaken = {n: Acting(s.load * seismic_coefficient, s.action) for n, s in self.shaken.items()}
        return self.still | earth | shaken


def _add(loads: Loads, name: str, load: Load, action: Action) -> None:
    loads[name] = Acting(loads[name].load + load if name in loads else load, action)


def westergaard_pressure(
    seismic_coefficient: ArrayLike,
    water_depth: ArrayLike,
    depth: ArrayLike,
    water_unit_weight: ArrayLike = 9.81,
) -> Floats:
    """Return the hydrodynamic pressure on a vertical wall, 7/8 k γw √(h y), in kPa.

    Parameters
    ----------
    water_depth
        h, m.
    depth
        y, below the water's surface, m.

    References
    ----------
    Westergaard (1933), Water pressures on dams during earthquakes, Trans. ASCE 98: his parabola.
    """
    root = np.sqrt(checked("water_depth", water_depth, at_least=0) * np.maximum(depth, 0))
    return 7 / 8 * np.multiply(seismic_coefficient, water_unit_weight) * root


def westergaard_load(seismic: ArrayLike, water_depth: Floats, water_unit_weight: ArrayLike) -> Load:
    """Return the suction of open water in front of a wall whose base is at the bottom."""
    at_base = westergaard_pressure(seismic, water_depth, water_depth, water_unit_weight)
    return Load.at(2 / 3 * at_base * water_depth, 0.0, 0.0, 0.4 * water_depth)


def uplift(at_toe: ArrayLike, at_heel: ArrayLike, width: Floats) -> Load:
    """Return a pressure under the base that is linear from the toe to the heel."""
    near, far = np.multiply(at_toe, -width / 2), np.multiply(at_heel, -width / 2)
    return Load.at(0.0, near, width / 3, 0.0) + Load.at(0.0, far, 2 * width / 3, 0.0)


def pressure_on(face: Face, pressures: Floats, toe: Floats) -> Load:
    """Return a pressure from the side of larger x, given at the vertices and linear between."""
    upper, lower = pressures[:, :-1], pressures[:, 1:]
    x, height = face.x - toe[:, None], face.depth[:, -1:] - face.depth
    run, drop = np.diff(x), -np.diff(height)

    def moment(arm: Floats) -> Floats:
        return ((2 * upper + lower) * arm[:, :-1] + (upper + 2 * lower) * arm[:, 1:]) / 6

    mean = (upper + lower) / 2
    parts = mean * drop, mean * run, moment(height) * drop, moment(x) * run
    return Load(*(part.sum(axis=1) for part in parts))
