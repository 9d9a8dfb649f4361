"""The circles that are critical between first yield and a storm's highest wave, and their turning.

The load steps down from the peak, each search starting from the last. Between two of these nodes a
circle is interpolated within its patch. A storm's lower waves follow nearly the same path of loads,
so all of them use these same circles.
"""

from typing import NamedTuple

import numpy as np

from mechanics.bearing.footing import Footing, Subsoil
from mechanics.bearing.patches import patch_arc, patch_count
from mechanics.bearing.rotation import ArcPiece, RotatingMass, excess_moment, fill_mass, settlement
from mechanics.bearing.search import Effort, Lowest, look_around, lowest_patch, search_again
from mechanics.breakwater.loads import (
    Peak,
    SeaAtWall,
    base_load,
    load_at_level,
    tipping,
    wave_pulse,
)
from mechanics.compiled.kernel import kernel, part, small_part
from mechanics.compiled.records import Records
from mechanics.newmark.integrator import advance, coasting
from mechanics.quantities import Floats
from mechanics.slip.slices import Arc
from mechanics.waves.pulse import instant_after

_NODES = 64
_NARROWEST = 0.002
"""The strip, in widths, at which the circles of an overturning wave begin."""
_STEADY = 0.15
"""The relative rise of F, for each width that the strip gains, which no other storm reverses."""


class Circles(NamedTuple):
    """Room for one storm's critical circles."""

    levels: Floats
    """Of the nodes, as falling shares of the highest wave's peak."""
    states: Records
    """Each node's search."""
    masses: Records
    """Of `RotatingMass`. The first is spare, for a wave's own peak; the others fall in level."""
    pieces: Records
    """Those of each mass."""
    settled: Floats
    """By each mass under the last wave that was tried on it, m. A lower wave settles less."""


class Traced(NamedTuple):
    """How much of the `Circles` is filled."""

    nodes: int
    masses: int
    onset: float
    """The level of first yield."""
    S_L: float
    """The largest of any mass."""


@kernel
def empty_circles(depths: Floats, resolution: int) -> Circles:
    """Return room for the circles in ground with so many boundaries."""
    nodes = _NODES * resolution
    states, masses = np.zeros((nodes, patch_count(depths)), Lowest), 6 * nodes + 1
    pieces = np.zeros((masses, 2 * len(depths) + 1), ArcPiece)
    return Circles(
        np.zeros(nodes), states, np.zeros(masses, RotatingMass), pieces, np.zeros(masses)
    )


@small_part
def top_level(sea: SeaAtWall, peak: Peak) -> float:
    """Return 1, or the level just short of overturning if the peak is beyond that."""
    if load_at_level(sea, peak, 1.0).strip > 0:
        return 1.0
    half = _NARROWEST * sea.body.footing.B / 2
    level = (sea.M_W - half * sea.W) / (tipping(sea, peak) - half * peak.U)
    return max(min(level, (1 - _NARROWEST) * sea.W / peak.U), 0.0)


@part
def trace_nodes(
    ground: Subsoil,
    sea: SeaAtWall,
    peak: Peak,
    circles: Circles,
    effort: Effort,
    steady: float,
    earlier: int,
) -> int:
    """Step down from node 0, already searched, until F is clear of F* or the load is gone.

    A step widens the strip by a twentieth of the base, or by less. Returns the number of nodes.

    Parameters
    ----------
    steady
        As for `clear_factor`.
    earlier
        How many nodes still hold searches of this life's earlier storms. A search starts from the
        one in its place, if that had a nearer strip than the node above.
    """
    levels, states, footing, node = circles.levels, circles.states, sea.body.footing, 0
    load = load_at_level(sea, peak, levels[0])
    while levels[node] > 0 and node_factor(circles, node) < clear_factor(
        footing, effort, load.strip, steady
    ):
        widening = min(0.05 * footing.B, max(0.4 * load.strip, 0.01 * footing.B))
        rate = abs(2 * tipping(sea, peak) - load.strip * peak.U) / load.V
        step = min(widening / rate, 0.15) / effort.resolution
        node += 1
        for share in (1.0, 0.5, 0.25):  # Close in on a jump of the circle, where S can be largest.
            level = max(levels[node - 1] - share * step, 0.0)
            levels[node] = level if node + 1 < len(levels) else 0.0
            load = load_at_level(sea, peak, levels[node])
            if node >= earlier or _gap(states[node], load.strip) > _gap(
                states[node - 1], load.strip
            ):
                for patch in range(states.shape[1]):
                    states[node, patch] = states[node - 1, patch]
            if node % effort.afresh == 0:
                look_around(ground, load, states[node], effort)
            search_again(ground, load, states[node], effort, np.inf)
            if not _jumps(states[node - 1], states[node]):
                break
    return node + 1


