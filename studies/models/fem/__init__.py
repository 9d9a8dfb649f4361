"""The `fem` model."""

from studies.models.fem.model import FemModel

MODEL = FemModel
