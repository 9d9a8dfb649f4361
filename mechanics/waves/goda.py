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

from mechanics.compiled.kernel import inner, kernel
from mechanics.compiled.records import Records, over_samples, record, records
from mechanics.quantities import Floats, checked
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
    blocks: bool = False
    """Whether wave-dissipating blocks cover it. Then λ2 is 0, and λ1 and λ3 fall with H/h."""

    def values(self) -> Records:
        """Return its checked `WallValues`."""
        checked("depth less base_depth", np.subtract(self.depth, self.base_depth), at_least=0)
        checked("depth less armour_depth", np.subtract(self.depth, self.armour_depth), at_least=0)
        checked("the wall's height", np.add(self.base_depth, self.crest_height), above=0)
        lambda_1, lambda_2, lambda_3 = self.modification
        return records(
            WallValues,
            h=checked("depth", self.depth, above=0),
            h_base=checked("base_depth, tide included,", self.base_depth, above=0),
            d=checked("armour_depth, tide included,", self.armour_depth, above=0),
            h_c=checked("crest_height", self.crest_height),
            B=checked("width", self.width, above=0),
            B_M=checked("berm", self.berm, at_least=0),
            tan_theta=checked("seabed_slope", self.seabed_slope, at_least=0),
            w=checked("water_unit_weight", self.water_unit_weight, above=0),
            lambda_1=checked("λ1", lambda_1, above=0),
            lambda_2=checked("λ2", lambda_2, at_least=0),
            lambda_3=checked("λ3", lambda_3, at_least=0),
            blocks=self.blocks,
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


@record
class WallValues:
    """One sample of a `Wall` in Goda's symbols. `h_base` is his h′, and `w` is ρg."""

    h: float
    h_base: float
    d: float
    h_c: float
    B: float
    B_M: float
    tan_theta: float
    w: float
    lambda_1: float
    lambda_2: float
    lambda_3: float
    blocks: bool


class GodaTerms(NamedTuple):
    """What all the waves of one sea state share. The depths and the crest are at its tide."""

    B: float
    w: float
    lambdas: tuple[float, float, float]
    h: float
    h_base: float
    d: float
    h_c: float
    h_b: float
    """The depth five significant heights seaward of the wall."""
    alpha_1: float
    alpha_2_per_H2: float
    """α2 over H², before its cap."""
    alpha_3: float
    alpha_I1: float
    cos_beta: float
    blocks: bool


class Pressures(NamedTuple):
    """One sample of `CrestPressures`, in Goda's symbols."""

    eta_star: float
    p1: float
    p3: float
    p4: float
    pu: float
    P: float
    M_P: float
    U: float
    P_slow: float
    alpha_star: float
    alpha_I: float


_PRESSURES = len(Pressures._fields)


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
    waves = (
        height,
        checked("period", period, above=0),
        checked("significant_height", significant, at_least=0),
        checked("angle", angle, at_least=-90, at_most=90),
    )
    return CrestPressures(*_press_each(*over_samples(wall.values(), *np.atleast_1d(*waves))).T)


@kernel
def _press_each(walls: Records, H: Floats, T: Floats, H_13: Floats, beta: Floats) -> Floats:
    answers = np.empty((len(walls), _PRESSURES))
    for each in range(len(walls)):
        terms = goda_terms(walls[each], 0.0, T[each], H_13[each], beta[each])
        for column, value in enumerate(goda_pressures(terms, H[each])):
            answers[each, column] = value
    return answers


@inner
def goda_terms(wall: WallValues, tide: float, T: float, H_13: float, beta: float) -> GodaTerms:
    """Return the coefficients that do not depend on a wave's own height.

    Parameters
    ----------
    tide
        By how much the water is higher than `wall` has it, m.
    T, H_13
        The period (s), and the significant height at the wall (m).
    beta
        Degrees between the waves' direction and the wall's normal.
    """
    h, h_base, d, h_c = wall.h + tide, wall.h_base + tide, wall.d + tide, wall.h_c - tide
    kh, tanh_kh = dispersion(h / deep_wavelength(T))
    sech2_kh = 1 - tanh_kh * tanh_kh
    h_b = breaking_depth(h, wall.tan_theta, H_13)
    alpha_1 = 0.6 + 0.5 * (kh * sech2_kh / tanh_kh) ** 2  # That is 2kh / sinh 2kh.
    alpha_2_per_H2 = (h_b - d) / (3 * h_b * d**2)
    alpha_3 = 1 - h_base / h * (1 - math.sqrt(sech2_kh))

    berm, mound = wall.B_M * kh / (2 * math.pi * h) - 0.12, 0.4 - d / h
    delta_11, delta_22 = 0.93 * berm + 0.36 * mound, 0.93 * mound - 0.36 * berm
    delta_1 = (20 if delta_11 <= 0 else 15) * delta_11
    if delta_22 <= 0:
        alpha_I1 = math.cos(4.9 * delta_22) / math.cosh(delta_1)
    else:
        alpha_I1 = 1 / math.sqrt(math.cosh(3 * delta_22)) / math.cosh(delta_1)
    cos_beta = math.cos(math.radians(beta)) if beta else 1.0
    lambdas = wall.lambda_1, wall.lambda_2, wall.lambda_3
    return GodaTerms(
        wall.B,
        wall.w,
        lambdas,
        h,
        h_base,
        d,
        h_c,
        h_b,
        alpha_1,
        alpha_2_per_H2,
        alpha_3,
        alpha_I1,
        cos_beta,
        wall.blocks,
    )


@inner
def goda_pressures(sea: GodaTerms, H: float) -> Pressures:
    """Return the pressures (kPa), forces (kN/m) and moment (kN·m/m) of a wave `H` m high."""
    d, alpha_3, cos_beta = sea.d, sea.alpha_3, sea.cos_beta
    lambda_1, lambda_2, lambda_3 = sea.lambdas
    if sea.blocks:
        covered = min(max(1.2 - 2 * H / (3 * sea.h), 0.8), 1.0)
        lambda_1, lambda_2, lambda_3 = covered * lambda_1, 0.0, covered * lambda_3
    alpha_2 = min(sea.alpha_2_per_H2 * H**2, 2 * d / H)
    alpha_I = min(H / d, 2.0) * sea.alpha_I1
    alpha_star = max(alpha_2, alpha_I)

    eta_star = 0.75 * (1 + cos_beta) * lambda_1 * H
    head = 0.5 * (1 + cos_beta) * sea.w * H
    p1_slow = sea.alpha_1 * lambda_1 * head
    p1 = p1_slow + alpha_star * lambda_2 * cos_beta**2 * head
    pu = sea.alpha_1 * alpha_3 * lambda_3 * head

    # The diagram whose p1 is one: a trapezium under the water, and another above it.
    wet = min(sea.h_base, sea.h_base + sea.h_c)  # Less than h′ if the crest is drowned.
    upper = alpha_3 + (1 - alpha_3) * wet / sea.h_base
    h_c_star = max(min(eta_star, sea.h_c), 0.0)
    alpha_4 = 1 - h_c_star / eta_star if h_c_star > 0 else upper
    above = (1 + alpha_4) * h_c_star / 2
    area = (upper + alpha_3) * wet / 2 + above
    moment = (2 * upper + alpha_3) * wet**2 / 6 + above * wet + (1 + 2 * alpha_4) * h_c_star**2 / 6
    return Pressures(
        eta_star=eta_star,
        p1=p1,
        p3=alpha_3 * p1,
        p4=alpha_4 * p1,
        pu=pu,
        P=area * p1,
        M_P=moment * p1,
        U=pu * sea.B / 2,
        P_slow=area * p1_slow,
        alpha_star=alpha_star,
        alpha_I=alpha_I,
    )
