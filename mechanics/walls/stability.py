"""A wall as a rigid body on its base: sliding, overturning, bearing and the yield coefficient."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from mechanics.quantities import Flags, Floats, Ints, checked
from mechanics.walls.bearing import Foundation, bearing_capacity
from mechanics.walls.loads import NO_LOAD, Load


@dataclass(frozen=True, kw_only=True)
class Base:
    """What a wall stands on."""

    friction: ArrayLike
    """μ."""
    bearing: ArrayLike | Foundation
    """The ultimate bearing capacity in kPa, or the ground to compute it from."""

    def __post_init__(self) -> None:
        checked("the base's friction", self.friction, above=0)
        if not isinstance(self.bearing, Foundation):
            checked("the bearing capacity", self.bearing, above=0)


@dataclass(frozen=True)
class Stability:
    """One value per sample. Where the fill has no active state, factors are 0 and the rest ∞."""

    loads: Mapping[str, Load]
    """By name, as they were summed."""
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
    """Ultimate, kPa."""
    sliding_factor: Floats
    """μV/|H|."""
    overturning_factor: Floats
    """B/|2e|: the wall tips at 1, and its base lifts below 3."""
    bearing_factor: Floats
    """A given capacity over the greater pressure, or a computed one over V/(B - 2|e|)."""


def stability(
    loads: Mapping[str, Load],
    width: Floats,
    base: Base,
    collapsed: Flags,
    water: tuple[ArrayLike, ArrayLike],
) -> Stability:
    """Return a wall's state. `water` is the level above the base, and its unit weight."""
    total = sum(loads.values(), NO_LOAD)
    lost = collapsed | ~(total.vertical > 0)
    vertical, horizontal = (
        np.where(lost, 1.0, total.vertical),
        np.where(lost, 1.0, total.horizontal),
    )
    offset = np.where(lost, width, width / 2 - (total.restoring - total.overturning) / vertical)
    effective = np.maximum(width - 2 * abs(offset), 0)
    with np.errstate(divide="ignore"):
        spread = 6 * abs(offset) / width
        greater = np.where(spread <= 1, (1 + spread) / width, 4 / (3 * effective)) * vertical
        lesser = np.maximum(1 - spread, 0) * vertical / width
        if isinstance(base.bearing, Foundation):
            level, weight = water
            arguments = base.bearing, effective, vertical, horizontal
            capacity = bearing_capacity(*arguments, water_level=level, water_unit_weight=weight)
            capacity, bearing = np.where(lost, 0.0, capacity), capacity * effective / vertical
        else:
            capacity, bearing = (
                np.add(base.bearing, np.zeros_like(greater)),
                np.divide(base.bearing, greater),
            )
        factors = (
            np.multiply(base.friction, vertical) / abs(horizontal),
            width / abs(2 * offset),
            bearing,
        )
    edges = np.where(offset >= 0, greater, lesser), np.where(offset >= 0, lesser, greater)
    sliding, overturning, bearing = (np.where(lost, 0.0, each) for each in factors)
    return Stability(
        loads,
        horizontal_load=np.where(collapsed, np.inf, total.horizontal),
        vertical_load=np.where(collapsed, np.inf, total.vertical),
        eccentricity=np.where(lost, np.inf, offset),
        toe_pressure=np.where(lost, np.inf, edges[0]),
        heel_pressure=np.where(lost, np.inf, edges[1]),
        bearing_capacity=capacity,
        sliding_factor=sliding,
        overturning_factor=overturning,
        bearing_factor=bearing,
    )


def sliding_reserve(horizontal: Floats, vertical: Floats, friction: Floats, lost: Flags) -> Floats:
    """Return 1 - H/μV, which is nearly linear in the seismic coefficient; -1 at the least."""
    stands = ~lost & (vertical > 0)
    used = np.divide(horizontal, friction * vertical, out=np.full(len(lost), 2.0), where=stands)
    return np.maximum(1 - used, -1)


def yield_coefficient(reserve: Callable[[Floats, Ints], Floats], highest: Floats) -> Floats:
    """Return the seismic coefficient at which a wall slides; 0 if it does with none.

    Parameters
    ----------
    reserve
        `sliding_reserve` at some coefficients, for the samples of the given indices.
    highest
        For each sample, a coefficient above which the fill has no active state.
    """
    found, least = np.zeros(len(highest)), 1e-12
    standing = np.flatnonzero(reserve(found + least, np.arange(len(found))) > 0)
    if len(standing):
        bracket = least, highest[standing] * 1.001 + 1e-6
        precision = {"xatol": 1e-10, "xrtol": 0.0, "fatol": 1e-11}
        root = elementwise.find_root(reserve, bracket, args=(standing,), tolerances=precision)
        if not root.success.all():
            raise ValueError("the search for the yield coefficient did not converge")
        found[standing] = root.x
    return found
