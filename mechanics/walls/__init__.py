"""Walls as rigid bodies: their loads, stability, bearing capacity and yield coefficient."""

from mechanics.walls.bearing import Foundation, bearing_capacity
from mechanics.walls.cantilever import CantileverState, CantileverWall, cantilever_state
from mechanics.walls.loads import westergaard_pressure
from mechanics.walls.sea_wall import SeaWall, SeaWallState, sea_wall_state, wave_pressure
from mechanics.walls.stability import Base, Stability

__all__ = [
    "Base",
    "CantileverState",
    "CantileverWall",
    "Foundation",
    "SeaWall",
    "SeaWallState",
    "Stability",
    "bearing_capacity",
    "cantilever_state",
    "sea_wall_state",
    "wave_pressure",
    "westergaard_pressure",
]
