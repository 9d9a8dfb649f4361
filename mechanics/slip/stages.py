"""The safety factor of a surface in a slope as it is built: in one stage, or a drawdown's three.

References
----------
Duncan, Wright and Wong (1990), Slope stability during rapid drawdown, H. Bolton Seed Memorial
Symposium.
"""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.compiled.lanes import LANES, eight, one
from mechanics.compiled.references import by_reference
from mechanics.slip.built import AFTER, BEFORE, RATIO, Built
from mechanics.slip.crossings import cut_members
from mechanics.slip.equilibrium import Slices, base_load, settled_factor
from mechanics.slip.forces import add_forces, add_tractions, add_vertical_inertia, clear_forces
from mechanics.slip.grids import value_on
from mechanics.slip.oriented import OrientedSection, floor_at
from mechanics.slip.slices import Arc, Panel, Point
from mechanics.slip.soil_state import keep_out_of_base, refill, set_soil, take_weaker_sides
from mechanics.slip.strength import drawdown_strength, weaken_if_lifted

_CONSOLIDATED, _UNDRAINED, _DRAINED = range(3)


class Outcome(NamedTuple):
    """What `solve_built` found."""

    solved: bool
    """False for a plain slope, which it leaves alone."""
    factor: float
    ratio: float
    sag: float
    """Of a composite arc, its greatest distance from its chord over the chord's length; or 0."""


@part
def solve_built(
    section: OrientedSection,
    built: Built | None,
    corners: int,
    count: int,
    arc: Arc,
    ends: tuple[Point, Point],
    cracked: bool,
) -> Outcome:
    """Solve `count` slices that have just been cut. The arc's radius is infinite for a polyline."""
    if built is None:
        return Outcome(False, np.nan, 0.0, 0.0)
    rules, circular, (rear, front) = built.rules[built.sample], arc.radius < np.inf, ends
    lifted, sag = keep_out_of_base(section, count, circular) if rules.firm else 0, 0.0
    if lifted < 0:
        return Outcome(True, np.inf, 0.0, 0.0)
    if lifted:
        rear = rear[0], max(rear[1], floor_at(section, rear[0] + 1e-9))
        front = front[0], max(front[1], floor_at(section, front[0] - 1e-9))
        sag = _sag(section, count, rear, front)
    if not circular and (rules.lawful or rules.watered):
        take_weaker_sides(section, count)
    pulled = passive = curved = False
    if built.members.shape[1]:
        pulled, passive = cut_members(section, corners, count, arc, lifted > 0)
    fall = (rear[1] - front[1]) / (front[0] - rear[0])
    slices, F, ratio = Slices(count, arc, fall, lifted > 0, pulled, passive), np.nan, 0.0
    for stage in range(3 if rules.drawdown else 1):
        if stage < _DRAINED:
            now = by_reference(_in_stage(section, stage)) if rules.drawdown else section
            for at in range(0, count if stage else 0, LANES):
                s = eight(section.panels, at)
                refill(section.cells, s, s.cell)
            clear_forces(now, count)
            curved = set_soil(now, 0, count, AFTER if stage else BEFORE)
            if rules.k_v != 0 and (stage == _UNDRAINED or not rules.drawdown):
                add_vertical_inertia(now, count, rules.k_v)
            add_forces(now, count, rear, front, cracked)
            if rules.leaning:
                add_tractions(now, count, rear)
            for at in range(count if rules.watered else 0):
                weaken_if_lifted(one(section.panels, at), section.method)
        if stage > _CONSOLIDATED and not _set_strengths(section, count, stage, F):
            break
        F, ratio = settled_factor(section, slices, curved)
        if rules.drawdown and stage == _CONSOLIDATED:
            rules.F_before = F
            _consolidate(section, count, F)
        elif stage == _UNDRAINED:
            rules.F_undrained = F
        if np.isnan(F) or (stage == _UNDRAINED and not 1e-9 < F < np.inf):
            break
    return Outcome(True, F, ratio, sag)


@small_part
def _in_stage(section: OrientedSection, stage: int) -> OrientedSection:
    """Return the section with a stage's water. The soil consolidates with no earthquake."""
    return OrientedSection(
        section.cells,
        section.tops,
        section.built.lines[AFTER if stage else BEFORE],
        section.ground,
        section.grids,
        section.soils,
        section.loads,
        section.nodes,
        section.points,
        section.panels,
        section.base,
        section.method,
        section.k if stage else 0.0,
        section.gamma_w,
        section.crack_depth,
        section.crack_water,
        section.wetted or stage > _CONSOLIDATED,
        section.loaded,
        section.built,
        section.overhang,
    )


@small_part
def _stresses(s: Panel, method: int, F: float) -> tuple[float, float]:
    """Return the effective normal stress on a base and the shear that it mobilises, kPa."""
    w, k = base_load(s, method, F)
    strength = (s.c + w * s.tan_phi) / max(1 + k * s.tan_phi, 1e-6)
    return w - k * strength, strength / F


@part
def _consolidate(section: OrientedSection, count: int, F: float) -> None:
    """Keep each base's undrained strength, from its stresses before the drawdown."""
    built, nodes = section.built, section.nodes
    for at in range(count):
        s, base = one(section.panels, at), one(built.bases, at)
        layer, base.s_u = section.cells.table[s.cell].layer, s.c
        trait, law = built.traits[layer], built.laws[built.sample, layer]
        if trait.undrained:
            sigma, tau = _stresses(s, section.method, max(F, 1e-9))
            d = value_on(trait.grids.d, nodes, s.x, s.y, law.d)
            tan_psi = value_on(trait.grids.tan_psi, nodes, s.x, s.y, law.tan_psi)
            base.s_u = drawdown_strength(sigma, tau, s.c, s.tan_phi, d, tan_psi)


@part
def _set_strengths(section: OrientedSection, count: int, stage: int, F: float) -> bool:
    """Give bases their undrained strengths; or at the last stage, drained ones that are lower.

    Return whether there is anything to solve. `F` is that of the stage before.
    """
    built, changed = section.built, stage == _UNDRAINED
    for at in range(count):
        s, base = one(section.panels, at), one(built.bases, at)
        trait = built.traits[section.cells.table[s.cell].layer]
        if stage == _UNDRAINED and (trait.undrained or trait.law == RATIO):
            base.c_drained, base.tan_phi_drained = s.c, s.tan_phi
            s.c, s.tan_phi = base.s_u, 0.0
        elif trait.undrained:
            sigma, _ = _stresses(s, section.method, F)
            if base.c_drained + sigma * base.tan_phi_drained < s.c:
                s.c, s.tan_phi, changed = base.c_drained, base.tan_phi_drained, True
    return changed


@small_part
def _sag(section: OrientedSection, count: int, rear: Point, front: Point) -> float:
    run, rise, sag = front[0] - rear[0], front[1] - rear[1], 1e-300
    for at in range(count):
        s = one(section.panels, at)
        sag = max(sag, ((s.x - rear[0]) * rise - (s.y - rear[1]) * run) / (run * run + rise * rise))
    return sag
