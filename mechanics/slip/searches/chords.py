"""The circles through two points of the ground.

They are nested, so one number orders them: the bulge, which is the arc's rise over half its chord.
The ground, the base, the least depth and a vertical end each bound it, and a search never tries an
impossible circle. The safety factor has a kink where the arc touches a layer, and that bulge too is
found in closed form.

A tension crack cuts off a circle's rear. The circle may then overhang where it leaves the ground,
so long as it is vertical no deeper than the crack's foot.
"""

import math
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.ground.cells import column_at, level_at, line_in
from mechanics.slip.built import Built
from mechanics.slip.oriented import OrientedSection, ground_point
from mechanics.slip.searches.guides import Guide
from mechanics.slip.slices import Point

_FLATTEST = 0.004
_CLEAR = 1 - 1e-9
"""Keeps an arc that touches a layer out of it, whatever the rounding."""


class Chord(NamedTuple):
    """The line from a surface's entry to its exit."""

    rear: Point
    front: Point
    half: float
    """Half of its length."""
    cos: float
    sin: float
    """Of its rise towards +x."""
    shallowest: float
    deepest: float
    """The bounds of the bulge. Where they cross there is no circle."""
    pinched: bool
    """Whether the shallowest circle touches the ground on its way, and so is two in one."""


@small_part
def chord_of(section: OrientedSection, entry: float, exit: float, minimum_depth: float) -> Chord:
    """Return the chord between two distances along the ground."""
    ground = section.ground
    rear_x, rear_y, first = ground_point(ground, entry)
    front_x, front_y, last = ground_point(ground, exit)
    run, rise = front_x - rear_x, front_y - rear_y
    length = math.sqrt(run * run + rise * rise)
    rear, front, cos, sin = (rear_x, rear_y), (front_x, front_y), run / length, rise / length
    chord = Chord(rear, front, length / 2, cos, sin, 1.0, 0.0, False)
    if not run > 1e-6 * length or min(rear_y, front_y) < section.base - 1e-9:
        return chord
    deepest = min(_steepest(section, chord), _on_base(section, section.built, chord)) * _CLEAR
    buried = 0.0
    for corner in range(first + 1, last + 1):
        if entry + 1e-9 < ground[corner].along < exit - 1e-9:
            through = _through(chord, ground[corner].x, ground[corner].y)
            buried = max(buried, through)
    least = _FLATTEST * cos
    if minimum_depth > 0:
        least = max(least, touching(section, chord, 0, minimum_depth))
    return Chord(rear, front, length / 2, cos, sin, max(buried, least), deepest, buried > least)


@small_part
def rear_of(section: OrientedSection, chord: Chord, bulge: float) -> Point:
    """Return where a circle's lower half starts: on the ground, or under it if it overhangs.

    It is NaN if no crack reaches that point.
    """
    if not bulge > chord.cos / (1 + abs(chord.sin)):
        return chord.rear
    x, y, depth = _hindmost(section, chord, bulge)
    return (x, y) if -1e-9 <= depth <= section.crack_depth + 1e-9 else (np.nan, np.nan)


@small_part
def _steepest(section: OrientedSection, chord: Chord) -> float:
    """Return the bulge beyond which the surface would overhang, at its front or under a crack."""
    upright, crack = chord.cos / (1 + abs(chord.sin)), section.crack_depth
    cracked = section.overhang and crack > 0 and chord.sin < 0
    if not (cracked and touching(section, chord, 0, crack) < upright):
        return upright
    _, y, depth = _hindmost(section, chord, _centred(chord, crack))
    gain = y + depth - chord.rear[1]  # Of the ground, over the overhang.
    return _centred(chord, crack - max(gain, 0.0)) if depth >= 0 else upright


@small_part
def _centred(chord: Chord, drop: float) -> float:
    """Return the bulge whose centre is `drop` under the rear end, but not under the front end."""
    fall = chord.rear[1] - chord.front[1]
    return _bulge(chord.half, (fall / 2 - min(max(drop, 0.0), fall)) / chord.cos)


@small_part
def _hindmost(section: OrientedSection, chord: Chord, bulge: float) -> tuple[float, float, float]:
    """Return x and y of a circle's hindmost point, and its depth; NaN outside the section."""
    radius, edges = radius_of(chord, bulge), section.cells.edges
    offset = radius - bulge * chord.half
    x = (chord.rear[0] + chord.front[0]) / 2 - offset * chord.sin - radius
    y = (chord.rear[1] + chord.front[1]) / 2 + offset * chord.cos
    ground = level_at(edges, section.tops[0], column_at(edges, x), x)
    return x, y, ground - y if x >= edges[0] else np.nan


