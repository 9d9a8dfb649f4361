"""A caisson on a rubble mound under waves: bearing, settlement, sliding and overturning.

x runs from the caisson's seaward face towards the harbour, and y up from its base.

References
----------
Watabe, Shimosako, Asanuma, Inagaki and Isayama, A method for the expected deformation of a
breakwater mound based on large-scale hydraulic model tests, and its application (in Japanese).
"""

from mechanics.breakwater.movement import Movement, movement
from mechanics.breakwater.sea import RegularWaves, Storms, WaveFactors
from mechanics.breakwater.structure import Breakwater, Caisson, Mound, Site

__all__ = [
    "Breakwater",
    "Caisson",
    "Mound",
    "Movement",
    "RegularWaves",
    "Site",
    "Storms",
    "WaveFactors",
    "movement",
]
