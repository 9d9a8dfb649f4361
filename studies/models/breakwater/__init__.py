"""The `breakwater` model."""

from studies.models.breakwater.adapter import BreakwaterModel

MODEL = BreakwaterModel