@small_part
def _on_base(section: OrientedSection, built: Built | None, chord: Chord) -> float:
    """Return the bulge beyond which the firm stratum allows no circle."""
    if built is None:
        return _touching_line(chord, section.base, 0.0)[0]
    if built.rules[0].composite:
        return np.inf
    if built.rules[0].firm:
        return touching(section, chord, len(section.tops) - 1, 0.0) / _CLEAR
    return _touching_line(chord, section.base, 0.0)[0]


@small_part
def reaching(chord: Chord, guide: Guide, behind: bool) -> float:
    """Return the bulge that passes through a member's tail, or else the least that cuts it.

    It is 0 where no circle on the chord has that kink.
    """
    tail = _through(chord, guide.x, guide.y) if chord.rear[0] < guide.x < chord.front[0] else 0.0
    if behind:
        return tail
    if guide.x != guide.head_x:
        slope = (guide.y - guide.head_y) / (guide.x - guide.head_x)
        bulge, x = _touching_line(chord, guide.y - slope * guide.x, slope)
        left, right = min(guide.x, guide.head_x), max(guide.x, guide.head_x)
        if max(left, chord.rear[0]) - 1e-3 <= x <= min(right, chord.front[0]) + 1e-3:
            return bulge
    inside = chord.rear[0] + 1e-6 < guide.head_x < chord.front[0] - 1e-6
    return _through(chord, guide.head_x, guide.head_y) if inside else 0.0


@part
def touching(section: OrientedSection, chord: Chord, layer: int, drop: float) -> float:
    """Return the least bulge that reaches `drop` under a layer's top; 0 if the chord does."""
    edges, top = section.cells.edges, section.tops[layer]
    least, column = np.inf, column_at(edges, chord.rear[0] + 1e-9)
    while column < len(edges) - 1 and edges[column] < chord.front[0] - 1e-9:
        level, slope = line_in(edges, top, column)
        left, right = max(edges[column], chord.rear[0]), min(edges[column + 1], chord.front[0])
        bulge, x = _touching_line(chord, level - drop, slope)
        if left - 1e-6 <= x <= right + 1e-6:
            least = min(least, bulge)
        for end in (left, right):
            y = level - drop + slope * end
            inside = chord.rear[0] + 1e-9 < end < chord.front[0] - 1e-9
            if inside or y > _chord_at(chord, end) + 1e-9:
                least = min(least, _through(chord, end, y))
        column += 1
    return least * _CLEAR


@small_part
def radius_of(chord: Chord, bulge: float) -> float:
    """Return the radius of the circle with a bulge."""
    return chord.half * (1 + bulge * bulge) / (2 * bulge)


@small_part
def _chord_at(chord: Chord, x: float) -> float:
    return chord.rear[1] + (x - chord.rear[0]) * chord.sin / chord.cos


@small_part
def _through(chord: Chord, x: float, y: float) -> float:
    """Return the bulge of the arc through a point, or 0 if that is not under the chord."""
    x, y = x - (chord.rear[0] + chord.front[0]) / 2, y - (chord.rear[1] + chord.front[1]) / 2
    under = x * chord.sin - y * chord.cos
    if not under > 0:
        return 0.0
    return _bulge(chord.half, (chord.half**2 - x * x - y * y) / (2 * under))


@small_part
def _touching_line(chord: Chord, level: float, slope: float) -> tuple[float, float]:
    """Return the bulge of the arc that is tangent to a line, and the x where it is."""
    secant = math.sqrt(1 + slope * slope)
    rear = (chord.rear[1] - level - slope * chord.rear[0]) / secant
    front = (chord.front[1] - level - slope * chord.front[0]) / secant
    if min(rear, front) < -1e-9 or max(rear, front) < 1e-9:
        return 0.0, np.nan
    height, aligned = (rear + front) / 2, (chord.cos + slope * chord.sin) / secant
    offset = (chord.half**2 - height**2) / (height * aligned + math.sqrt(max(rear * front, 0.0)))
    centre = (chord.rear[0] + chord.front[0]) / 2 - offset * chord.sin
    radius = math.sqrt(chord.half**2 + offset * offset)
    return _bulge(chord.half, offset), centre + radius * slope / secant


@small_part
def _bulge(half: float, offset: float) -> float:
    """Return the bulge of the circle whose centre is `offset` above the chord."""
    return half / (offset + math.sqrt(half * half + offset * offset))
