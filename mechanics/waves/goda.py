"""Goda's pressures under a wave crest, with Takahashi's impulsive coefficient.

References
----------
Goda (2000), Random Seas and Design of Maritime Structures, chapter 4.
Takahashi, Tanimoto and Shimosako (1994), A proposal of impulsive pressure coefficient for the
design of composite breakwaters, Hydro-Port '94.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.compiled.kernel import inline, inner, kernel
from mechanics.quantities import Floats, checked, per_sample
from mechanics.waves.shoaling import breaking_depth, deep_wavelength, dispersion


@dataclass(frozen=True, kw_only=True)
class Wall:
    """An upright wall. Depths are below still water, and its crest is above it; all in m."""

    depth: ArrayLike
    """h, of the seabed."""
    base_depth: ArrayLike
    """h′, of the wall's base."""
    armour_depth: ArrayLike
    """d, of the armour in front of it."""
    crest_height: ArrayLike
    width: ArrayLike
    berm: ArrayLike = 0.0
    """Width of the mound's berm on the sea side."""
    seabed_slope: ArrayLike = 0.0
    water_unit_weight: ArrayLike = 10.1
    modification: tuple[ArrayLike, ArrayLike, ArrayLike] = (1.0, 1.0, 1.0)
    """λ1 to λ3: of the standing-wave pressure, the breaking pressure and the uplift."""

    def columns(self) -> tuple[Floats, ...]:
        """Return its checked values in the order of `Face`."""
        checked("depth less base_depth", np.subtract(self.depth, self.base_depth), at_least=0)
        checked("depth less armour_depth", np.subtract(self.depth, self.armour_depth), at_least=0)
        checked("the wall's height", np.add(self.base_depth, self.crest_height), above=0)
        return (
            checked("depth", self.depth, above=0),
            checked("base_depth, tide included,", self.base_depth, above=0),
            checked("armour_depth, tide included,", self.armour_depth, above=0),
            checked("crest_height", self.crest_height),
            checked("width", self.width, above=0),
            checked("berm", self.berm, at_least=0),
            checked("seabed_slope", self.seabed_slope, at_least=0),
            checked("water_unit_weight", self.water_unit_weight, above=0),
            checked("λ1", self.modification[0], above=0),
            checked("λ2", self.modification[1], at_least=0),
            checked("λ3", self.modification[2], at_least=0),
        )


@dataclass(frozen=True)
class CrestPressures:
    """Pressures (kPa), forces (kN/m) and moments (kN·m/m), one value per sample."""

    reach: Floats
    """η*, m: the height above still water at which the pressure would end."""
    at_still_water: Floats
    """p1."""
    at_base: Floats
    """p3."""
    at_top: Floats
    """p4, at the crest or at `reach`, whichever is lower."""
    under_toe: Floats
    """p_u: the uplift falls from this at the seaward toe to nothing at the heel."""
    force: Floats
    moment: Floats
    """Of the horizontal force, about the base."""
    uplift: Floats
    slow_force: Floats
    """The force with α* = 0."""
    breaking: Floats
    """α* = max(α2, αI)."""
    impulsive: Floats
    """αI."""


class Face(NamedTuple):
    """One sample of a `Wall`, for kernels."""

    depth: float
    base_depth: float
    armour_depth: float
    crest_height: float
    width: float
    berm: float
    seabed_slope: float
    water_weight: float
    standing_factor: float
    breaking_factor: float
    uplift_factor: float


class Exposure(NamedTuple):
    """The coefficients that all waves of one sea state share."""

    standing: float
    """α1."""
    shelter: float
    """α2 over H², before its cap."""
    base_share: float
    """α3."""
    mound_shape: float
    """αI1."""
    cos_angle: float


class Crest(NamedTuple):
    """One sample of `CrestPressures`, for kernels."""

    reach: float
    at_still_water: float
    at_base: float
    at_top: float
    under_toe: float
    force: float
    moment: float
    uplift: float
    slow_force: float
    breaking: float
    impulsive: float


