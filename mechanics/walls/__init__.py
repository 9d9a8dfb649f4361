"""Walls as rigid bodies: their loads, stability, bearing capacity and yield coefficient."""

from mechanics.bearing.formula import Foundation, Mound
from mechanics.walls.cantilever import CantileverState, CantileverWall, cantilever_state
from mechanics.walls.loads import LoadFactors, WallLoad
from mechanics.walls.passive import Passive, ShearKey
from mechanics.walls.sea_wall import SeaWall, SeaWallState, sea_wall_state
from mechanics.walls.stability import Stability
from mechanics.walls.wave import Wave

__all__ = [
    "CantileverState",
    "CantileverWall",
    "Foundation",
    "LoadFactors",
    "Mound",
    "Passive",
    "SeaWall",
    "SeaWallState",
    "ShearKey",
    "Stability",
    "WallLoad",
    "Wave",
    "cantilever_state",
    "sea_wall_state",
]
