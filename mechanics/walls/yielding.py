"""The seismic coefficients at which a wall slides or turns on a circle, and how far it moves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from mechanics.bearing.circles import BearingCircles
from mechanics.bearing.formula import Foundation
from mechanics.compiled.records import Records
from mechanics.quantities import GRAVITY, Flags, Floats, Ints, per_sample
from mechanics.walls.loads import BodyLoads, summed
from mechanics.walls.stability import BaseStrength, Loading, RigidWall, circles_under, stability

Thrust = Callable[[Floats, Ints], tuple[Floats, Floats, Flags]]
"""Given seismic coefficients for some samples: the earth's horizontal and vertical thrust, and
where there is none."""
Shaken = Callable[[ArrayLike], Loading]
"""Given seismic coefficients for all samples: the loads in calm water."""
_Reserve = Callable[[Floats, Ints], Floats]

MECHANISMS = ("sliding", "bearing", "overall")
SLIDING, BEARING, OVERALL = range(3)
_TIE = 1e-5
"""Sliding and bearing end together where the fill loses its active state."""
_LEAST, _MOST, _STEP = 1e-12, 100.0, 1e-3
_PRECISION = {"xatol": 1e-10, "xrtol": 0.0, "fatol": 1e-11}
_OF_A_SEARCH = {"xatol": 1e-6, "xrtol": 0.0, "fatol": 1e-6}


def yield_coefficient(
    body: BodyLoads, thrust: Thrust, strength: BaseStrength, highest: ArrayLike
) -> Floats:
    """Return the coefficient at which a wall slides or loses its thrust; 0 if it does with none.

    It is for a wall that `slides_simply`. `highest` is, for each sample, a coefficient above which
    the fill has no active state.
    """
    still, shaken = summed(body.still.values()), summed(body.shaken.values())
    table = per_sample(still.horizontal, still.vertical, shaken.horizontal, *strength, highest)

    def reserve(seismic: Floats, samples: Ints) -> Floats:
        horizontal, vertical, inertia, *base, last = table[samples].T
        if (seismic > last).all():
            return np.full(len(samples), -1.0)
        out, down, lost = thrust(seismic, samples)
        return _reserve(
            horizontal + seismic * inertia + out, vertical + down, BaseStrength(*base), lost
        )

    return _root(reserve, table[:, -1] * 1.001 + 1e-6, _PRECISION)


def sliding_yield(wall: RigidWall, shaken: Shaken, size: int) -> Floats:
    """Return the same for any wall, from its whole state at each trial coefficient."""

    def factor(loading: Loading) -> Floats:
        state = stability(wall, loading, with_bearing=False)
        inwards = (state.horizontal_load < 0) & (state.vertical_load > 0)
        return np.where(inwards, np.inf, state.sliding_factor)

    return _reaching_one(factor, shaken, size, _PRECISION)


@dataclass(frozen=True)
class BearingYield:
    """The onset of rotation on Bishop's circle under the base, one value per sample."""

    coefficient: Floats
    """The seismic coefficient that brings Bishop's F to F*, or ends the fill's active state."""
    circles: BearingCircles
    """The critical ones just short of it."""
    turn: Floats
    """Radians of rotation for each metre that a block with that yield coefficient slides."""


def bearing_yield(wall: RigidWall, shaken: Shaken, size: int) -> BearingYield:
    """Return when the ground under a wall gives way, and how readily wall and ground then turn.

    The rotation obeys J θ″ = (k − k_y) dM/dk, with M the driving less the resisting moment. J holds
    the soil over the circle, and every mass whose inertia is among the wall's loads: a sliding
    block carries its wedge and its added water in the same way.
    """
    assert isinstance(wall.bearing, Foundation)
    target = np.asarray(wall.bearing.target_factor)

    def factor(loading: Loading) -> Floats:
        return stability(wall, loading).bearing_factor / target

    coefficient = _reaching_one(factor, shaken, size, _OF_A_SEARCH)
    short = np.maximum(coefficient - 2e-6, _LEAST)
    at, beyond = shaken(short), shaken(short + _STEP)
    state = stability(wall, at)
    total, harder = (state.resultant("bearing_factor", each.loads) for each in (at, beyond))
    circles = circles_under(wall, at, total, harder)
    soil, growth, weight, B = circles.masses, (harder - total) * (1 / _STEP), at.weight, at.width
    with np.errstate(all="ignore"):
        h, x = growth.overturning / growth.horizontal, B - weight.restoring / weight.vertical
        body = growth.horizontal * ((soil["y"] - h) ** 2 + h**2 / 3)
        body = body + weight.vertical * ((soil["x"] - x) ** 2 + B**2 / 12)
        turn = circles.found["gain"] / _STEP / (GRAVITY * soil["J"] + body)
        # Where the fill gives way first there is no moment to find, and it moves as a block.
        turn = np.where(beyond.collapsed | ~(turn > 0), 1 / soil["radius"], turn)
    return BearingYield(coefficient, circles, turn)


