"""Where to draw samples when the inputs are the hundreds of modes of random fields.

Among so many inputs, the mean of some failures is mostly noise, and noise in a centre ruins the
weights. But the margin's gradients are exact, and span only a few directions: one for each weak
zone. So the centres are kept within that span, and only there fitted to the failures.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from reliability.arrays import Floats
from reliability.failure.descent import SAME_ZONE
from reliability.failure.limit_state import LimitState, cautious, fresh_seeds
from reliability.failure.mixture import Cloud, Mixture
from reliability.inputs.inside import opened

if TYPE_CHECKING:
    from reliability.failure.subset_simulation import SubsetSimulation

_STEP, _SHORT_STEP, _LONG_STEP, _LONGEST_MOVE = 0.1, 0.01, 2.0, 8.0
"""Standard deviations."""
_MOST_STARTS, _MOST_REPEATS, _POOL = 24, 4, 300
_REFITS = 2


def steered(
    simulation: "SubsetSimulation", generator: np.random.Generator, stage: int, most: float
) -> Mixture | None:
    """Return a mixture on the weak zones that a simulation hints at; None if no gradient leads on.

    It takes at most `most` evaluations, of which `stage` are drawn for each fit.
    """
    state, ledger = simulation.state, simulation.state.ledger
    end = ledger.evaluations + most
    if not (centres := weak_zones(simulation, generator, most - stage)):
        return None
    mixture = anchors = Mixture.around(np.array(centres))
    span = np.linalg.svd(anchors.centres, full_matrices=False).Vh
    for _ in range(min(_REFITS, int(end - ledger.evaluations) // stage)):
        normals = mixture.draw(generator, stage)
        failed = cautious(state.margin(normals, fresh_seeds(generator, stage))) < 0
        if failed.sum() > 2 * len(span):
            cloud = Cloud.drawn(normals[failed], mixture)
            fitted = Cloud(cloud.normals @ span.T, cloud.weights).fitted(generator)
            lifted = Mixture(fitted.centres @ span, np.ones(len(fitted.shares)), fitted.shares)
            mixture = Mixture.joined([(0.6, lifted), (0.4, anchors)]).balanced(cloud)
    nearer = replace(mixture, centres=0.7 * mixture.centres)
    return Mixture.joined([(0.75, mixture), (0.25, nearer)])


def weak_zones(
    simulation: "SubsetSimulation", generator: np.random.Generator, most: float
) -> list[Floats]:
    """Return rough design points, each two steps from a sample, in at most so many evaluations."""
    ledger, centres, repeats = simulation.state.ledger, list[Floats](), 0
    smooth = replace(simulation.state, variant=opened(ledger.closed, remainder=0.0))
    with ledger.at_most(most):
        for start in itertools.islice(_unexplained(simulation, centres), _MOST_STARTS):
            centre = _nearer(smooth, _nearer(smooth, start, generator), generator)
            known = centre is None or any(_cosine(centre, other) > SAME_ZONE for other in centres)
            centres += [] if centre is None else [centre]
            if (repeats := repeats + 1 if known else 0) >= _MOST_REPEATS:
                break
    return centres


def _unexplained(simulation: "SubsetSimulation", centres: list[Floats]) -> Iterator[Floats]:
    """Yield the samples that lie least towards any of the centres, which the caller adds to.

    The chains may have lost a weak zone on the way to failure. So their failures take turns with
    the worst samples of the first level, which are independent.
    """
    pools = [list(each[:_POOL]) for each in (simulation.failing[::-1], simulation.leading)]
    while any(pools):
        for pool in filter(None, pools):
            directions = [each / (np.linalg.norm(each) or 1) for each in centres]
            reach = np.max([np.dot(pool, each) for each in directions or [0 * pool[0]]], axis=0)
            yield pool.pop(int(reach.argmin()))


def _nearer(
    state: LimitState, point: Floats | None, generator: np.random.Generator
) -> Floats | None:
    """Return the design point of the margin's plane at a point (Hasofer and Lind's step)."""
    if point is None:
        return None
    seed, axes = fresh_seeds(generator, 1), np.eye(len(point))

    def margin(offsets: Floats) -> Floats:
        return state.margin(point + offsets, np.repeat(seed, len(offsets)))

    here, *ahead = margins = margin(np.vstack([0 * point, _STEP * axes]))
    if not np.isfinite(margins).all():
        return None
    gradient = (np.array(ahead) - here) / _STEP
    slope = np.linalg.norm(gradient)
    fall = here - margin(-_SHORT_STEP * gradient[None] / slope)[0] if slope else 0.0
    if not slope / 2 < fall / _SHORT_STEP < 2 * slope:
        # The margin falls in steps, as that of strength reduction does: only long ones see past.
        if not np.isfinite(margins := margin(_LONG_STEP * np.vstack([axes, -axes]))).all():
            return None
        gradient = np.subtract(*np.split(margins, 2)) / (2 * _LONG_STEP)
        if not (slope := np.linalg.norm(gradient)):
            return None
    direction = -gradient / slope
    return direction * (direction @ point + np.clip(here / slope, -_LONGEST_MOVE, _LONGEST_MOVE))


def _cosine(first: Floats, second: Floats) -> float:
    return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) or 1))