@small_part
def _gap(state: Records, strip: float) -> float:
    """Return how far a strip is from that of a search, m."""
    return abs(state[lowest_patch(state)].tried - strip)


@small_part
def clear_factor(footing: Footing, effort: Effort, strip: float, steady: float) -> float:
    """Return the F under a strip above which no lower load makes the mound yield.

    It is F* itself from the `steady` strip on, where F is known to rise as the load falls.
    """
    return footing.F_star * (1.0 if steady <= strip < footing.B else effort.clearance)


@small_part
def steady_strip(sea: SeaAtWall, peak: Peak, circles: Circles, nodes: int, known: float) -> float:
    """Return the strip from which F rises steadily, by these nodes and what was `known` before."""
    wider = load_at_level(sea, peak, circles.levels[nodes - 1]).strip
    for node in range(nodes - 1, 0, -1):
        strip = load_at_level(sea, peak, circles.levels[node - 1]).strip
        rise = node_factor(circles, node) / node_factor(circles, node - 1) - 1
        if not rise > _STEADY * (wider - strip) / sea.body.footing.B:
            return wider if node < nodes - 1 else np.inf
        wider = strip
    return min(wider, known) if nodes > 1 else known


@small_part
def _jumps(here: Records, there: Records) -> bool:
    """Return whether another patch takes over, with a circle that is not on the edge of both."""
    upper, lower = lowest_patch(here), lowest_patch(there)
    before = here[lower].factor - here[upper].factor
    return min(before, there[upper].factor - there[lower].factor) > 1e-4 * here[upper].factor


@small_part
def node_factor(circles: Circles, node: int) -> float:
    """Return the critical F at a node."""
    return circles.states[node, lowest_patch(circles.states[node])].factor


@part
def fill_masses(
    ground: Subsoil, sea: SeaAtWall, peak: Peak, circles: Circles, nodes: int
) -> Traced:
    """Fill masses wherever F < F*: at and between nodes, and on both sides of a change of patch."""
    footing, levels = sea.body.footing, circles.levels
    count, S_L, level = 1, 0.0, np.inf
    for node in range(max(nodes - 1, 1)):
        upper, lower, change = _change_of_patch(circles, node, min(node + 1, nodes - 1))
        for patch, first, last in ((upper, 0.0, min(change, 1.0)), (lower, change, 1.0)):
            last = last if nodes > 1 else 0.0
            first, last = _yielding_part(circles, node, patch, first, last, footing.F_star)
            joined = count > 1 and first == 0 and level == levels[node]
            for step in range(int(joined), 3 if first <= last else 0):
                share = first + (last - first) * step / 2
                level = levels[node] * (1 - share) + levels[node + 1] * share
                strip = load_at_level(sea, peak, level).strip
                arc = _arc_between(ground, strip, circles, node, share, patch)
                fill_mass(ground, footing, arc, level, circles.masses[count], circles.pieces[count])
                circles.settled[count] = np.inf
                S_L, count = max(S_L, circles.masses[count].S_L), count + 1
    return Traced(nodes, count, level, S_L)


@small_part
def _yielding_part(
    circles: Circles, node: int, patch: int, first: float, last: float, F_star: float
) -> tuple[float, float]:
    """Narrow a span between two nodes to where a patch's F is below F*."""
    upper = circles.states[node, patch].factor
    lower = circles.states[node + 1 if last else node, patch].factor
    if upper >= F_star and lower >= F_star:
        return 1.0, 0.0
    crossing = (F_star - upper) / (lower - upper)
    if upper >= F_star:
        return max(first, crossing), last
    return first, min(last, crossing) if lower >= F_star else last


