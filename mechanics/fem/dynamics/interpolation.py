"""A response at thousands of frequencies from exact solutions at a few dozen.

The response is close to a rational function of frequency. The interpolant's denominator comes from
the combination of solutions that most nearly vanishes, and the next solution is made where that
denominator is least. The result is accepted once it has foretold several new solutions. A band
that will not settle is halved, down to solving at every frequency.

References
----------
Pradovera (2020), minimal rational interpolation; known at second hand.
"""

import functools
from collections.abc import Callable

import numpy as np

from mechanics.fem.dynamics.water import Complexes
from mechanics.quantities import Floats

_TOLERANCE = 1e-3
_CONFIRMATIONS = 3
_MOST_SOLUTIONS = 50

Solver = Callable[[float], tuple[Complexes, Complexes]]


def interpolated(solve: Solver, frequencies: Floats, importance: Floats) -> Complexes:
    """Return the readings at each of some rising frequencies, a row each.

    `solve` returns the whole state at one frequency, scaled to be of like size at all of them,
    and the readings that are wanted from it. An error counts by the `importance` of its frequency.
    """
    return _band(functools.cache(solve), frequencies, importance)


def _band(solve: Solver, frequencies: Floats, importance: Floats) -> Complexes:
    if len(frequencies) <= 4 * _CONFIRMATIONS:
        return np.array([solve(frequency)[1] for frequency in frequencies])
    chosen, confirmed = [0, len(frequencies) - 1], 0
    while len(chosen) < min(_MOST_SOLUTIONS, len(frequencies)):
        solved = [solve(frequencies[at]) for at in chosen]
        states, readings = (np.array(part) for part in zip(*solved, strict=True))
        shares, doubt = _shares(states, frequencies, chosen)
        if confirmed == _CONFIRMATIONS:
            return shares @ readings
        following = int(np.argmax(doubt * importance))
        exact = solve(frequencies[following])[0]
        error = np.linalg.norm(shares[following] @ states - exact) / np.linalg.norm(exact)
        confirmed = confirmed + 1 if error * importance[following] < _TOLERANCE else 0
        chosen.append(following)
    halves = np.array_split(np.stack([frequencies, importance]), 2, axis=1)
    return np.vstack([_band(solve, *half) for half in halves])


def _shares(states: Complexes, frequencies: Floats, chosen: list[int]) -> tuple[Complexes, Floats]:
    """Return each solution's share in the interpolant at each frequency, and the doubt there."""
    # The equations are of second order, so the state needs its rate beside it.
    reduced = np.linalg.qr(states.T, mode="r")
    rates = reduced * (frequencies[chosen] - frequencies.mean()) / np.ptp(frequencies)
    weights = np.linalg.svd(np.vstack([reduced, rates]))[2][-1].conj()
    gaps = frequencies[:, None] - frequencies[chosen]
    gaps[chosen] = 1.0
    terms = weights / gaps
    terms[chosen] = np.eye(len(chosen))
    denominator = terms.sum(axis=1)
    doubt = 1 / np.abs(denominator)
    doubt[chosen] = 0.0
    return terms / denominator[:, None], doubt
