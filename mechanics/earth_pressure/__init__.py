"""Active and at-rest earth pressure: two wedges behind a heel, and a curved or broken face."""

from mechanics.earth_pressure.at_rest import AtRest
from mechanics.earth_pressure.backfill import Backfill, Strip
from mechanics.earth_pressure.curved import FaceThrust, face_thrust
from mechanics.earth_pressure.face import Face, Leg
from mechanics.earth_pressure.heel import HeelThrust, heel_thrust
from mechanics.earth_pressure.layered_fill import LayeredFill

__all__ = [
    "AtRest",
    "Backfill",
    "Face",
    "FaceThrust",
    "HeelThrust",
    "LayeredFill",
    "Leg",
    "Strip",
    "face_thrust",
    "heel_thrust",
]
