"""The same wall as a rigid body: the estimates that finite elements are set beside."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure import Face, LayeredFill, Leg
from mechanics.quantities import Floats
from mechanics.revetment.section import Revetment
from mechanics.walls import SeaWall, sea_wall_state


def zangar_pressure(
    seismic_coefficient: float,
    water_depth: float,
    depth: ArrayLike,
    face_angle: float,
    water_unit_weight: float,
) -> Floats:
    """Return kPa at depths below the surface, on a rigid face that leans back by some degrees.

    References
    ----------
    Zangar (1952), known at second hand. His greatest coefficient is taken as linear in the angle.
    """
    share = np.asarray(depth) / water_depth
    shape = np.maximum(share * (2 - share), 0)
    coefficient = 0.735 * (1 - face_angle / 90) * (shape + np.sqrt(shape)) / 2
    return coefficient * seismic_coefficient * water_unit_weight * water_depth


def yield_coefficient(section: Revetment) -> float:
    """Return the seismic coefficient at which the rigid wall slides; 0 if it does at rest.

    The backfill pushes as Mononobe and Okabe have it, without its cohesion, and the sea as
    Westergaard does. The soil in front of an embedded wall gives no support.
    """
    wall, sea, dry = section.wall, section.sea, section.sea.action == "none"
    depths = wall.crest - section.layer_tops
    behind = np.count_nonzero(depths < wall.height - 1e-6)
    table = None if dry or sea.water_table is None else max(wall.crest - sea.water_table, 0.0)
    fill = LayeredFill(
        soils=[
            replace(layer.soil, cohesion=0.0, cohesion_gradient=0.0)
            for layer in section.layers[:behind]
        ],
        boundaries=list(depths[1:behind]),
        wall_friction_angle=section.wall_friction_angle,
        water_depth=table,
        water_unit_weight=sea.unit_weight,
    )
    body = SeaWall(
        back=Face.traced((wall.back(wall.crest), 0), [Leg(wall.base_width, wall.height)]),
        front=Face.traced((wall.face(wall.crest), 0), [Leg(0.0, wall.height)]),
        unit_weight=wall.unit_weight,
        base_friction=section.base_friction,
        bearing=1.0,  # The yield coefficient does not depend on it.
        front_water_depth=None if dry else wall.crest - sea.depth,
        hydrodynamic=sea.action == "hydrodynamic",
    )
    state = sea_wall_state(body, fill, "port-standard")
    if state.yield_unsolved[0]:
        raise ValueError("Mononobe-Okabe's thrust has no solution on so flat a back")
    return float(state.yield_coefficient[0])