def crest_pressures(
    wall: Wall,
    height: ArrayLike,
    period: ArrayLike,
    *,
    significant_height: ArrayLike | None = None,
    angle: ArrayLike = 0.0,
) -> CrestPressures:
    """Return the pressures of a wave of `height` at the wall.

    Parameters
    ----------
    significant_height
        Only places the breaking depth; `height` / 1.8 if absent.
    angle
        Degrees between the waves' direction and the wall's normal.
    """
    height = checked("height", height, at_least=0)
    significant = height / 1.8 if significant_height is None else significant_height
    table = per_sample(
        *wall.columns(),
        height,
        checked("period", period, above=0),
        checked("significant_height", significant, at_least=0),
        checked("angle", angle, at_least=-90, at_most=90),
    )
    return CrestPressures(*_press_each(table).T)


@kernel
def _press_each(table: Floats) -> Floats:
    answers = np.empty((len(table), 11))
    for sample in range(len(table)):
        row = table[sample]
        face = face_at(row, 0.0)
        pressures = crest(face, exposure(face, row[12], row[13], row[14]), row[11])
        for column in range(len(pressures)):
            answers[sample, column] = pressures[column]
    return answers


@inline
def face_at(row: Floats, tide: float) -> Face:
    """Return the wall whose `Wall.columns` begin `row`, with the water higher by `tide`."""
    depths = row[0] + tide, row[1] + tide, row[2] + tide, row[3] - tide
    return Face(*depths, row[4], row[5], row[6], row[7], row[8], row[9], row[10])


@inner
def exposure(face: Face, period: float, significant_height: float, angle: float) -> Exposure:
    """Return the coefficients that do not depend on a wave's own height."""
    kh, tanh = dispersion(face.depth / deep_wavelength(period))
    sech_squared = 1 - tanh * tanh
    seaward = breaking_depth(face.depth, face.seabed_slope, significant_height)
    across = face.berm * kh / (2 * math.pi * face.depth) - 0.12
    up = 0.4 - face.armour_depth / face.depth
    first, second = 0.93 * across + 0.36 * up, 0.93 * up - 0.36 * across
    shape = math.cos(4.9 * second) if second <= 0 else 1 / math.sqrt(math.cosh(3 * second))
    return Exposure(
        0.6 + 0.5 * (kh * sech_squared / tanh) ** 2,
        (seaward - face.armour_depth) / (3 * seaward * face.armour_depth**2),
        1 - face.base_depth / face.depth * (1 - math.sqrt(sech_squared)),
        shape / math.cosh((20 if first <= 0 else 15) * first),
        math.cos(math.radians(angle)),
    )


@inner
def crest(face: Face, sea: Exposure, height: float) -> Crest:
    """Return the pressures of one wave."""
    impulsive = min(height / face.armour_depth, 2.0) * sea.mound_shape
    breaking = max(min(sea.shelter * height**2, 2 * face.armour_depth / height), impulsive)
    head = 0.5 * (1 + sea.cos_angle) * face.water_weight * height
    slow = sea.standing * face.standing_factor * head
    peak = slow + breaking * face.breaking_factor * sea.cos_angle**2 * head
    reach = 0.75 * (1 + sea.cos_angle) * face.standing_factor * height
    top, area, moment = _diagram(face, sea.base_share, reach)
    toe = sea.standing * sea.base_share * face.uplift_factor * head
    pressures = reach, peak, sea.base_share * peak, top * peak, toe
    forces = area * peak, moment * peak, toe * face.width / 2, area * slow
    return Crest(*pressures, *forces, breaking, impulsive)


@inline
def _diagram(face: Face, base_share: float, reach: float) -> tuple[float, float, float]:
    """Return the top ordinate, area and moment of the pressure diagram whose p1 is one."""
    wet = min(face.base_depth, face.base_depth + face.crest_height)  # Less if the crest is drowned.
    upper = base_share + (1 - base_share) * wet / face.base_depth
    dry = max(min(reach, face.crest_height), 0.0)
    top = 1 - dry / reach if dry > 0 else upper
    above = (1 + top) * dry / 2
    moment = (2 * upper + base_share) * wet**2 / 6 + above * wet + (1 + 2 * top) * dry**2 / 6
    return top, (upper + base_share) * wet / 2 + above, moment
