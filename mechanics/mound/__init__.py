"""A breakwater's mound and seabed by finite elements, under waves that load and unload it."""

from mechanics.mound.cycles import CaissonForce, MoundHistory, WaveCycle, mound_history
from mechanics.mound.section import MoundSection

__all__ = ["CaissonForce", "MoundHistory", "MoundSection", "WaveCycle", "mound_history"]
