"""A rigid block on shaking ground, sliding one way or both.

    motions = Motions.scaled(Motion(acceleration, 0.01), [0.5, 1.0, -1.0])
    slide(motions, yield_coefficient=0.1).displacement  # m, one for each sample

Any rigid mechanism whose acceleration is C (k - k_y) g, such as rotation on a circle, moves C
times as far as the block.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.compiled.kernel import inline, kernel
from mechanics.motions.motion import Motion, Motions
from mechanics.newmark.integrator import advance, time_to_stop
from mechanics.quantities import GRAVITY, Flags, Floats, checked, per_sample

_NEGLIGIBLE = 0.01
_STRETCH = 16
"""Steps that a block at rest passes over at once, where none of them can move it."""


@dataclass(frozen=True)
class Sliding:
    """The block's movement over the ground, one value per sample."""

    displacement: Floats
    """At the end of the record, m. Negative if the block ends behind where it began."""
    largest_displacement: Floats
    """The greatest distance from the start, either way, m."""
    final_velocity: Floats
    """m/s. Not zero where the record ends before the block has stopped."""
    unfinished: Flags
    """Where stopping on still ground would then add over 1 % to the largest displacement."""


@dataclass(frozen=True)
class SlidingHistory:
    """The block's movement over the ground at each time of one record."""

    velocity: Floats
    """m/s."""
    displacement: Floats
    """m."""


def slide(
    motions: Motions | Motion,
    yield_coefficient: ArrayLike,
    reverse_yield_coefficient: ArrayLike | None = None,
) -> Sliding:
    """Return how far a block slides, exactly for a record that is linear between its values.

    Parameters
    ----------
    yield_coefficient
        The block slides forward once the record is above this, in g. At least 0: a mass that
        fails with no earthquake has no displacement to find.
    reverse_yield_coefficient
        It slides back once the record is below minus this. If absent, it never does.

    References
    ----------
    Newmark (1965), Effects of earthquakes on dams and embankments, Géotechnique 15.
    """
    motions = Motions.scaled(motions) if isinstance(motions, Motion) else motions
    yields = _yields(yield_coefficient, reverse_yield_coefficient)
    cases = per_sample(checked("scale", motions.scale), *yields)
    if len(motions) != len(cases):
        motions = Motions(motions.records, np.repeat(motions.choice, len(cases)), cases[:, 0])
    ends = np.empty((len(cases), 3))
    for motion, samples in motions.groups():
        ends[samples] = _slide_all(motion.acceleration, motion.time_step, cases[samples])
    displacement, largest, velocity = GRAVITY * ends.T
    braking = GRAVITY * np.where(velocity < 0, cases[:, 2], cases[:, 1])
    unfinished = velocity**2 > 2 * braking * _NEGLIGIBLE * largest
    return Sliding(displacement, largest, velocity, unfinished)


def sliding_history(
    motion: Motion, yield_coefficient: float, reverse_yield_coefficient: float | None = None
) -> SlidingHistory:
    """Return the course in time of what `slide` gives for one sample."""
    forward, backward = map(float, _yields(yield_coefficient, reverse_yield_coefficient))
    return SlidingHistory(
        *(GRAVITY * _history(motion.acceleration, motion.time_step, forward, backward))
    )


def _yields(forward: ArrayLike, backward: ArrayLike | None) -> tuple[Floats, Floats]:
    ahead = checked("yield_coefficient", forward, at_least=0)
    if backward is None:
        return ahead, np.array(np.inf)
    return ahead, checked("reverse_yield_coefficient", backward, at_least=0)


@kernel
def _slide_all(record: Floats, step: float, cases: Floats) -> Floats:
    """Return a row of `Sliding`, over g, for each row of scale and yield coefficients."""
    ranges = _ranges(record)
    ends = np.empty((len(cases), 3))
    for case in range(len(cases)):
        scale, forward, backward = cases[case, 0], cases[case, 1], cases[case, 2]
        velocity = position = largest = 0.0
        for stretch in range(len(ranges)):
            one, other = scale * ranges[stretch, 0], scale * ranges[stretch, 1]
            if velocity == 0 and max(one, other) <= forward and min(one, other) >= -backward:
                continue
            for at in range(stretch * _STRETCH, min((stretch + 1) * _STRETCH, len(record) - 1)):
                before, after = scale * record[at], scale * record[at + 1]
                velocity, moved = _step(velocity, before, after, step, forward, backward)
                position += moved
                largest = max(largest, abs(position))
        ends[case, 0], ends[case, 1], ends[case, 2] = position, largest, velocity
    return ends


@kernel
def _history(record: Floats, step: float, forward: float, backward: float) -> Floats:
    history = np.empty((2, len(record)))
    history[0, 0] = history[1, 0] = 0.0
    for at in range(1, len(record)):
        velocity, moved = _step(
            history[0, at - 1], record[at - 1], record[at], step, forward, backward
        )
        history[0, at], history[1, at] = velocity, history[1, at - 1] + moved
    return history


@kernel
def _ranges(record: Floats) -> Floats:
    """Return the least and the greatest value of each stretch, with both its ends."""
    ranges = np.empty(((len(record) - 2) // _STRETCH + 1, 2))
    for stretch in range(len(ranges)):
        low = high = record[stretch * _STRETCH]
        for at in range(stretch * _STRETCH, min((stretch + 1) * _STRETCH + 1, len(record))):
            low, high = min(low, record[at]), max(high, record[at])
        ranges[stretch, 0], ranges[stretch, 1] = low, high
    return ranges


@inline
def _step(
    velocity: float, before: float, after: float, step: float, forward: float, backward: float
) -> tuple[float, float]:
    """Return the signed velocity after a step, and the signed distance moved in it."""
    if backward == np.inf:
        return advance(velocity, before - forward, after - forward, step)
    moved = 0.0
    for _ in range(4):  # Within one step it may stop, slide back, stop and start again.
        sign = _heading(velocity, before, after, forward, backward)
        if sign == 0:
            break
        speed, resisted = abs(velocity), forward if sign > 0 else backward
        first, last = sign * before - resisted, sign * after - resisted
        span = time_to_stop(speed, first, last, step) if speed > 0 or first > 0 else step
        if span == step:
            speed, distance = advance(speed, first, last, step)
            return sign * speed, moved + sign * distance
        before += (after - before) * span / step
        if span > 0:
            moved += sign * advance(speed, first, sign * before - resisted, span)[1]
        velocity, step = 0.0, step - span
    return 0.0, moved


@inline
def _heading(velocity: float, before: float, after: float, forward: float, backward: float) -> int:
    """Return which way the block moves next within a step: 1, -1, or 0 if it stays at rest."""
    if velocity != 0:
        return 1 if velocity > 0 else -1
    first_to_exceed = after if -backward <= before <= forward else before
    return 1 if first_to_exceed > forward else -1 if first_to_exceed < -backward else 0
