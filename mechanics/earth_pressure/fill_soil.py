"""What the earth-pressure methods ask of a soil."""

import numpy as np
from numpy.typing import ArrayLike

from mechanics.ground.soil import Soil
from mechanics.quantities import checked

UNTREATED = ("cohesion", "cohesion_gradient", "pore_pressure_ratio")
"""Properties that these methods have no term for, and so refuse."""


def check_fill(soil: Soil, water_unit_weight: ArrayLike) -> None:
    """Raise unless the soil is cohesionless and heavier than its water, which is 0 if dry."""
    for name in UNTREATED:
        if (value := np.max(getattr(soil, name))) > 0:
            raise ValueError(f"{name} must be 0 in a wall's fill; found {value:g}")
    buoyant = np.subtract(soil.weight_under_water, water_unit_weight)
    checked("the fill's unit weight less the water's", buoyant, above=0)