@small_part
def _change_of_patch(circles: Circles, node: int, following: int) -> tuple[int, int, float]:
    """Return the critical patches at two nodes, and how far between them one takes over."""
    here, there = circles.states[node], circles.states[following]
    upper, lower = lowest_patch(here), lowest_patch(there)
    before = here[lower].factor - here[upper].factor
    after = there[upper].factor - there[lower].factor
    return upper, lower, before / (before + after) if before + after > 0 else np.inf


@part
def _arc_between(
    ground: Subsoil, strip: float, circles: Circles, node: int, share: float, patch: int
) -> Arc:
    """Return a patch's circle between two nodes; the critical one's if `patch` is negative."""
    following = node + 1 if share else node
    if patch < 0:
        upper, lower, change = _change_of_patch(circles, node, following)
        patch = upper if share <= change else lower
    here, there = circles.states[node, patch], circles.states[following, patch]
    along = here.along + share * (there.along - here.along)
    down = here.down + share * (there.down - here.down)
    return patch_arc(ground.cells.edges, ground.depths, strip, patch, along, down)


@part
def wave_settlement(
    ground: Subsoil,
    sea: SeaAtWall,
    peak: Peak,
    level: float,
    circles: Circles,
    traced: Traced,
    resolution: int,
    history: Records,
) -> float:
    """Return one wave's settlement in m: the largest on its own circle and on those below it.

    On each circle J θ̈ is the driving less the resisting moment, while that or θ̇ is positive.
    A storm's waves must come from the highest down: a circle is passed over if it settled less
    under an earlier wave than another does under this one.

    Parameters
    ----------
    level
        The wave's tipping moment, as a share of that of the storm's highest.
    history
        Room for its loads in time, of which the first are zero.
    """
    footing, levels, node = sea.body.footing, circles.levels, 0
    while node + 2 < traced.nodes and levels[node + 1] > level:
        node += 1
    share = min(max((levels[node] - level) / (levels[node] - levels[node + 1]), 0.0), 1.0)
    arc = _arc_between(ground, load_at_level(sea, peak, 1.0).strip, circles, node, share, -1)
    fill_mass(ground, footing, arc, level, circles.masses[0], circles.pieces[0])

    wave, onset, known = wave_pulse(sea, peak.H), traced.onset / level, 0
    slow, largest = base_load(sea, wave.P_slow, wave.U_slow, peak.arm), 0.0
    number = 0
    while number >= 0:
        mass, pieces = circles.masses[number], circles.pieces[number]
        quiet_from = wave.tau_0 / 2 if excess_moment(mass, pieces, footing, slow) <= 0 else np.inf
        time = velocity = theta = before = 0.0
        for step in range(len(history)):
            now = history[step]
            if step > known:  # Most circles come to rest early, so loads are found as needed.
                now.t, now.P, now.U = instant_after(wave, onset, resolution, time)
                known = step
            load = base_load(sea, now.P, now.U, peak.arm)
            after = excess_moment(mass, pieces, footing, load) / mass.J
            if step and (velocity > 0 or after > 0):
                velocity, more = advance(velocity, before, after, now.t - time)
                theta += more
            elif now.t > quiet_from:
                break
            time, before = now.t, after
            if time >= wave.T / 2:
                break
        circles.settled[number] = settlement(mass, footing, theta + coasting(velocity, before))
        largest = max(largest, circles.settled[number])
        number = _most_promising(circles, traced.masses, level, largest)
    return largest


@small_part
def _most_promising(circles: Circles, masses: int, level: float, largest: float) -> int:
    """Return the mass below a `level` that settled most, or -1 if none did more than `largest`."""
    best = -1
    for number in range(1, masses):
        if circles.settled[number] > largest and circles.masses[number].level < level:
            best, largest = number, circles.settled[number]
    return best
