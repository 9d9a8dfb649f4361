"""The equation that a back-analysis solves, and how well a value fits the observations."""

import math

import numpy as np
from scipy.special import ndtri

from reliability.arrays import Floats
from reliability.decisions.observations import Observations
from reliability.decisions.readings import Z95
from reliability.decisions.roots import brackets, crossing, grid

_ROUNDS = 8


class Fit:
    """The balance Σ w (mean − observed), which is zero at the estimate.

    Each weight is the mean's slope over the observation's variance, as in quasi-likelihood. So
    the balance is unbiased however skewed the outputs, and is least squares where they are normal.
    """

    def __init__(self, data: Observations, between: tuple[float, float]) -> None:
        self.data, self.between = data, between
        self.survey = [x for x in grid(between) if np.isfinite(data.means(x)).all()]
        if len(self.survey) < 2:
            raise RuntimeError("the observed outputs have no value over most of the range")
        self.typical = np.mean([data.variances(x) for x in self.survey], axis=0)
        self.exact = not self.typical.any()
        """Whether neither the model nor the measurements have any scatter."""
        outputs = np.array([row.output for row in data.rows])
        self.sizes = np.array(
            [np.abs(data.observed[outputs == each]).max() or 1 for each in outputs]
        )
        """The largest observation of each one's output: the scale where there is no scatter."""
        self.weights = self._first_rise() / self._scales(self.typical)

    def misfit(self, value: float) -> float:
        """Return the weighted sum of the squared misses."""
        misses = self.data.means(value) - self.data.observed
        return float(np.nan_to_num((misses**2 / self._scales(self.typical)).sum(), nan=math.inf))

    def balance(self, value: float) -> float:
        """Return the weighted sum of the misses."""
        return float(self.weights @ (self.data.means(value) - self.data.observed))

    def noise(self, value: float) -> float:
        """Return the balance's sampling error; the cases share their random numbers."""
        return float(np.abs(self.weights) @ self.data.sampling_errors(value))

    def roots(self) -> list[tuple[float, float]]:
        """Return the brackets of the balance's zeros, the best fitting first."""
        return sorted(
            brackets(self.balance, self.data.values), key=lambda b: min(map(self.misfit, b))
        )

    def solve(self) -> tuple[float, bool]:
        """Return the estimate, NaN if there is none, and whether weighing again left it there."""
        root = math.nan
        for _ in range(_ROUNDS):
            if not (found := self.roots()):
                return root, math.isnan(root)
            previous, root = root, crossing(self.balance, found[0], lambda x: 0.2 * self.noise(x))
            if len(self.data.rows) == 1 or abs(root - previous) < 1e-6 * np.ptp(self.between):
                return root, True
            slopes = self.slopes(root)
            if not np.isfinite(slopes).all() or not slopes.any():
                return root, True
            self.weights = slopes / self._scales(self.data.variances(root))
            if abs(self.balance(root)) <= 0.5 * self.noise(root):
                return root, True
        return root, abs(root - previous) < 1e-3 * np.ptp(self.between)

    def beside(self, value: float) -> tuple[float, float]:
        """Return a value close by on each side; one already tried, if any will do."""
        step = np.ptp(self.between) * (1e-4 if self.exact else 3e-2)
        left, right = (
            next((x for x in self.data.values if 0.4 < (x - value) / side < 2.5), value + side)
            for side in (-step, step)
        )
        return max(left, self.between[0]), min(right, self.between[1])

    def slopes(self, value: float) -> Floats:
        """Return the derivative of each observation's mean."""
        left, right = self.beside(value)
        return (self.data.means(right) - self.data.means(left)) / (right - left)

    def implausible(self, value: float) -> float:
        """Return how far the observations lie outside the central 95 % of their simulation."""
        if self.exact:
            return 1.0 if self.balance(value) else -1.0
        misses = self.data.simulated(value) - self.data.observed[:, None]
        tail = smaller_side((self.weights[:, None] * misses).sum(axis=0))
        return -Z95 - float(ndtri(min(max(tail, 1e-5), 0.9)))

    def _first_rise(self) -> Floats:
        """Return how much each mean rises: near the best fit, or for one, over the whole range."""
        means = self.data.means
        rise = means(self.survey[-1]) - means(self.survey[0])
        if len(rise) == 1 and rise.any():
            return rise
        at = self.survey.index(min(self.survey, key=self.misfit))
        around = self.survey[max(at - 1, 0) : at + 2]
        local = means(around[-1]) - means(around[0])
        return local if local.any() else rise

    def _scales(self, variances: Floats) -> Floats:
        if self.exact:
            return self.sizes**2
        return np.maximum(variances, np.maximum(1e-6 * self.typical, (1e-6 * self.sizes) ** 2))


def smaller_side(misses: Floats) -> float:
    """Return the smaller share on one side of zero. A draw without a value counts on both."""
    return float(1 - max((misses > 0).mean(), (misses < 0).mean()))
