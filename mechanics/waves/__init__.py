"""Waves on their way to a wall, and their pressure on it."""

from mechanics.waves.goda import CrestPressures, Wall, crest_pressures
from mechanics.waves.shoaling import shoaling_coefficient
from mechanics.waves.surf_zone import DesignWave, design_wave
from mechanics.waves.trough import TroughPressures, trough_pressures

__all__ = [
    "CrestPressures",
    "DesignWave",
    "TroughPressures",
    "Wall",
    "crest_pressures",
    "design_wave",
    "shoaling_coefficient",
    "trough_pressures",
]
