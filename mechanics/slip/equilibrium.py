"""The safety factor of slices whose strengths or forces depend on it."""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, pasted, small_part
from mechanics.compiled.lanes import LANES, eight, one
from mechanics.compiled.records import Records
from mechanics.slip.forces import add_members, take_members_off
from mechanics.slip.methods.interslice import balanced_factor
from mechanics.slip.methods.simplified import (
    factor_below,
    janbu_drive,
    moment_drive,
    ordinary_factor,
    restore_widths,
)
from mechanics.slip.oriented import (
    JANBU,
    JANBU_CORRECTED,
    MORGENSTERN_PRICE,
    ORDINARY,
    SPENCER,
    OrientedSection,
)
from mechanics.slip.slices import Arc, Panel
from mechanics.slip.soil_state import is_curved
from mechanics.slip.strength import set_tangent, uplift, weaken_if_lifted

_MOST_ROUNDS, _ROUGH, _CLOSE, _ENOUGH = 50, 1e-2, 1e-8, 1e-4
_STEEPEST = 100.0


class Slices(NamedTuple):
    """What is known of the slices in a section's panels."""

    number: int
    arc: Arc
    """With an infinite radius for a polyline."""
    chord_slope: float
    lifted: bool
    """Whether part of the arc runs along the firm stratum."""
    pulled: bool
    passive: bool
    """Whether any member has a force, and whether any such force is divided by F."""


@small_part
def simplified_factor(
    panels: Records, count: int, method: int, radius: float, guess: float, ceiling: float
) -> float:
    """Return F with no interslice shear: by the method, or else by Bishop's or Janbu's.

    Above the `ceiling` it may be only an estimate.
    """
    by_forces = radius == np.inf or JANBU <= method <= JANBU_CORRECTED
    drive = janbu_drive(panels, count) if by_forces else moment_drive(panels, count, radius)
    if method == ORDINARY and not by_forces:
        return ordinary_factor(panels, count, drive)
    F = factor_below(panels, count, drive, guess if guess < np.inf else 1.0, ceiling)
    if by_forces:
        restore_widths(panels, count)
    return F


@pasted
def settled_factor(section: OrientedSection, slices: Slices, curved: bool) -> tuple[float, float]:
    """Return F and λ, solving again until tangents and passive forces agree with them.

    The slices are left without the members' forces, and with the interslice shear of their soil.
    F is NaN if it does not settle.
    """
    panels, count, settling = section.panels, slices.number, curved or slices.passive
    F, ratio, earlier, earlier_gap, gap = 1.3, 0.0, np.nan, np.nan, np.inf
    waiting, inclined = section.method >= SPENCER, False  # λ is sought once F is roughly known.
    for at in range(0, count, LANES):
        eight(panels, at).dX = 0.0
    for _ in range(_MOST_ROUNDS):
        if curved:
            _set_tangents(section, count, F, 1.0 if inclined and ratio == 0 else ratio)
        if slices.pulled:
            add_members(section, count, F)
        if inclined:
            start = ratio / 0.7 if ratio else slices.chord_slope
            half_sine = section.method == MORGENSTERN_PRICE
            found, ratio = balanced_factor(panels, count, half_sine, F, start)
        else:
            found = _about_the_centre(section, slices, F)
        lost = inclined and np.isnan(ratio)
        if slices.pulled:
            take_members_off(section, count, found, ratio if inclined and not lost else 0.0)
        if lost:
            inclined, earlier = False, np.nan
            for at in range(0, count, LANES):
                eight(panels, at).dX = 0.0
            continue
        if not 1e-9 < found < np.inf:
            return found, ratio
        gap = found - F if settling else 0.0
        if waiting and abs(gap) < _ROUGH * found:
            F, earlier, waiting, inclined = found, np.nan, False, True
            continue
        if abs(gap) < _CLOSE * found:
            return found, ratio
        secant = F - gap * (F - earlier) / (gap - earlier_gap)
        earlier, earlier_gap = F, gap
        F = secant if abs(secant - found) < abs(gap) and secant > 0 else found
    return (F if abs(gap) < _ENOUGH * F else np.nan), ratio


@small_part
def _about_the_centre(section: OrientedSection, slices: Slices, guess: float) -> float:
    """Return the simplified factor, with each base's own lever where a circle is composite."""
    panels, arc, method = section.panels, slices.arc, section.method
    levered = slices.lifted and not JANBU <= method <= JANBU_CORRECTED
    if levered:
        _lever(panels, slices.number, arc, method == ORDINARY, False)
    F = simplified_factor(panels, slices.number, method, arc.radius, guess, np.inf)
    if levered:
        _lever(panels, slices.number, arc, method == ORDINARY, True)
    return F


@part
def _lever(panels: Records, count: int, arc: Arc, ordinary: bool, undo: bool) -> None:
    """Scale each slice by its lever over the radius, which is 1 on the arc itself.

    In Bishop's method all that a slice leaves unbalanced is horizontal, and acts at its base. In
    the ordinary method it acts along the base.
    """
    for at in range(0, count, LANES):
        s = eight(panels, at)
        lever = (arc.y - s.y) / s.cos_alpha
        if ordinary:
            lever = (arc.x - s.x) * s.sin_alpha + (arc.y - s.y) * s.cos_alpha
        scale = arc.radius / lever if undo else lever / arc.radius
        s.b, s.W, s.H, s.kW = s.b * scale, s.W * scale, s.H * scale, s.kW * scale


@small_part
def base_load(s: Panel, method: int, F: float) -> tuple[float, float]:
    """Return w and k of a slice's equilibrium, σ′ + k τ = w, where τ is its strength."""
    if method == ORDINARY:
        N = max((s.W - s.u * s.b) * s.cos_alpha - s.kW * s.sin_alpha, 0.0)
        return N * s.cos_alpha / s.b, 0.0
    return (max(s.W - s.u * s.b, 0.0) - s.dX) / s.b, s.sin_alpha / (s.cos_alpha * F)


@small_part
def _set_tangents(section: OrientedSection, count: int, F: float, ratio: float) -> None:
    built, lam = section.built, ratio if ratio > 0 else 0.0
    for at in range(count):
        s = one(section.panels, at)
        law = built.traits[section.cells.table[s.cell].layer].law
        if is_curved(law):
            w, k = base_load(s, section.method, F)
            rise, steepest = lam * s.cos_alpha - s.sin_alpha, _STEEPEST
            if rise > 0 and section.method != ORDINARY:  # Keep m_α above 0.3 of that for φ = 0.
                steepest = 0.7 * F * max(s.cos_alpha + lam * s.sin_alpha, 0.1) / rise
            w += uplift(s, section.method)
            set_tangent(s, one(built.bases, at), law, w, k, min(steepest, _STEEPEST))
            weaken_if_lifted(s, section.method)
