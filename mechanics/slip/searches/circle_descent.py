"""From a circle down to the nearest least safety factor.

Each round probes the entry, the exit and the bulge both ways, and takes Newton's step on the
quadratic through the probes. No move passes a kink: it stops on it, and follows it until leaving
pays. So the minimum is found to about eight digits, on a kink too, and is smooth in the inputs.
"""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, pasted, small_part
from mechanics.ground.cells import column_at
from mechanics.slip.oriented import OrientedSection
from mechanics.slip.searches.chords import Chord, chord_of, radius_of, reaching, rear_of, touching
from mechanics.slip.searches.stations import Plan, allowed, stopped
from mechanics.slip.surface import Balance, solve_surface

PINCHED, FREE, SHALLOWEST = -2, -1, 0
"""What holds a bulge, besides the top of layer 1, 2, ... and after those the deepest bound.

Then come two for each member: the first circle that cuts it, and that through its tail. A pinched
circle is the shallowest where a corner of the ground sets that.
"""
_MOST_ROUNDS, _LONGEST_REACH, _LONGEST_STEP, _GAIN = 150, 0.1, 5.0, 1 - 1e-10

Triple = tuple[float, float, float]


class Trial(NamedTuple):
    """A circle and its safety factor."""

    entry: float
    exit: float
    bulge: float
    held: int
    factor: float


class _Axis(NamedTuple):
    """The parabola along one coordinate, in units of the probe's reach."""

    slope: float
    curvature: float
    offset: float
    """Of the forward probe; 0 for a coordinate that is on a kink."""
    rise: float


_ON_KINK = _Axis(0.0, 1.0, 0.0, 0.0)


@pasted
def arc_factor(
    section: OrientedSection, chord: Chord, bulge: float, slices: int, ceiling: float
) -> float:
    """Return the safety factor of a circle on a chord; above the `ceiling`, maybe an estimate."""
    section.points[0, 0], section.points[0, 1] = rear_of(section, chord, bulge)
    if np.isnan(section.points[0, 0]):
        return np.inf
    section.points[1, 0], section.points[1, 1] = chord.front
    radius = radius_of(chord, bulge)
    return solve_surface(section, 2, radius, slices, Balance(ceiling, np.nan)).factor


@part
def descend(
    section: OrientedSection,
    plan: Plan,
    start: Trial,
    rival: Trial,
    slices: int,
    reach: float,
    finest: float,
) -> tuple[Trial, bool]:
    """Return the lowest circle near `start`, and whether the probes came down to `finest`.

    It gives up on coming to `rival`, a minimum that is known already.
    """
    centre = solved(section, plan, start, slices)
    for _ in range(_MOST_ROUNDS):
        if reach < finest or not 0 < centre.factor < np.inf or repeats(centre, rival):
            return centre, True
        along = reach * (centre.exit - centre.entry)
        unit = along, along, reach * (2 * centre.bulge + 0.02)
        best, growth, axes, twists = centre, 1.5, (_ON_KINK, _ON_KINK, _ON_KINK), (0.0, 0.0, 0.0)
        for axis in range(3):
            parabola, best = _probe(section, plan, centre, best, axis, unit, slices)
            axes = axes[1], axes[2], parabola
        for one, other in ((0, 1), (0, 2), (1, 2)):
            twist, best = _twist(section, plan, centre, best, axes, one, other, unit, slices)
            twists = twists[1], twists[2], twist
        step, size = _newton_step(axes, twists)
        if size > 0:
            move = step[0] * unit[0], step[1] * unit[1], step[2] * unit[2]
            trial = _moved(section, plan, centre, move, slices)
            if trial.factor < best.factor:
                best, growth = trial, min(max(size / 2, 0.1), 2.0)
        if best.factor < _GAIN * centre.factor:
            centre, reach = best, min(reach * growth, _LONGEST_REACH)
        else:
            reach /= 4
    return centre, False


@pasted
def solved(section: OrientedSection, plan: Plan, circle: Trial, slices: int) -> Trial:
    """Return a circle solved afresh, with so many slices."""
    unsolved = Trial(circle.entry, circle.exit, circle.bulge, circle.held, np.inf)
    return _moved(section, plan, unsolved, (0.0, 0.0, 0.0), slices)


@small_part
def repeats(trial: Trial, known: Trial) -> bool:
    """Return whether a circle is next to a known minimum, held as it is, and no lower."""
    apart = max(abs(trial.entry - known.entry), abs(trial.exit - known.exit))
    near = apart < 0.01 * (known.exit - known.entry) and abs(trial.bulge / known.bulge - 1) < 0.03
    return near and trial.held == known.held and trial.factor > known.factor * (1 - 1e-6)


@part
def _moved(section: OrientedSection, plan: Plan, centre: Trial, move: Triple, slices: int) -> Trial:
    """Return the circle after a move, which ends at the first kink in its way.

    A factor above the centre's may be an estimate, off by about the square of its rise.
    """
    entry = stopped(plan.knots, centre.entry, move[0])
    exit = stopped(plan.knots, centre.exit, move[1])
    if not allowed(plan, entry, exit):
        return Trial(entry, exit, centre.bulge, FREE, np.inf)
    chord = chord_of(section, entry, exit, plan.minimum_depth)
    if chord.shallowest > chord.deepest:
        return Trial(entry, exit, centre.bulge, FREE, np.inf)
    bulge, held = _bulge_after(section, plan, chord, centre, move[2])
    if held == PINCHED and not chord.pinched:  # An end has come to the corner that held it.
        held = FREE
    if held in (SHALLOWEST, PINCHED) or bulge <= chord.shallowest:
        bulge, held = chord.shallowest, PINCHED if chord.pinched else SHALLOWEST
    elif held == len(section.tops) or bulge >= chord.deepest:
        bulge, held = chord.deepest, len(section.tops)
    return Trial(entry, exit, bulge, held, arc_factor(section, chord, bulge, slices, centre.factor))


