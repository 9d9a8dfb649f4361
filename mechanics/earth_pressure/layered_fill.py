"""What the earth-pressure methods ask of a soil, and level fill in layers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.ground.soil import Soil
from mechanics.ground.strata import Strata
from mechanics.quantities import Floats, checked, per_sample

NOT_UNIFORM = ("cohesion_gradient", "pore_pressure_ratio")
UNTREATED = ("cohesion", *NOT_UNIFORM)
"""Properties that these methods have no term for, and so refuse. Trial wedges take cohesion."""


def check_fill(
    soil: Soil, water_unit_weight: ArrayLike, untreated: tuple[str, ...] = UNTREATED
) -> None:
    """Raise if the soil has such a property, or is no heavier than its water: 0 if dry."""
    for name in untreated:
        if (value := np.max(getattr(soil, name))) > 0:
            raise ValueError(f"{name} must be 0 in a wall's fill; found {value:g}")
    buoyant = np.subtract(soil.weight_under_water, water_unit_weight)
    checked("the fill's unit weight less the water's", buoyant, above=0)


@dataclass(frozen=True, kw_only=True)
class LayeredFill(Strata):
    """Cohesionless layers under a level surface. Each value is a number, or one for each sample."""

    wall_friction_angle: ArrayLike = 0.0
    """δ, degrees. In a layer with a smaller friction angle, that angle takes its place."""
    surcharge: ArrayLike = 0.0
    """kPa on the whole surface."""
    water_depth: ArrayLike | None = None
    """Of the water table below the surface, m. Dry if absent."""
    water_unit_weight: ArrayLike = 9.81
    """kN/m³."""

    def __post_init__(self) -> None:
        super().__post_init__()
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
        total = per_sample(self.surcharge) + self.soil_weight(depth, self.water_table)
        return total - per_sample(self.water_unit_weight) * np.maximum(depth - water, 0), total
