"""What one storm does to a caisson and its mound, from its highest wave down."""

import math
from typing import NamedTuple

import numpy as np

from mechanics.bearing.footing import Subsoil
from mechanics.bearing.rotation import fill_mass
from mechanics.bearing.search import Effort, at_the_edge, search_afresh, search_again, state_arc
from mechanics.breakwater.critical_circles import (
    Circles,
    Traced,
    clear_factor,
    fill_masses,
    node_factor,
    steady_strip,
    top_level,
    trace_nodes,
    wave_settlement,
)
from mechanics.breakwater.loads import (
    Body,
    Peak,
    SeaAtWall,
    buoyant,
    load_at_level,
    tipping,
    wave_peak,
)
from mechanics.breakwater.sea import CAPPED, RANDOM
from mechanics.breakwater.sliding import grip, sliding, sliding_onset
from mechanics.compiled.kernel import part, pasted, small_part
from mechanics.compiled.records import Records, record
from mechanics.quantities import Floats
from mechanics.waves.goda import WallValues, goda_terms
from mechanics.waves.random_breaking import Limit, broken_height
from mechanics.waves.rayleigh import next_lower, rayleigh_height
from mechanics.waves.shoaling import breaking_height

_CAP_RULES = math.sqrt(math.log(50) / 2)
"""The height, over H1/3, that one Rayleigh wave in fifty exceeds."""


@record
class Blow:
    """What one storm did by itself, by the names of a `Movement`."""

    met: bool
    sunk: float
    """By how much earlier storms had lowered the caisson, m."""
    settlement: float
    sliding: float
    largest_slide: float
    limit_settlement: float
    yielding_waves: float
    bearing_factor: float
    """The lowest so far, if the storms are taken in order."""
    sliding_factor: float
    overturning_factor: float
    horizontal_force: float
    uplift: float
    strip_width: float
    """Not positive if the resultant left the base."""


@record
class Answer:
    """One sample of a `Movement`, which describes these."""

    total: Blow
    """Of all the storms so far."""
    worst_storm: int
    worst_height: float
    centre_x: float
    centre_y: float
    circle_radius: float
    arc_start: float
    arc_end: float
    overturned: bool
    unstable: bool
    afloat: bool
    search_at_edge: bool
    off_the_mound: bool
    allowance_on_clay: bool
    ruled_by_breaking: bool
    stood: int
    """If `unstable`: after so many storms."""
    steady: float
    """The strip from which F is known to rise as the load falls, m."""
    nodes: int
    """How many of the nodes of the `Circles` hold a search of this life."""


class Rules(NamedTuple):
    """What becomes of a storm's damage."""

    feeds_back: bool
    repaired: bool
    in_order: bool
    """Whether the storms are taken as they come, which is slower."""


class Sample(NamedTuple):
    """What is given for one life."""

    body: Body
    wall: WallValues
    seas: Records
    seed: np.uint64
    effort: Effort
    rules: Rules
    heights: Floats
    """The table of broken waves."""
    blows: Records
    """To be filled, one for each of the `seas`."""


class Scratch(NamedTuple):
    """Arrays that every sample uses in turn."""

    circles: Circles
    history: Records
    strips: Floats
    """Under each storm's highest wave; infinite once the storm has been dealt with."""


class Storm(NamedTuple):
    """One of a sample's sea states."""

    number: int
    sea: SeaAtWall
    H_b: float
    """Goda's breaking height where it caps the waves, m."""


@pasted
def storm_at(sample: Sample, number: int) -> Storm:
    """Return one of a sample's sea states."""
    state, wall = sample.seas[number], sample.wall
    goda = goda_terms(wall, state.tide, state.period, state.H_13, state.beta)
    W, M_W = buoyant(sample.body, goda.h_base)
    sea = SeaAtWall(sample.body, goda, state.period, W, M_W)
    if state.y1 != CAPPED:
        return Storm(number, sea, np.inf)
    return Storm(number, sea, breaking_height(state.period, goda.h_b, wall.tan_theta))


@part
def next_waves(sample: Sample, storm: Storm, rank: int, level: float) -> tuple[float, int, float]:
    """Return the height of wave `rank`, how many it stands for, and the `level` for the next."""
    state = sample.seas[storm.number]
    if state.H != RANDOM:
        return state.H, int(state.waves), level
    level = next_lower(sample.seed, storm.number, rank, state.waves, level)
    H = rayleigh_height(level, state.H_shoaled)
    if state.y1 == CAPPED:
        return min(H, storm.H_b), 1, level
    return broken_height(sample.heights, Limit(state.H_shoaled, state.y1, state.cov), H), 1, level


