"""The waves that a breakwater meets: equal ones, or storms of random ones."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.quantities import Floats, checked
from mechanics.waves.shoaling import shoaling_coefficient

# The columns of a table of sea states. HEIGHT is RANDOM in a storm.
HEIGHT, SIGNIFICANT, PERIOD, TIDE, ANGLE, WAVES = range(6)
RANDOM = -1.0


@dataclass(frozen=True, kw_only=True)
class RegularWaves:
    """Equal waves. Each value is a number, or an array with one for each sample."""

    height: ArrayLike
    """At the wall, m."""
    period: ArrayLike
    count: ArrayLike = 1
    significant_height: ArrayLike | None = None
    """Only places Goda's breaking depth; `height` / 1.8 if absent."""
    tide: ArrayLike = 0.0
    """m above chart datum."""
    angle: ArrayLike = 0.0
    """Degrees from the wall's normal."""

    def table(self, depth: ArrayLike) -> Floats:
        """Return one sea state for each sample."""
        height = checked("height", self.height, at_least=0)
        significant = height / 1.8 if self.significant_height is None else self.significant_height
        count = checked("count", self.count, at_least=1)
        columns = height, significant, self.period, self.tide, self.angle, count
        return _table(*(np.reshape(column, (-1, 1)) for column in columns))


@dataclass(frozen=True, kw_only=True)
class Storms:
    """Storms of Rayleigh waves. Each value is a number, or an array over samples and storms."""

    height: ArrayLike
    """Significant height in deep water, m."""
    period: ArrayLike
    hours: ArrayLike
    seeds: ArrayLike
    """A whole number for each sample, from which its waves are drawn."""
    tide: ArrayLike = 0.0
    angle: ArrayLike = 0.0
    refraction: ArrayLike = 1.0
    """The factor on the deep-water height for refraction and diffraction."""

    def table(self, depth: ArrayLike) -> Floats:
        """Return each sample's storms at a seabed `depth` below chart datum."""
        height = np.multiply(self.height, checked("refraction", self.refraction, at_least=0))
        water = np.reshape(depth, (-1, 1)) + np.asarray(self.tide)
        significant = height * shoaling_coefficient(height, self.period, water)
        seconds = 3600 * checked("hours", self.hours, above=0)
        waves = np.maximum(np.round(np.divide(seconds, self.period)), 1)
        return _table(RANDOM, significant, self.period, self.tide, self.angle, waves)


@dataclass(frozen=True, kw_only=True)
class WaveFactors:
    """Factors on Goda's loads. Each is a number, or an array with one for each sample."""

    impulsive: ArrayLike = 1.0
    """On the triangular part of the force and the uplift."""
    slow: ArrayLike = 1.0
    """On their sine part."""
    modification: tuple[ArrayLike, ArrayLike, ArrayLike] = (1.0, 1.0, 1.0)
    """λ1 to λ3."""


def _table(*columns: ArrayLike) -> Floats:
    checked("significant_height", columns[SIGNIFICANT], at_least=0)
    checked("period", columns[PERIOD], above=0)
    checked("tide", columns[TIDE])
    checked("angle", columns[ANGLE], at_least=-90, at_most=90)
    return np.stack(np.broadcast_arrays(*columns), axis=-1, dtype=np.float64)
