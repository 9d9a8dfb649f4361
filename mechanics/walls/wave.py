"""One wave at a sea wall, and its pressure by depth below the fill's surface."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.face import Face
from mechanics.quantities import Floats, per_sample
from mechanics.waves import Wall, crest_pressures, trough_pressures


@dataclass(frozen=True, kw_only=True)
class Wave:
    """A wave at the wall, for Goda's formulas. Depths are below the fill's surface, in m."""

    phase: Literal["crest", "trough"]
    height: ArrayLike
    """Hmax, m."""
    period: ArrayLike
    """s."""
    angle: ArrayLike = 0.0
    """Degrees between the waves' direction and the wall's normal."""
    seabed_depth: ArrayLike | None = None
    """That of the wall's foot if absent."""
    armour_depth: ArrayLike | None = None
    """Of the top of the mound's armour; that of the foot if absent."""
    berm: ArrayLike = 0.0
    """Width of the mound in front of the wall, m."""
    seabed_slope: ArrayLike = 0.0
    """Rise over run."""

    def __post_init__(self) -> None:
        if self.phase not in ("crest", "trough"):
            raise ValueError(f"phase must be crest or trough; found {self.phase}")


@dataclass(frozen=True)
class WavePressure:
    """A wave's pressure beyond the hydrostatic, kPa: positive on to the wall, linear in depth."""

    depths: Floats
    """By sample and corner of the diagram, m below the fill's surface, rising."""
    pressures: Floats
    under_toe: Floats
    """The uplift falls from this to nothing at the heel."""

    def at(self, depth: Floats) -> Floats:
        """Return the pressure at some depths, a row a sample."""
        tops, spans = self.depths[:, None, :-1], np.diff(self.depths)[:, None]
        passed = np.clip((depth[..., None] - tops) / np.maximum(spans, 1e-12), 0, 1)
        return (passed * np.diff(self.pressures)[:, None]).sum(axis=2)


def wave_pressure(
    wave: Wave, face: Face, still_water: ArrayLike, water_unit_weight: ArrayLike
) -> WavePressure:
    """Return Goda's pressures on a wall as tall as `face`, given the depth of the sea's surface."""
    top, foot = face.depth[:, [0, -1]].T
    seabed, armour = (foot if d is None else d for d in (wave.seabed_depth, wave.armour_depth))
    wall = Wall(
        depth=np.subtract(seabed, still_water),
        base_depth=np.subtract(foot, still_water),
        armour_depth=np.subtract(armour, still_water),
        crest_height=np.subtract(still_water, top),
        width=1.0,  # Only pressures are taken, and they do not depend on it.
        berm=wave.berm,
        seabed_slope=wave.seabed_slope,
        water_unit_weight=water_unit_weight,
    )
    if wave.phase == "crest":
        crest = crest_pressures(wall, wave.height, wave.period, angle=wave.angle)
        depths = per_sample(-crest.reach, 0.0, wall.base_depth)
        pressures, toe = per_sample(0.0, crest.at_still_water, crest.at_base), crest.under_toe
    else:
        trough = trough_pressures(wall, wave.height)
        depths = per_sample(0.0, trough.full_depth, wall.base_depth)
        pressures, toe = -per_sample(0.0, trough.at_base, trough.at_base), -trough.at_base
    return WavePressure(depths + per_sample(still_water), pressures, toe)
