"""Level fill in layers, with a water table, and its vertical stress."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.ground.soil import Soil
from mechanics.quantities import Floats, checked, per_sample


@dataclass(frozen=True, kw_only=True)
class LayeredFill:
    """Cohesionless layers under a level surface. Each value is a number, or one for each sample."""

    soils: Sequence[Soil]
    """From the top down."""
    boundaries: Sequence[ArrayLike] = ()
    """The depth at which each soil but the last ends, m."""
    wall_friction_angle: ArrayLike = 0.0
    """δ, degrees. In a layer with a smaller friction angle, that angle takes its place."""
    surcharge: ArrayLike = 0.0
    """kPa on the whole surface."""
    water_depth: ArrayLike | None = None
    """Of the water table below the surface, m. Dry if absent."""
    water_unit_weight: ArrayLike = 9.81
    """kN/m³."""

    def __post_init__(self) -> None:
        if len(self.boundaries) != len(self.soils) - 1:
            raise ValueError(f"boundaries must be one fewer than soils; found {self.boundaries}")
        checked("a layer's thickness", np.diff(per_sample(0.0, *self.boundaries)), at_least=0)
        checked("wall_friction_angle", self.wall_friction_angle, at_least=0, below=90)
        checked("surcharge", self.surcharge, at_least=0)
        checked("water_unit_weight", self.water_unit_weight, above=0)
        if self.water_depth is not None:
            checked("water_depth", self.water_depth, at_least=0)

    @property
    def water_table(self) -> Floats:
        """The water's depth, which is out of any wall's reach in dry fill."""
        return np.asarray(1e9 if self.water_depth is None else self.water_depth, dtype=np.float64)

    def vertical_stress(self, depth: Floats) -> tuple[Floats, Floats]:
        """Return the effective and the total stress at depths of 0 or more, a row a sample."""
        water = per_sample(self.water_table)
        total = per_sample(self.surcharge) + np.zeros_like(depth)
        tops, bottoms = [0.0, *self.boundaries], [*self.boundaries, np.inf]
        for soil, top, bottom in zip(self.soils, tops, bottoms, strict=True):
            start = per_sample(top)
            end = np.clip(depth, start, per_sample(bottom))
            wet = np.maximum(end - np.maximum(start, water), 0)
            total = total + per_sample(soil.unit_weight) * (end - start - wet)
            total = total + per_sample(soil.weight_under_water) * wet
        return total - per_sample(self.water_unit_weight) * np.maximum(depth - water, 0), total
