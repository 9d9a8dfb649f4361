"""A soil's weight, strength and stiffness."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.quantities import Floats, checked, per_sample

# The columns of a soil table.
MOIST_WEIGHT, SATURATED_WEIGHT, COHESION, GRADIENT, TAN_FRICTION, PORE_RATIO = range(6)
SOIL_COLUMNS = 6


@dataclass(frozen=True, kw_only=True)
class Soil:
    """A Mohr-Coulomb soil. Each value is a number, or an array with one for each sample."""

    unit_weight: ArrayLike
    """kN/m³."""
    cohesion: ArrayLike
    """kPa, at the top of the layer. The undrained strength when the friction angle is zero."""
    friction_angle: ArrayLike
    """Degrees."""
    saturated_unit_weight: ArrayLike | None = None
    """kN/m³ under water; `unit_weight` if absent."""
    cohesion_gradient: ArrayLike = 0.0
    """kPa gained with each metre below the top of the layer."""
    pore_pressure_ratio: ArrayLike = 0.0
    """Pore pressure over total vertical stress. Above zero, it replaces the water table's."""
    youngs_modulus: ArrayLike | None = None
    """kPa."""
    poisson_ratio: ArrayLike | None = None

    def __post_init__(self) -> None:
        checked("unit_weight", self.unit_weight, above=0)
        checked("saturated_unit_weight", self.weight_under_water, above=0)
        checked("cohesion", self.cohesion, at_least=0)
        checked("cohesion_gradient", self.cohesion_gradient, at_least=0)
        checked("friction_angle", self.friction_angle, at_least=0, below=90)
        checked("pore_pressure_ratio", self.pore_pressure_ratio, at_least=0, at_most=1)
        if self.youngs_modulus is not None:
            checked("youngs_modulus", self.youngs_modulus, above=0)
        if self.poisson_ratio is not None:
            checked("poisson_ratio", self.poisson_ratio, at_least=0, below=0.5)

    @property
    def weight_under_water(self) -> ArrayLike:
        """The saturated unit weight, kN/m³."""
        saturated = self.saturated_unit_weight
        return self.unit_weight if saturated is None else saturated


def soil_table(soils: Sequence[Soil]) -> Floats:
    """Return the soils as kernels read them, indexed by sample, soil and column."""
    rows = [
        per_sample(
            soil.unit_weight,
            soil.weight_under_water,
            soil.cohesion,
            soil.cohesion_gradient,
            np.tan(np.radians(soil.friction_angle)),
            soil.pore_pressure_ratio,
        )
        for soil in soils
    ]
    return np.ascontiguousarray(np.stack(np.broadcast_arrays(*rows), axis=1))
