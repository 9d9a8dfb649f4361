"""A Gaussian process through a margin's known values."""

from dataclasses import dataclass

import numpy as np
import openturns as ot
import openturns.experimental
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.spatial.distance import cdist

from reliability.arrays import Floats
from reliability.failure.quiet import quietly

_Fitter = getattr(ot, "GaussianProcessFitter", None) or openturns.experimental.GaussianProcessFitter
"""OpenTURNS 1.25 has it among its experiments."""
_NUGGET = 1e-8
_LENGTHS = (0.3, 100.0)
"""The range of the correlation lengths, in standard deviations."""


@dataclass(frozen=True)
class GaussianProcess:
    """Kriging about a plane, with a Matérn 5/2 correlation and a length for each input.

    OpenTURNS finds the lengths. The predictions are made here, as whole arrays, because choosing
    the next model calls takes the covariances among hundreds of candidates in every round.
    """

    points: Floats
    lengths: Floats
    plane: Floats
    variance: float
    factor: Floats
    coefficients: Floats

    @staticmethod
    def through(points: Floats, values: Floats, lengths: Floats) -> "GaussianProcess":
        """Return the process with given correlation lengths."""
        correlation = _matern(points, points, lengths) + _NUGGET * np.eye(len(points))
        factor = cholesky(correlation, lower=True)
        terms = np.column_stack([np.ones(len(points)), points])
        whitened = solve_triangular(factor, np.column_stack([terms, values]), lower=True)
        plane = np.linalg.lstsq(whitened[:, :-1], whitened[:, -1])[0]
        residuals = values - terms @ plane
        coefficients = cho_solve((factor, True), residuals)
        variance = float(coefficients @ residuals) / max(len(points) - len(plane), 1)
        least = _NUGGET * values.var()
        return GaussianProcess(points, lengths, plane, max(variance, least), factor, coefficients)

    @property
    def deviance(self) -> float:
        """Minus twice the log likelihood of the known values, but for a constant."""
        return len(self.points) * np.log(self.variance) + 2 * np.log(np.diag(self.factor)).sum()

    def predict(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the mean and standard deviation at some points."""
        cross = _matern(self.points, points, self.lengths)
        explained = (solve_triangular(self.factor, cross, lower=True) ** 2).sum(axis=0)
        sd = np.sqrt(self.variance * np.maximum(1 - explained, _NUGGET))
        return self.plane[0] + points @ self.plane[1:] + self.coefficients @ cross, sd

    def covariance(self, points: Floats) -> Floats:
        """Return the covariance among some points that the known values leave."""
        cross = solve_triangular(
            self.factor, _matern(self.points, points, self.lengths), lower=True
        )
        return self.variance * (_matern(points, points, self.lengths) - cross.T @ cross)


def likeliest_lengths(points: Floats, values: Floats, guess: Floats) -> Floats:
    """Return the correlation lengths of greatest likelihood; the guess if that search fails."""
    size = points.shape[1]
    guesses = [np.clip(factor * guess, *_LENGTHS) for factor in (1, 0.25, 0.5, 2, 4, 8)]
    guess = min(guesses, key=lambda each: GaussianProcess.through(points, values, each).deviance)
    model = ot.MaternModel(guess, 2.5)
    model.setNuggetFactor(_NUGGET)
    standard = (values - values.mean()) / values.std()
    basis = ot.LinearBasisFactory(size).build()
    with quietly():
        fitter = _Fitter(points, standard[:, None], model, basis)
        fitter.setOptimizationBounds(ot.Interval([_LENGTHS[0]] * size, [_LENGTHS[1]] * size))
        solver = ot.Cobyla()
        solver.setRhoBeg(0.4 * float(np.median(guess)))
        solver.setMaximumCallsNumber(40 + 20 * size)
        solver.setMaximumAbsoluteError(0.02)
        solver.setCheckStatus(False)
        fitter.setOptimizationAlgorithm(solver)
        fitter.run()
        guess = np.array(fitter.getResult().getCovarianceModel().getScale())
    return np.clip(guess, *_LENGTHS)


def _matern(first: Floats, second: Floats, lengths: Floats) -> Floats:
    distance = np.sqrt(5) * cdist(first / lengths, second / lengths)
    return (1 + distance + distance**2 / 3) * np.exp(-distance)
