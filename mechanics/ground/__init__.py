"""The one soil description and the one layered section."""

from mechanics.ground.section import Layer, Section
from mechanics.ground.soil import Soil

__all__ = ["Layer", "Section", "Soil"]
