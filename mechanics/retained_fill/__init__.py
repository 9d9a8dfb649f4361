"""Elasto-plastic fill behind a rigid wall of any shape, by finite elements."""

from mechanics.retained_fill.section import FillSection as FillSection
from mechanics.retained_fill.stages import FillState as FillState
from mechanics.retained_fill.stages import Movement as Movement
from mechanics.retained_fill.stages import RetainedFill as RetainedFill
