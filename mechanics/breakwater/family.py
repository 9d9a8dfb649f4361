"""The circles that are critical between first yield and a storm's highest wave.

The load steps down from the peak, each search starting from the last. Between two of these nodes a
circle is interpolated within its patch. A storm's lower waves follow nearly the same path of loads,
so all of them use this one family.
"""

from typing import NamedTuple

import numpy as np

from mechanics.breakwater.foundation import Foundation
from mechanics.breakwater.loads import Peak, Weather, base_load, load_at_level, tipping, wave_pulse
from mechanics.breakwater.patches import patch_arc, patch_count
from mechanics.breakwater.rotation import (
    LEVEL,
    LIMIT,
    excess_moment,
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
    lowest_patch,
    search_afresh,
    search_again,
)
from mechanics.breakwater.structure import Body
from mechanics.compiled.kernel import inline, inner, kernel
from mechanics.quantities import Floats
from mechanics.slip.slices import Arc
from mechanics.waves.pulse import fill_history

_NODES = 48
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
    return Family(np.zeros(nodes), states, np.zeros((4 * nodes + 6, rotor_size(depths))))


@inline
def top_level(weather: Weather, peak: Peak) -> float:
    """Return 1, or the level just short of overturning if the peak is beyond that."""
    if load_at_level(weather, peak, 1.0).strip > 0:
        return 1.0
    half = _NARROWEST * weather.face.width / 2
    level = (weather.restoring - half * weather.weight) / (
        tipping(weather, peak) - half * peak.uplift
    )
    return max(min(level, (1 - _NARROWEST) * weather.weight / peak.uplift), 0.0)


@inner
def trace_nodes(
    ground: Foundation, weather: Weather, peak: Peak, target: float, family: Family, effort: Effort
) -> int:
    """Step down from node 0, already searched, until F is above `target` or the load is gone."""
    node = 0
    while family.levels[node] > 0 and _factor(family, node) < target:
        level = family.levels[node] - _level_step(weather, peak, family.levels[node], effort)
        node += 1
        family.levels[node] = max(level, 0.0) if node + 1 < len(family.levels) else 0.0
        load, state = load_at_level(weather, peak, family.levels[node]), family.states[node]
        _copy_state(family.states[node - 1], state)
        if effort.resolution > 1 and node % effort.resolution == 0:
            search_afresh(ground, load, state, effort)
        else:
            search_again(ground, load, state, effort, np.inf)
    return node + 1


@inline
def _copy_state(source: Floats, state: Floats) -> None:
    """Start one search where another ended."""
    for patch in range(len(state)):
        for column in range(3):
            state[patch, column] = source[patch, column]


@inline
def _factor(family: Family, node: int) -> float:
    return family.states[node, lowest_patch(family.states[node]), FACTOR]


@inline
def _level_step(weather: Weather, peak: Peak, level: float, effort: Effort) -> float:
    """Return the fall in level that widens the strip by a twentieth of the base, or by less."""
    load, width = load_at_level(weather, peak, level), weather.face.width
    widening = min(0.05 * width, max(0.4 * load.strip, 0.01 * width))
    rate = abs(2 * tipping(weather, peak) - load.strip * peak.uplift) / load.vertical
    return min(widening / rate, 0.15) / effort.resolution


@inner
def fill_rotors(
    ground: Foundation, body: Body, weather: Weather, peak: Peak, family: Family, nodes: int
) -> Traced:
    """Make a rotor at each node, between nodes, and on both sides of a change of patch."""
    last = _yield_share(family, nodes - 2, body.target_factor) if nodes > 1 else 0.0
    count, limit, level = 1, 0.0, 0.0
    for node in range(max(nodes - 1, 1)):
        end = last if node >= nodes - 2 else 1.0
        upper, lower, change = _change_of_patch(family, node, min(node + 1, nodes - 1))
        places = (0.0, -1), (end / 2, -1), (change, upper), (change, lower), (end, -1)
        for share, patch in places:
            if share < end or (share == end and node >= nodes - 2):
                level = _level(family, node, share)
                arc = _arc_between(
                    ground, load_at_level(weather, peak, level).strip, family, node, share, patch
                )
                make_rotor(ground, body, arc, level, family.rotors[count])
                limit, count = max(limit, family.rotors[count, LIMIT]), count + 1
    return Traced(nodes, count, level, limit)


@inline
def _level(family: Family, node: int, share: float) -> float:
    return family.levels[node] + share * (family.levels[node + 1] - family.levels[node])


@inline
def _yield_share(family: Family, node: int, target: float) -> float:
    """Return how far from this node to the next F reaches `target`."""
    upper, lower = _factor(family, node), _factor(family, node + 1)
    return (target - upper) / (lower - upper) if upper < target < lower else 1.0


@inline
def _change_of_patch(family: Family, node: int, following: int) -> tuple[int, int, float]:
    """Return the critical patches at two nodes, and how far between them one takes over."""
    here, there = family.states[node], family.states[following]
    upper, lower = lowest_patch(here), lowest_patch(there)
    before = here[lower, FACTOR] - here[upper, FACTOR]
    after = there[upper, FACTOR] - there[lower, FACTOR]
    apart = before + after > 1e-4 * here[upper, FACTOR]  # Not one circle on the edge of both.
    return upper, lower, before / (before + after) if apart else np.inf


@inner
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


@inner
def yields(
    ground: Foundation,
    body: Body,
    weather: Weather,
    peak: Peak,
    level: float,
    family: Family,
    nodes: int,
) -> bool:
    """Make the rotor of a wave's own peak, at `level` in the family; return whether it moves."""
    node = 0
    while node + 2 < nodes and family.levels[node + 1] > level:
        node += 1
    share = (family.levels[node] - level) / (family.levels[node] - family.levels[node + 1])
    load = base_load(weather, peak.force, peak.uplift, peak.arm)
    arc = _arc_between(ground, load.strip, family, node, min(max(share, 0.0), 1.0), -1)
    make_rotor(ground, body, arc, level, family.rotors[0])
    return excess_moment(family.rotors[0], body, load) > 0


@inner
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