@small_part
def _bulge_after(
    section: OrientedSection, plan: Plan, chord: Chord, centre: Trial, move: float
) -> tuple[float, int]:
    if move == 0:
        if centre.held > SHALLOWEST and centre.held != len(section.tops):
            kink = kink_of(section, plan, chord, centre.held)
            return (kink, centre.held) if 0 < kink < np.inf else (centre.bulge, FREE)
        return centre.bulge, centre.held
    bulge, held = centre.bulge + move, FREE
    for at in range(-len(plan.seams), 2 * len(plan.guides)):
        holder = plan.seams[at] if at < 0 else len(section.tops) + 1 + at
        kink = kink_of(section, plan, chord, holder)
        if (kink - centre.bulge) * (bulge - kink) > 0:
            bulge, held = kink, holder
    return bulge, held


@small_part
def kink_of(section: OrientedSection, plan: Plan, chord: Chord, held: int) -> float:
    """Return the bulge that a layer's top or a member holds."""
    if held < len(section.tops):
        return touching(section, chord, held, 0.0)
    at = held - len(section.tops) - 1
    return reaching(chord, plan.guides[at // 2], at % 2 == 1)


@pasted
def _probe(
    section: OrientedSection,
    plan: Plan,
    centre: Trial,
    best: Trial,
    axis: int,
    unit: Triple,
    slices: int,
) -> tuple[_Axis, Trial]:
    """Probe one coordinate both ways. Return its parabola, and the best circle so far."""
    move = unit[0] * (axis == 0), unit[1] * (axis == 1), unit[2] * (axis == 2)
    ahead = _moved(section, plan, centre, move, slices)
    behind = _moved(section, plan, centre, (-move[0], -move[1], -move[2]), slices)
    best = _lower(_lower(best, ahead), behind)
    here = (centre.entry, centre.exit, centre.bulge)[axis]
    forward = ((ahead.entry, ahead.exit, ahead.bulge)[axis] - here) / move[axis]
    back = (here - (behind.entry, behind.exit, behind.bulge)[axis]) / move[axis]
    kinked = centre.held != FREE if axis == 2 else plan.knots[column_at(plan.knots, here)] == here
    if kinked or not (min(forward, back) > 1e-4 and ahead.factor + behind.factor < np.inf):
        return _ON_KINK, best
    rise = ahead.factor - centre.factor
    curvature = 2 * (rise / forward + (behind.factor - centre.factor) / back) / (forward + back)
    return _Axis(rise / forward - curvature * forward / 2, curvature, forward, rise), best


@pasted
def _twist(
    section: OrientedSection,
    plan: Plan,
    centre: Trial,
    best: Trial,
    axes: tuple[_Axis, _Axis, _Axis],
    one: int,
    other: int,
    unit: Triple,
    slices: int,
) -> tuple[float, Trial]:
    """Probe two coordinates together. Return their mixed derivative, and the best circle."""
    if axes[one].offset == 0 or axes[other].offset == 0:
        return 0.0, best
    move = unit[0] * (one == 0), unit[1] * (one == 1 or other == 1), unit[2] * (other == 2)
    trial = _moved(section, plan, centre, move, slices)
    extra = trial.factor - centre.factor - axes[one].rise - axes[other].rise
    twist = extra / (axes[one].offset * axes[other].offset) if extra < np.inf else 0.0
    return twist, _lower(best, trial)


@small_part
def _lower(best: Trial, trial: Trial) -> Trial:
    return trial if trial.factor < best.factor else best


@part
def _newton_step(axes: tuple[_Axis, _Axis, _Axis], twists: Triple) -> tuple[Triple, float]:
    """Return the step to the quadratic's minimum, damped until it has one, and its length."""
    (p, q, r), (pq, pr, qr) = (axes[0].slope, axes[1].slope, axes[2].slope), twists
    damping, least = 0.0, max(abs(p), abs(q), abs(r)) / _LONGEST_STEP
    for _ in range(40 if least > 0 else 0):
        pp, qq = axes[0].curvature + damping, axes[1].curvature + damping
        second = qq - pq * pq / pp
        mixed = qr - pq * pr / pp
        third = axes[2].curvature + damping - pr * pr / pp - mixed * mixed / second
        if pp > 0 and second > 0 and third > 0:
            z = -(r - pr * p / pp - mixed * (q - pq * p / pp) / second) / third
            y = -(q - pq * p / pp + mixed * z) / second
            x = -(p + pq * y + pr * z) / pp
            size = max(abs(x), abs(y), abs(z))
            if size <= _LONGEST_STEP:
                return (x, y, z), size
        damping = max(2 * damping, least / 16)
    return (0.0, 0.0, 0.0), 0.0
