"""A lognormal fragility curve through probabilities of failure at several intensities."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, log_ndtr, ndtr, stdtrit

from reliability.arrays import Flags, Floats
from reliability.decisions.readings import Estimate

_RESAMPLES, _ITERATIONS, _MOST_PATTERNS = 2000, 40, 4096


class Fragility(NamedTuple):
    """pf(x) = Φ(ln(x / median) / dispersion)."""

    median: Estimate
    dispersion: Estimate
    misfit: float
    """The largest difference between the curve and a probability that it was fitted to."""
    band: Floats
    """The curve and the ends of its 95 % interval, a row each, at the intensities asked for."""


def fragility(
    intensities: Floats,
    estimates: Floats,
    *,
    failed: Flags | None = None,
    samples: int | None = None,
    at: Floats | None = None,
) -> Fragility | None:
    """Fit the curve by maximum likelihood; None unless two probabilities lie between 0 and 1.

    Under common random numbers the errors at different intensities go together, and the
    likelihood's own interval is too narrow. So whole samples are resampled, each with its fate at
    every intensity. Without them, the errors are added in their worst combination.

    Parameters
    ----------
    estimates
        A row for each intensity: pf and the ends of its interval (NaN where there is none).
    failed
        A row for each sample, a column for each intensity.
    samples
        How many the estimates rest on, if `failed` holds only the first of them.
    """
    logs, pf = np.log(intensities), estimates[:, 0]
    if np.isnan(pf).any() or ((pf > 0) & (pf < 1)).sum() < 2:
        return None
    places = logs if at is None else np.log(at)
    best = _figures(logs, pf[None], places)[0]
    if not 0 < best[1] < np.inf:
        return None
    if failed is not None:
        ends = _resampled(logs, pf, places, failed, samples or len(failed))
        ends[:, 1] = _dispersion_ends(best[1], ends[:, 1], samples or len(failed))
    else:
        ends = _worst_case(logs, estimates, places, best)
    with np.errstate(over="ignore"):
        rows = np.vstack([best, ends])
        median, dispersion = np.exp(rows[:, 0]), np.maximum(rows[:, 1], 0)
    misfit = float(np.abs(ndtr((logs - best[0]) / best[1]) - pf).max())
    return Fragility(Estimate(*median), Estimate(*dispersion), misfit, ndtr(rows[:, 2:]))


def _figures(logs: Floats, pf: Floats, places: Floats) -> Floats:
    """Return ln(median), the dispersion and the probit at each place, for each row of `pf`."""
    centre, spread = logs.mean(), logs.std()
    level, slope = _probit((logs - centre) / spread, pf).T
    with np.errstate(divide="ignore", invalid="ignore"):
        dispersion = np.where(slope > 0, spread / slope, np.inf)
        median = centre - level * dispersion
    probits = level[:, None] + slope[:, None] * (places - centre) / spread
    return np.column_stack([median, dispersion, probits])


def _probit(x: Floats, pf: Floats) -> Floats:
    """Return the level and slope of Φ(level + slope x) for each row, by Newton's method."""
    terms, found = np.column_stack([np.ones_like(x), x]), np.zeros((len(pf), 2))
    for _ in range(_ITERATIONS):
        z = found @ terms.T
        density = -0.5 * z**2 - 0.5 * np.log(2 * np.pi)
        up, down = np.exp(density - log_ndtr(z)), np.exp(density - log_ndtr(-z))
        score = (pf * up - (1 - pf) * down) @ terms
        bend = pf * up * (up + z) + (1 - pf) * down * (down - z)
        curvature = np.einsum("ri,ij,ik->rjk", bend, terms, terms) + 1e-12 * np.eye(2)
        step = np.linalg.solve(curvature, score[..., None])[..., 0]
        found += step
        if np.abs(step).max() < 1e-9:
            break
    return found


def _resampled(logs: Floats, pf: Floats, places: Floats, failed: Flags, samples: int) -> Floats:
    packed, counts = np.unique(np.packbits(failed, axis=1), axis=0, return_counts=True)
    patterns = np.unpackbits(packed, axis=1, count=len(pf)).astype(float)
    shares, generator = counts / counts.sum(), np.random.default_rng(0)
    if len(patterns) <= _MOST_PATTERNS:
        drawn = generator.multinomial(samples, shares, _RESAMPLES) / samples
        errors = (drawn - shares) @ patterns
    else:  # So many samples that their means are normal.
        covariance = np.cov(patterns.T, fweights=counts) / samples
        errors = generator.multivariate_normal(0 * pf, covariance, _RESAMPLES, method="eigh")
    figures = _figures(logs, np.clip(pf + errors, 0, 1), places)
    # Plain percentiles are too narrow for few samples; these reach as far as Student's t.
    tail = ndtr(stdtrit(samples - 1, 0.025) * np.sqrt(samples / (samples - 1)))
    return np.nanquantile(figures, [tail, 1 - tail], axis=0, method="nearest")


def _dispersion_ends(best: float, resampled: Floats, samples: int) -> list[float]:
    """Return the interval of the dispersion, from the percentiles of its resamples.

    A small sample understates its spread, and a resample does so again: reflecting the ends on a
    logarithmic scale turns that bias round. Nor may the interval be narrower than if each sample's
    capacity had been seen exactly.
    """
    with np.errstate(divide="ignore"):
        high, low = best**2 / resampled
    least, most = best * np.sqrt(samples / chdtri(samples - 1, [0.025, 0.975]))
    return [min(low, least), max(high, most)]


def _worst_case(logs: Floats, estimates: Floats, places: Floats, best: Floats) -> Floats:
    if np.isnan(estimates[:, 1:]).all():
        return np.full((2, len(best)), np.nan)
    pf, alone = estimates[:, 0], np.eye(len(logs), dtype=bool)
    ends = np.where(np.isnan(estimates), pf[:, None], estimates).T[1:]
    shifts = np.array([_figures(logs, np.where(alone, end, pf), places) - best for end in ends])
    return best + np.array([shifts.min(axis=0).sum(axis=0), shifts.max(axis=0).sum(axis=0)])
