"""Series and parallel systems of limits, and the probability of a system of planes."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from reliability.arrays import Flags, Floats, Values

Limit = Callable[[Values], Floats]
MOST_CUT_SETS = 64
_MOST_TERMS = 8


@dataclass(frozen=True)
class System:
    """A limit made of others. FORM and SORM treat its parts one by one."""

    parts: tuple[Limit, ...]
    in_series: bool

    def __call__(self, values: Values) -> Floats:
        margins = np.array(np.broadcast_arrays(*(part(values) for part in self.parts)), dtype=float)
        # One part that is known to fail settles a series; one that holds, a parallel system.
        if self.in_series:
            known = np.fmin.reduce(margins)
            return np.where(known < 0, known, margins.min(axis=0))
        known = np.fmax.reduce(margins)
        return np.where(known >= 0, known, margins.max(axis=0))


def series(first: Limit, *others: Limit) -> Limit:
    """Return the limit that is passed when any of the given ones is."""
    return System((first, *others), in_series=True)


def parallel(first: Limit, *others: Limit) -> Limit:
    """Return the limit that is passed when all of the given ones are."""
    return System((first, *others), in_series=False)


def leaves(limit: Limit) -> list[Limit]:
    """Return the plain limits that a system is made of."""
    return [*itertools.chain(*map(leaves, limit.parts))] if isinstance(limit, System) else [limit]


def rescaled(limit: Limit, scales: Iterator[float]) -> Limit:
    """Return the same limit with the margin of each of its `leaves` divided by the next scale."""
    if isinstance(limit, System):
        return System(tuple(rescaled(part, scales) for part in limit.parts), limit.in_series)
    return functools.partial(_divided, limit, next(scales))


def _divided(limit: Limit, scale: float, values: Values) -> Floats:
    margin = limit(values)
    return np.where(margin / scale == 0, margin, margin / scale)  # The least margin keeps its sign.


def cut_sets(limit: Limit) -> list[tuple[Limit, ...]]:
    """Return the sets of plain limits of which any one, passed together, fails the system."""
    if not isinstance(limit, System):
        return [(limit,)]
    each = [cut_sets(part) for part in limit.parts]
    count = sum(map(len, each)) if limit.in_series else math.prod(map(len, each))
    if count > MOST_CUT_SETS:
        raise ValueError(
            f"a system may fail in at most {MOST_CUT_SETS} ways under FORM or SORM; use auto"
        )
    if limit.in_series:
        return list(itertools.chain(*each))
    return [sum(chosen, ()) for chosen in itertools.product(*each)]


@dataclass(frozen=True)
class Planes:
    """The points u of standard normal space with `directions @ u > betas` in every row."""

    directions: Floats
    betas: Floats

    def contain(self, normals: Floats) -> Flags:
        """Return which points lie beyond all of the planes."""
        return np.asarray((normals @ self.directions.T > self.betas).all(axis=1))


def intersection_probability(regions: Sequence[Planes]) -> float:
    """Return the probability of being in all of the regions, by Genz's multinormal integral."""
    betas = np.concatenate([region.betas for region in regions])
    if len(betas) == 1:
        return float(ndtr(-betas[0]))
    from scipy.stats import multivariate_normal  # Slow to import, and most studies never need it.

    directions = np.concatenate([region.directions for region in regions])
    # Parallel planes, or more planes than inputs, would make the correlation singular.
    correlation = directions @ directions.T + 1e-9 * np.eye(len(betas))
    normal = multivariate_normal(cov=correlation, allow_singular=True, seed=0)
    return float(np.clip(normal.cdf(np.full(len(betas), np.inf), lower_limit=betas), 0, 1))


def union_probability(regions: Sequence[Planes]) -> float:
    """Return the probability of being in any of the regions.

    Each adds the part of it that no likelier one covers. Where the regions are corners, inclusion
    and exclusion takes the likeliest few, and the others count in full, which is safe.
    """
    single = [intersection_probability([region]) for region in regions]
    ordered = [regions[index] for index in np.argsort(single, kind="stable")[::-1]]
    if all(len(region.betas) == 1 for region in regions):
        safe = [Planes(-region.directions, -region.betas) for region in ordered]
        parts = (intersection_probability([each, *safe[:at]]) for at, each in enumerate(ordered))
        return min(sum(parts), 1.0)
    leading = ordered[:_MOST_TERMS]
    overlap = sum(
        (-1) ** size * intersection_probability(chosen)
        for size in range(2, len(leading) + 1)
        for chosen in itertools.combinations(leading, size)
    )
    return float(np.clip(sum(single) - overlap, max(single), 1))