@part
def survey(sample: Sample, storm: Storm, answer: Answer) -> None:
    """Take all that needs no circle: the highest wave's factors, and the sliding."""
    sea, body, B, blow = storm.sea, sample.body, sample.body.footing.B, sample.blows[storm.number]
    peak = wave_peak(sea, next_waves(sample, storm, 0, 0.0)[0])
    load, M_U = load_at_level(sea, peak, 1.0), peak.U * B * body.uplift_arm
    blow.met, blow.horizontal_force, blow.uplift, blow.strip_width = (
        True,
        peak.P,
        peak.U,
        load.strip,
    )
    answer.total.strip_width = min(answer.total.strip_width, max(load.strip, 0.0))
    if answer.total.horizontal_force < peak.P:
        answer.total.horizontal_force, answer.total.uplift = peak.P, peak.U
    held, holding = max(grip(body, load.V), 0.0), max(sea.M_W - M_U, 0.0)
    blow.sliding_factor, blow.overturning_factor = held / peak.P, holding / (peak.P * peak.arm)
    answer.total.sliding_factor = min(answer.total.sliding_factor, blow.sliding_factor)
    answer.total.overturning_factor = min(answer.total.overturning_factor, blow.overturning_factor)
    if not 0 < sea.M_W < sea.W * B:
        answer.afloat = True
    elif held < peak.P and answer.total.sliding < body.edge:
        _slide(sample, storm, blow)
        earlier = 0.0 if sample.rules.repaired else answer.total.sliding
        answer.total.sliding = max(answer.total.sliding, earlier + blow.sliding)
        answer.total.largest_slide = max(answer.total.largest_slide, blow.largest_slide)


@part
def _slide(sample: Sample, storm: Storm, blow: Blow) -> None:
    slid = each = level = 0.0
    rank, last = 0, math.nan
    while rank < sample.seas[storm.number].waves:
        H, count, level = next_waves(sample, storm, rank, level)
        if last != H:  # Waves cut off by breaking are all alike.
            peak = wave_peak(storm.sea, H)
            if sliding_onset(storm.sea, peak.P, peak.U) >= 1:
                break
            each = sliding(storm.sea, H, sample.effort.resolution)
            blow.largest_slide = max(blow.largest_slide, each)
        slid, rank, last = slid + count * each, rank + count, H
    blow.sliding = slid


@part
def strike(
    sample: Sample,
    storm: Storm,
    ground: Subsoil,
    scratch: Scratch,
    answer: Answer,
    afresh: bool,
    settles: bool,
) -> float:
    """Put a storm's waves on the mound, and return F under the highest.

    Parameters
    ----------
    afresh
        Whether to search without regard to the circles of the last storm.
    settles
        Whether the caisson still stands in this storm, so that its waves are followed.
    """
    circles, blow, total = scratch.circles, sample.blows[storm.number], answer.total
    peak = wave_peak(storm.sea, next_waves(sample, storm, 0, 0.0)[0])
    F = _search_peak(sample, storm, peak, ground, circles, answer, afresh)
    if clear_factor(sample.body.footing, sample.effort, blow.strip_width, answer.steady) > F:
        traced = _trace(sample, storm.sea, peak, ground, circles, answer)
        blow.limit_settlement = traced.S_L
        if traced.masses > 1 and settles and not answer.unstable:
            _settle(sample, storm, ground, scratch, traced, blow)
            total.yielding_waves += blow.yielding_waves
            if sample.rules.repaired:
                total.settlement = max(total.settlement, min(blow.settlement, traced.S_L))
            else:
                total.settlement += blow.settlement
    return F


@small_part
def matters(sample: Sample, answer: Answer, strip: float) -> float:
    """Return the F under a strip below which its storm may turn the mound, or be the worst."""
    clear = clear_factor(sample.body.footing, sample.effort, strip, answer.steady)
    return max(clear, answer.total.bearing_factor)


