"""The circles that are critical between first yield and a storm's highest wave.

The load steps down from the peak, each search starting from the last. Between two of these nodes a
circle is interpolated within its patch. A storm's lower waves follow nearly the same path of loads,
so all of them use this one family.
"""

from typing import NamedTuple

import numpy as np

from mechanics.breakwater.body import Body
from mechanics.breakwater.foundation import Foundation
from mechanics.breakwater.loads import Load, Peak, Weather, load_at_level, tipping, wave_pulse
from mechanics.breakwater.patches import patch_arc, patch_count
from mechanics.breakwater.rotation import (
    LEVEL,
    LIMIT,
    make_rotor,
    rotation,
    rotor_size,
    settlement,
)
from mechanics.breakwater.search import (
    ALONG,
    DOWN,
    FACTOR,
    Effort,
    look_around,
    lowest_patch,
    search_again,
)
from mechanics.compiled.kernel import kernel, part, small_part
from mechanics.quantities import Floats
from mechanics.slip.slices import Arc
from mechanics.waves.pulse import fill_history

_NODES = 64
_NARROWEST = 0.002
"""The strip, in widths, at which the circles of an overturning wave begin."""


class Family(NamedTuple):
    """Room for one storm's circles."""

    levels: Floats
    """Of the nodes, as falling shares of the highest wave's peak."""
    states: Floats
    """Each node's search."""
    rotors: Floats
    """The first is spare, for a wave's own peak; the others fall in level."""


class Traced(NamedTuple):
    """How much of a `Family` is filled."""

    nodes: int
    rotors: int
    onset: float
    """The level of first yield."""
    limit: float
    """The largest S_L."""


@kernel
def empty_family(depths: Floats, resolution: int) -> Family:
    """Return room for a family."""
    nodes = _NODES * resolution
    states = np.zeros((nodes, patch_count(depths), 3))
    return Family(np.zeros(nodes), states, np.zeros((6 * nodes + 1, rotor_size(depths))))


@small_part
def top_level(weather: Weather, peak: Peak) -> float:
    """Return 1, or the level just short of overturning if the peak is beyond that."""
    if load_at_level(weather, peak, 1.0).strip > 0:
        return 1.0
    half = _NARROWEST * weather.face.width / 2
    level = (weather.restoring - half * weather.weight) / (
        tipping(weather, peak) - half * peak.uplift
    )
    return max(min(level, (1 - _NARROWEST) * weather.weight / peak.uplift), 0.0)


@part
def trace_nodes(
    ground: Foundation, weather: Weather, peak: Peak, target: float, family: Family, effort: Effort
) -> int:
    """Step down from node 0, already searched, until F is clear of `target` or the load is gone."""
    node = 0
    while family.levels[node] > 0 and node_factor(family, node) < effort.clearance * target:
        step = _level_step(weather, peak, family.levels[node], effort)
        node += 1
        for share in (1.0, 0.5, 0.25):  # Close in on a jump of the circle, where S can be largest.
            level = max(family.levels[node - 1] - share * step, 0.0)
            family.levels[node] = level if node + 1 < len(family.levels) else 0.0
            _search_node(
                ground, load_at_level(weather, peak, family.levels[node]), family, node, effort
            )
            if not _jumps(family.states[node - 1], family.states[node]):
                break
    return node + 1


@part
def _search_node(ground: Foundation, load: Load, family: Family, node: int, effort: Effort) -> None:
    state = family.states[node]
    _copy_state(family.states[node - 1], state)
    if node % effort.afresh == 0:
        look_around(ground, load, state, effort)
    search_again(ground, load, state, effort, np.inf)


@small_part
def _jumps(here: Floats, there: Floats) -> bool:
    """Return whether another patch takes over, with a circle that is not on the edge of both."""
    upper, lower = lowest_patch(here), lowest_patch(there)
    before = here[lower, FACTOR] - here[upper, FACTOR]
    return min(before, there[upper, FACTOR] - there[lower, FACTOR]) > 1e-4 * here[upper, FACTOR]


@small_part
def _copy_state(source: Floats, state: Floats) -> None:
    """Start one search where another ended."""
    for patch in range(len(state)):
        for column in range(3):
            state[patch, column] = source[patch, column]


@small_part
def node_factor(family: Family, node: int) -> float:
    """Return the critical F at a node."""
    return family.states[node, lowest_patch(family.states[node]), FACTOR]