def _reaching_one(
    factor: Callable[[Loading], Floats], shaken: Shaken, size: int, precision: dict[str, float]
) -> Floats:
    def reserve(seismic: Floats, samples: Ints) -> Floats:
        every, idle = np.zeros(size), np.ones(size, dtype=bool)
        every[samples], idle[samples] = seismic, False
        loading = shaken(every)
        found = factor(loading._replace(collapsed=loading.collapsed | idle))  # Spares their search.
        return 1 - 1 / np.maximum(found[samples], 0.5)

    highest, holding = np.full(size, 0.4), np.arange(size)
    while len(holding := holding[reserve(highest[holding], holding) > 0]):
        highest[holding] *= 2
        if highest.max() > _MOST:
            raise ValueError("no seismic coefficient makes the wall yield")
    return _root(reserve, highest, precision)


def _root(reserve: _Reserve, highest: Floats, precision: dict[str, float]) -> Floats:
    found = np.zeros(len(highest))
    at_rest = reserve(found + _LEAST, np.arange(len(found)))

    def known(seismic: Floats, samples: Ints) -> Floats:
        return at_rest[samples] if (seismic == _LEAST).all() else reserve(seismic, samples)

    if len(standing := np.flatnonzero(at_rest > 0)):
        bracket = _LEAST, highest[standing]
        root = elementwise.find_root(known, bracket, args=(standing,), tolerances=precision)
        if not root.success.all():
            raise ValueError("the search for the yield coefficient did not converge")
        found[standing] = root.x
    return found


def _reserve(horizontal: Floats, vertical: Floats, strength: BaseStrength, lost: Flags) -> Floats:
    """Return 1 - H/R, which is nearly linear in the seismic coefficient; -1 at the least."""
    resistance = strength.resistance(vertical)
    stands = ~lost & (vertical > 0) & (resistance > 0)
    used = np.divide(horizontal, resistance, out=np.full(len(lost), 2.0), where=stands)
    return np.maximum(1 - used, -1)


class Movement(NamedTuple):
    """One value per sample."""

    displacement: Floats
    """Of the base, away from the fill, m."""
    settlement: Floats
    """Of the toe on a bearing circle, or of the heel on an overall one, m."""
    rotation: Floats
    """On that circle, degrees."""


class Onset(NamedTuple):
    """When each mechanism yields. One that is not looked at is absent."""

    sliding: Floats
    bearing: BearingYield | None
    overall: Records | None
    """`DeepSlip` at yield."""

    @property
    def coefficients(self) -> dict[str, Floats]:
        """The yield coefficient of each, by name."""
        found = {"sliding": self.sliding}
        found |= {} if self.bearing is None else {"bearing": self.bearing.coefficient}
        return found | ({} if self.overall is None else {"overall": self.overall["value"]})

    def first(self) -> tuple[Floats, Ints]:
        """Return the least coefficient, and its place in `MECHANISMS`."""
        least, which = self.sliding, np.full(len(self.sliding), SLIDING)
        for name, coefficient in list(self.coefficients.items())[1:]:
            sooner = ~(coefficient >= least * (1 - _TIE) - _TIE * (coefficient > 0))
            least = np.where(sooner, coefficient, least)
            which = np.where(sooner, MECHANISMS.index(name), which)
        return least, which

    def movement(self, block: Floats, width: ArrayLike) -> Movement:
        """Return the movement, given the slide of a block with the least coefficient, m."""
        which, none = self.first()[1], np.zeros_like(block)
        found = np.array([block, none, none])
        with np.errstate(invalid="ignore", divide="ignore"):
            if self.bearing is not None:
                theta, circles = self.bearing.turn * block, self.bearing.circles
                turned = theta * circles.masses["y"], circles.settlement(theta), np.degrees(theta)
                found = np.where(which == BEARING, turned, found)
            if (slip := self.overall) is not None:
                theta = slip["leverage"] * block / slip["radius"]
                sunk = theta * np.maximum(width - slip["x"], 0)
                turned = theta * slip["y"], sunk, np.degrees(theta)
                found = np.where(which == OVERALL, turned, found)
        return Movement(*np.where(block > 0, found, block))
