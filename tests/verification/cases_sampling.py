"""Inputs and Monte Carlo."""

import math

import openturns as ot
from scipy.special import ndtr

from reliability import Problem, RandomInputs, Workers, monte_carlo
from tests.reliability.sampling.weighted_problems import holds, weighted
from tests.verification.checks import Check, slow


def correlated_lognormals():
    """Correlated lognormal inputs.

    Closed form: ln R - ln S is normal. The tolerance is three standard errors of 200,000.
    """
    resistance, load, pearson = math.log1p(0.15**2), math.log1p(0.3**2), 0.3
    inputs = RandomInputs(
        {
            "R": ot.LogNormalMuSigma(170, 25.5).getDistribution(),
            "S": ot.LogNormalMuSigma(100, 30).getDistribution(),
        },
        pearson={("R", "S"): pearson},
    )
    spread = math.sqrt(resistance + load - 2 * math.log1p(pearson * 0.15 * 0.3))
    exact = ndtr(-(math.log(1.7) - resistance / 2 + load / 2) / spread)
    problem = Problem(lambda v: {"g": v["R"] - v["S"]}, inputs, {"failure": lambda v: v["g"]})
    for sampling in "random", "latin-hypercube", "sobol":
        result = monte_carlo(problem, 200_000, sampling=sampling, keep=1, workers=Workers(1))
        tolerance = 3 * math.sqrt(exact / 200_000)
        found = result["limits"]["pf"].item()
        yield Check(f"pf of R < S, {sampling}", exact, found, absolute=tolerance)


def nataf():
    """Nataf's correlation.

    Closed form: for lognormals, the normal correlation is ln(1 + ρ cov²) / ln(1 + cov²).
    """
    lognormal = ot.LogNormalMuSigma(1, 1).getDistribution()
    for pearson in -0.4, 0.5, 0.999:
        inputs = RandomInputs(dict.fromkeys("ab", lognormal), pearson={("a", "b"): pearson})
        exact = math.log1p(pearson) / math.log(2)
        yield Check(f"cov = 1, ρ = {pearson}", exact, inputs.correlation[0, 1], absolute=1e-9)


@slow
def coverage_of_weighted_samples():
    """Intervals of importance sampling.

    The share of 200 seeds in which a 95 % interval of importance sampling holds the truth.

    The outputs have closed forms: an excess that is zero in 98 % of samples, a lognormal with a cov
    of 2.9, an excess on two sides, and a steady force. Each run has 2,000 samples, aimed at the
    first. At least 0.93 is required.
    """
    runs = [holds(weighted(2000, seed=seed)) for seed in range(200)]
    for name in runs[0]:
        yield Check(name, 0.965, sum(run[name] for run in runs) / 200, absolute=0.03501)


CASES = [correlated_lognormals, nataf, coverage_of_weighted_samples]
