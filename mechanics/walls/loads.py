"""Forces on a wall, reduced to its toe, and those that water puts on it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.face import Face
from mechanics.quantities import Floats, checked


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
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def __mul__(self, factor: ArrayLike) -> "Load":
        return Load(*(each * factor for each in vars(self).values()))


NO_LOAD = Load.at(0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class BodyLoads:
    """By name, the loads of a wall's own mass and of the water."""

    still: dict[str, Load]
    shaken: dict[str, Load]
    """Under a seismic coefficient of 1."""

    def with_thrust(self, thrust: Load, seismic_coefficient: ArrayLike) -> dict[str, Load]:
        """Return all the loads under a seismic coefficient, given the earth's thrust."""
        shaken = {name: load * seismic_coefficient for name, load in self.shaken.items()}
        return self.still | {"earth thrust": thrust} | shaken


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