@small_part
def _level_step(weather: Weather, peak: Peak, level: float, effort: Effort) -> float:
    """Return the fall in level that widens the strip by a twentieth of the base, or by less."""
    load, width = load_at_level(weather, peak, level), weather.face.width
    widening = min(0.05 * width, max(0.4 * load.strip, 0.01 * width))
    rate = abs(2 * tipping(weather, peak) - load.strip * peak.uplift) / load.vertical
    return min(widening / rate, 0.15) / effort.resolution


@part
def fill_rotors(
    ground: Foundation, body: Body, weather: Weather, peak: Peak, family: Family, nodes: int
) -> Traced:
    """Make rotors wherever F < F*: at and between nodes, and on both sides of a change of patch."""
    count, limit, level = 1, 0.0, np.inf
    for node in range(max(nodes - 1, 1)):
        upper, lower, change = _change_of_patch(family, node, min(node + 1, nodes - 1))
        for patch, first, last in ((upper, 0.0, min(change, 1.0)), (lower, change, 1.0)):
            last = last if nodes > 1 else 0.0
            first, last = _yielding_part(family, node, patch, first, last, body.target_factor)
            joined = count > 1 and first == 0 and level == family.levels[node]
            for step in range(int(joined), 3 if first <= last else 0):
                share = first + (last - first) * step / 2
                level = family.levels[node] * (1 - share) + family.levels[node + 1] * share
                strip = load_at_level(weather, peak, level).strip
                arc = _arc_between(ground, strip, family, node, share, patch)
                make_rotor(ground, body, arc, level, family.rotors[count])
                limit, count = max(limit, family.rotors[count, LIMIT]), count + 1
    return Traced(nodes, count, level, limit)


@small_part
def _yielding_part(
    family: Family, node: int, patch: int, first: float, last: float, target: float
) -> tuple[float, float]:
    """Narrow a span between two nodes to where a patch's F is below `target`."""
    upper = family.states[node, patch, FACTOR]
    lower = family.states[node + 1 if last else node, patch, FACTOR]
    if upper >= target and lower >= target:
        return 1.0, 0.0
    crossing = (target - upper) / (lower - upper)
    if upper >= target:
        return max(first, crossing), last
    return first, min(last, crossing) if lower >= target else last


@small_part
def _change_of_patch(family: Family, node: int, following: int) -> tuple[int, int, float]:
    """Return the critical patches at two nodes, and how far between them one takes over."""
    here, there = family.states[node], family.states[following]
    upper, lower = lowest_patch(here), lowest_patch(there)
    before = here[lower, FACTOR] - here[upper, FACTOR]
    after = there[upper, FACTOR] - there[lower, FACTOR]
    return upper, lower, before / (before + after) if before + after > 0 else np.inf


@part
def _arc_between(
    ground: Foundation, strip: float, family: Family, node: int, share: float, patch: int
) -> Arc:
    """Return a patch's circle between two nodes; the critical one's if `patch` is negative."""
    here, there = family.states[node], family.states[node + 1 if share else node]
    if patch < 0:
        upper, lower, change = _change_of_patch(family, node, node + 1 if share else node)
        patch = upper if share <= change else lower
    along = here[patch, ALONG] + share * (there[patch, ALONG] - here[patch, ALONG])
    down = here[patch, DOWN] + share * (there[patch, DOWN] - here[patch, DOWN])
    return patch_arc(ground.cells.edges, ground.depths, strip, patch, along, down)


@part
def peak_rotor(
    ground: Foundation,
    body: Body,
    weather: Weather,
    peak: Peak,
    level: float,
    family: Family,
    nodes: int,
) -> None:
    """Make the first rotor that of a wave's own peak, which is at `level` in the family."""
    node = 0
    while node + 2 < nodes and family.levels[node + 1] > level:
        node += 1
    share = (family.levels[node] - level) / (family.levels[node] - family.levels[node + 1])
    strip = load_at_level(weather, peak, 1.0).strip
    arc = _arc_between(ground, strip, family, node, min(max(share, 0.0), 1.0), -1)
    make_rotor(ground, body, arc, level, family.rotors[0])


@part
def wave_settlement(
    body: Body,
    weather: Weather,
    peak: Peak,
    rotors: Floats,
    onset: float,
    resolution: int,
    history: Floats,
) -> float:
    """Return the largest settlement on the wave's own rotor, the first, and on those below it."""
    wave, level = wave_pulse(weather, peak.height), rotors[0, LEVEL]
    steps = fill_history(wave, onset / level, resolution, history)
    largest = 0.0
    for index in range(len(rotors)):
        if index == 0 or rotors[index, LEVEL] < level:
            turned = rotation(rotors[index], body, weather, wave, peak.arm, history, steps)
            largest = max(largest, settlement(rotors[index], body, turned))
    return largest
