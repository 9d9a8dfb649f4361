"""Newmark's rotation of the mound on one circle, and the settlement that it leaves."""

import math

import numpy as np

from mechanics.breakwater.body import Body
from mechanics.breakwater.foundation import Foundation
from mechanics.breakwater.loads import Load, Weather, base_load
from mechanics.compiled.kernel import inline, part, small_part
from mechanics.compiled.lanes import LANES, total
from mechanics.newmark.integrator import advance
from mechanics.quantities import GRAVITY, Floats
from mechanics.slip.bishop import least_factor, resistance, weight_drive
from mechanics.slip.inertia import polar_moment
from mechanics.slip.slices import (
    COS,
    GAUSS,
    SIN,
    TAN_FRICTION,
    Arc,
    X,
    arc_panel,
    cut_arc,
    half_tangent,
)
from mechanics.waves.pulse import FORCE, TIME, UPLIFT, Pulse

# A rotor is a row that holds all that one circle needs in time. LEVEL is the load at which it is
# critical; SOIL the soil's own excess moment; STRIP that of a unit pressure on all of its reach
# under the caisson; LIMIT is S_L. From PIECES on, each piece of the arc under the caisson has three
# numbers: tan(α/2) at its two ends, and tan φ.
CENTRE_X, CENTRE_Y, RADIUS, START, LEVEL, SOIL, STRIP, INERTIA, LIMIT, PIECE_COUNT, PIECES = range(
    11
)


@small_part
def rotor_size(depths: Floats) -> int:
    """Return the length of a rotor."""
    return PIECES + 3 * (2 * len(depths) + 1)


@part
def make_rotor(ground: Foundation, body: Body, arc: Arc, level: float, rotor: Floats) -> None:
    """Fill a rotor, with the soil's strength mobilised at F*."""
    table, target = ground.slices, body.target_factor
    count = cut_arc(ground.cells, arc, 0, table)
    rotor[CENTRE_X], rotor[CENTRE_Y], rotor[RADIUS], rotor[START] = arc[:4]
    rotor[LEVEL], rotor[SOIL] = level, -np.inf
    if least_factor(table, count) < target:
        rotor[SOIL] = arc.radius * (
            weight_drive(table, count) - resistance(table, count, target)[0]
        )
    _store_pieces(table, count, body.width, rotor)
    rotor[STRIP] = _strip_moment(rotor, half_tangent(arc, arc.start), target)
    distance = (arc.x - body.centroid_x) ** 2 + (arc.y - body.centroid_y) ** 2
    caisson = body.weight / GRAVITY * (distance + (body.width**2 + body.height**2) / 12)
    rotor[INERTIA] = caisson + polar_moment(ground.cells, arc, table, count, body.water_weight)
    under_heel = math.sqrt(max(arc.radius**2 - (arc.x - body.width) ** 2, 0.0)) - arc.y
    rotor[LIMIT] = ground.depths[0] if body.old_rule else max(under_heel, 0.0)


@small_part
def _store_pieces(table: Floats, count: int, heel: float, rotor: Floats) -> None:
    """Each panel under the caisson is one piece, whose ends follow from its outer slices."""
    pieces = 0
    for at in range(0, count, LANES):
        if table[X, at + LANES // 2] < heel:
            first = table[SIN, at] / (1 + table[COS, at])
            last = table[SIN, at + LANES - 1] / (1 + table[COS, at + LANES - 1])
            beyond = (first - last) * GAUSS[0, 0] / (1 - 2 * GAUSS[0, 0])
            place = PIECES + 3 * pieces
            rotor[place], rotor[place + 1] = first + beyond, last - beyond
            rotor[place + 2] = table[TAN_FRICTION, at]
            pieces += 1
    rotor[PIECE_COUNT] = pieces


@small_part
def _strip_moment(rotor: Floats, begins: float, target: float) -> float:
    """Return the excess moment of a unit pressure from where tan(α/2) `begins` to the heel."""
    moment = 0.0
    for place in range(PIECES, PIECES + 3 * int(rotor[PIECE_COUNT]), 3):
        upper, lower, friction = min(rotor[place], begins), rotor[place + 1], rotor[place + 2]
        if upper > lower:
            sin, cos, width = arc_panel(rotor[RADIUS], upper, upper - lower)
            moment += total(width * (sin - friction / (target * cos + sin * friction)))
    return rotor[RADIUS] * moment


@small_part
def excess_moment(rotor: Floats, body: Body, load: Load) -> float:
    """Return the driving less the resisting moment. Only the strip's part on the mass counts."""
    strip, reach = max(load.strip, 1e-9 * body.width), body.width - rotor[START]
    horizontal = load.horizontal * rotor[CENTRE_Y]
    if strip >= reach:
        return rotor[SOIL] + (load.vertical * rotor[STRIP] + horizontal * reach) / strip
    arc = Arc(rotor[CENTRE_X], rotor[CENTRE_Y], rotor[RADIUS], 0.0, 0.0)
    unit = _strip_moment(rotor, half_tangent(arc, body.width - strip), body.target_factor)
    return rotor[SOIL] + load.vertical / strip * unit + horizontal


@part
def rotation(
    rotor: Floats,
    body: Body,
    weather: Weather,
    wave: Pulse,
    arm: float,
    history: Floats,
    steps: int,
) -> float:
    """Return the angle turned under one wave, in radians."""
    slow = base_load(weather, wave.slow_force, wave.slow_uplift, arm)
    quiet_from = wave.duration / 2 if excess_moment(rotor, body, slow) <= 0 else np.inf
    velocity = turned = before = 0.0
    for step in range(steps):
        load = base_load(weather, history[FORCE, step], history[UPLIFT, step], arm)
        after = excess_moment(rotor, body, load) / rotor[INERTIA]
        if step and (velocity > 0 or after > 0):
            velocity, more = advance(
                velocity, before, after, history[TIME, step] - history[TIME, step - 1]
            )
            turned += more
        elif history[TIME, step] > quiet_from:
            return turned
        before = after
    return turned + coasting(velocity, before)


@small_part
def coasting(velocity: float, excess: float) -> float:
    """Return the way still gone after the wave has passed."""
    if velocity <= 0:
        return 0.0
    return velocity**2 / (-2 * excess) if excess < 0 else np.inf


@part
def settlement(rotor: Floats, body: Body, turned: float) -> float:
    """Return the settlement from a rotation, at most the circle's limit."""
    run, reach = rotor[CENTRE_X] - rotor[START], body.width - rotor[START]
    if body.old_rule:
        return min(run * turned, rotor[LIMIT])
    if turned < math.pi / 2:
        advanced, sunk = start_displacement(run, rotor[CENTRE_Y], turned)
        if advanced < reach:
            return min(max(sunk - (reach - advanced) * math.tan(turned), 0.0), rotor[LIMIT])
    return rotor[LIMIT]  # The arc's start has come under the heel.


@inline
def start_displacement(run: float, rise: float, turned: float) -> tuple[float, float]:
    """Return δ cos α and δ sin α of the arc's start, from which the centre is at (run, rise)."""
    sin, versine = math.sin(turned), 2 * math.sin(turned / 2) ** 2
    return rise * sin + run * versine, run * sin - rise * versine
