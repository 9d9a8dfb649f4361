"""The `slope` model."""

from studies.models.slope.keys import SlopeKeys

MODEL = SlopeKeys
