"""What is stored of a cantilever wall at the mean values.

x is behind the top of the stem's back face, and y is above the underside of the base.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechanics.compiled.records import stacked
from mechanics.earth_pressure import HeelThrust
from mechanics.earth_pressure.backfill import Ground
from mechanics.earth_pressure.heel import HeelMethod, slip_planes, stem_thrust_above, thrust_above
from mechanics.earth_pressure.layered_wedges import open_crack
from reliability.arrays import Floats
from reliability.variables import all_described, described
from studies.models.cantilever_wall.tables import WallTable

_STEPS = np.linspace(0, 1, 101)
_MIDDLES = (_STEPS[1:] + _STEPS[:-1]) / 2


def section_details(wall: WallTable, ground: Ground, in_front: ArrayLike | None) -> dict[str, Any]:
    """Return the wall's outline, the ground line with its surcharge, and the water."""
    back, slab, top = wall.back_batter[0], wall.base_thickness[0], wall.height[0]
    heel, stem = back + wall.heel[0], back - wall.stem_thickness[0]
    toe, crest = stem - wall.toe[0], stem if wall.top_thickness is None else -wall.top_thickness[0]
    outline = {
        "wall_x": ([toe, heel, heel, back, 0, crest, stem, toe], "m", "x"),
        "wall_y": ([0, 0, slab, slab, top, top, slab, slab], "m", "y"),
    }
    points = ground.points[0, :-1]
    line = {
        "ground_x": (points["x"], "m", "x"),
        "ground_y": (points["y"], "m", "y"),
        "ground_surcharge": (points["q"], "kPa", "surcharge from this point to the next"),
    }
    levels = [np.ravel(ground.fill.water)[0], 0.0 if in_front is None else np.ravel(in_front)[0]]
    water = {"water_level": (levels, "m", "water level behind and in front")}
    angle = np.degrees(np.arctan(np.ravel(ground.fill.stem_mu)[0]))
    figures = {
        "base_width": (heel - toe, "m", "base width B"),
        "wall_friction_angle": (angle, "°", "wall friction angle δ0"),
    }
    if ground.strengths["c"].any():
        figures["crack_depth"] = (open_crack(ground)[0], "m", "depth of the tension crack")
    return (
        all_described((), figures)
        | all_described("corner", outline)
        | all_described("ground_point", line)
        | all_described("side", water)
    )


def pressure_details(
    wall: WallTable, ground: Ground, method: HeelMethod, thrust: HeelThrust, found: bool
) -> dict[str, Any]:
    """Return the slip planes, the thrust, and the pressures on the vertical and on the stem.

    The thrust's height has been `found`, or else is that of an assumed triangle.
    """
    last, (heel, height) = slip_planes(ground, method)[0], stacked(ground.above_heel, "x", "y")[0]
    whole = np.array([thrust.horizontal[0], thrust.vertical[0]])
    horizontal, vertical = whole[:, None] * np.square(_STEPS[1:])
    if found:
        horizontal, vertical = thrust_above(ground, method, height * (1 - _STEPS[None, 1:]))[:, 0]
    stem_top, slab = ground.points[0, 0].y, wall.base_thickness[0]
    on_stem = stem_thrust_above(ground, stem_top - (stem_top - slab) * _STEPS[None, 1:])[0]
    pressures = {
        "pressure_y": (height * (1 - _MIDDLES), "m", "height on the vertical"),
        "horizontal_pressure": (
            _rate(horizontal, height),
            "kPa",
            "effective normal pressure on the vertical",
        ),
        "shear_pressure": (_rate(vertical, height), "kPa", "shear on the vertical, downwards"),
        "stem_y": (stem_top - (stem_top - slab) * _MIDDLES, "m", "height on the stem"),
        "stem_pressure": (
            _rate(on_stem, stem_top - slab),
            "kPa",
            "effective normal pressure on the stem",
        ),
    }
    planes = {
        "slip_x": ([heel - last["front_x"], heel, heel + last["rear_x"]], "m", "x"),
        "slip_y": ([last["front_y"], 0.0, last["rear_y"]], "m", "y"),
    }
    force = {"thrust_force": (whole, "kN/m", "thrust, horizontal and vertical")}
    return (
        all_described("level", pressures)
        | all_described("slip_point", planes)
        | all_described("component", force)
        | {"thrust_y": described((), thrust.height[0], "m", "height of the thrust")}
    )


def _rate(force_above: Floats, height: float) -> Floats:
    return np.diff(force_above, prepend=0.0) / (max(height, 1e-12) * np.diff(_STEPS))
