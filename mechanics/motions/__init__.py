"""Earthquake ground motions: their measures of intensity, and artificial ones."""

from mechanics.motions.generator import generated_motion
from mechanics.motions.motion import Motion, Motions

__all__ = ["Motion", "Motions", "generated_motion"]
