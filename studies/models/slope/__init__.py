"""The `slope` model."""

from studies.models.slope.limit_equilibrium import SlopeModel

MODEL = SlopeModel
