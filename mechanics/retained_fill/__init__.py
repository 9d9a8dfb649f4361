"""Elasto-plastic fill behind a rigid wall of any shape, by finite elements."""

from mechanics.retained_fill.section import FillSection
from mechanics.retained_fill.stages import FillState, Movement, RetainedFill

__all__ = ["FillSection", "FillState", "Movement", "RetainedFill"]