@pasted
def _search_peak(
    sample: Sample,
    storm: Storm,
    peak: Peak,
    ground: Subsoil,
    circles: Circles,
    answer: Answer,
    first: bool,
) -> float:
    """Search under a storm's highest wave as node 0, note it if it is the worst, and return F."""
    body, effort = sample.body, sample.effort
    level = circles.levels[0] = top_level(storm.sea, peak)
    load, state = load_at_level(storm.sea, peak, level), circles.states[0]
    if first:
        patch = search_afresh(ground, load, state, effort)
    else:
        ceiling = matters(sample, answer, load.strip)
        patch = search_again(ground, load, state, effort, ceiling)
    F = state[patch].factor if level == 1 else 0.0
    if answer.total.bearing_factor > F:
        answer.total.bearing_factor = F
        answer.worst_storm, answer.worst_height = storm.number, peak.H
        answer.overturned, answer.search_at_edge = level < 1, at_the_edge(ground, state, patch)
        arc, sea = state_arc(ground, load.strip, state, patch), sample.seas[storm.number]
        answer.centre_x, answer.centre_y, answer.circle_radius = arc.x, arc.y, arc.radius
        answer.arc_start, answer.arc_end = arc.start, arc.end
        answer.ruled_by_breaking = storm.H_b < _CAP_RULES * sea.H_shoaled and sea.H == RANDOM
    if body.footing.F_star < 1 and body.clay_depth < np.inf:
        for each in range(len(state)):
            arc = state_arc(ground, load.strip, state, each)
            depth = arc.radius - arc.y if arc.x < arc.end else 1e-3
            fails = state[each].factor < 1 and state[each].tried == load.strip
            if fails and depth > body.clay_depth + 1e-4:
                answer.allowance_on_clay = True
    return state[patch].factor


@pasted
def _trace(
    sample: Sample, sea: SeaAtWall, peak: Peak, ground: Subsoil, circles: Circles, answer: Answer
) -> Traced:
    """Trace a storm's circles, and note their limit and whether the mound yields with no wave."""
    F_star = sample.body.footing.F_star
    nodes = trace_nodes(ground, sea, peak, circles, sample.effort, answer.steady, answer.nodes)
    answer.nodes = max(answer.nodes, nodes)
    answer.steady = steady_strip(sea, peak, circles, nodes, answer.steady)
    traced = fill_masses(ground, sea, peak, circles, nodes)
    answer.total.limit_settlement = max(answer.total.limit_settlement, traced.S_L)
    answer.unstable = answer.unstable or node_factor(circles, nodes - 1) < F_star
    for node in range(nodes):  # A mound that yields on the way to the peak shows it in its F.
        if node_factor(circles, node) < F_star <= answer.total.bearing_factor:
            answer.total.bearing_factor = node_factor(circles, node)
    return traced


@pasted
def _settle(
    sample: Sample, storm: Storm, ground: Subsoil, scratch: Scratch, traced: Traced, blow: Blow
) -> None:
    """Add the settlement of each of a storm's waves that makes the mound yield."""
    sea, resolution = storm.sea, sample.effort.resolution
    each = level = highest = 0.0
    rank, last = 0, math.nan
    while rank < sample.seas[storm.number].waves:
        H, count, level = next_waves(sample, storm, rank, level)
        if last != H:
            peak = wave_peak(sea, H)
            highest = max(highest, tipping(sea, peak))
            share = tipping(sea, peak) / highest
            if share < 0.99 * traced.onset:
                break
            each = wave_settlement(
                ground, sea, peak, share, scratch.circles, traced, resolution, scratch.history
            )
        blow.settlement += count * each
        blow.yielding_waves += count if each > 0 else 0
        rank, last = rank + count, H


@part
def still_water(
    sample: Sample, sea: SeaAtWall, ground: Subsoil, circles: Circles, answer: Answer
) -> None:
    """Try the caisson's weight alone. It lasts, so it gets no allowance from an F* below 1."""
    footing, total = sample.body.footing, answer.total
    needed = max(footing.F_star, 1.0)
    load, state = load_at_level(sea, Peak(0.0, 0.0, 0.0, 0.0), 0.0), circles.states[0]
    if state[search_again(ground, load, state, sample.effort, 0.0)].factor < 1.5 * needed:
        patch = search_afresh(ground, load, state, sample.effort)
        if state[patch].factor < needed:
            arc = state_arc(ground, load.strip, state, patch)
            fill_mass(ground, footing, arc, 0.0, circles.masses[0], circles.pieces[0])
            answer.unstable = True
            total.limit_settlement = max(total.limit_settlement, circles.masses[0].S_L)
            total.bearing_factor = min(total.bearing_factor, state[patch].factor)
