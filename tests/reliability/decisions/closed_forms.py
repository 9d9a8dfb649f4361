"""Problems whose answers are known, for the tests of the searches."""

import math

import numpy as np
import openturns as ot
import xarray as xr
from scipy.special import ndtr

from reliability import Problem, RandomInputs, Workers, monte_carlo
from reliability.layout import limits_table, result_tree

COVS, WEIGHTS = np.array([0.1, 0.2, 0.35]), np.array([3.0, 2.0, 1.0])


def lognormal(mean, cov):
    return ot.LogNormalMuSigma(mean, cov * mean).getDistribution()


def lognormal_beta(ratio, cov_r, cov_s):
    """β of R < S for lognormal R and S whose means are in this ratio."""
    r, s = math.log1p(cov_r**2), math.log1p(cov_s**2)
    return (math.log(ratio) + (s - r) / 2) / math.sqrt(r + s)


def lognormal_ratio(beta, cov_r, cov_s):
    r, s = math.log1p(cov_r**2), math.log1p(cov_s**2)
    return math.exp(beta * math.sqrt(r + s) - (s - r) / 2)


def best_factor(beta):
    """β is a + b ln F in each situation, so the best ln F is a linear least-squares fit."""
    a = np.array([lognormal_beta(1, 0.1, cov) for cov in COVS])
    b = np.array([lognormal_beta(math.e, 0.1, cov) for cov in COVS]) - a
    return math.exp((WEIGHTS * b * (beta - a)).sum() / (WEIGHTS * b * b).sum())


def sampled(function, marginals, samples, seed=0):
    """Monte Carlo on g = function(x, **inputs), which fails below zero, as a function of x."""
    inputs, limits = RandomInputs(marginals), {"failure": lambda known: known["g"]}

    def assess(x):
        problem = Problem(lambda v: {"g": function(x, **v)}, inputs, limits, batch_size=10**5)
        return monte_carlo(problem, samples, seed=seed, keep=4000, workers=Workers(1))

    return assess


def member(samples, seed=0, cov_r=0.1, cov_s=0.2):
    marginals = {"R": lognormal(1, cov_r), "S": lognormal(1, cov_s)}
    return sampled(lambda size, R, S: size * R - S, marginals, samples, seed)


def exact(beta_at):
    """An analysis without sampling error, whose β is a given function."""
    problem = Problem(dict, RandomInputs({}))

    def assess(x) -> xr.DataTree:
        row = {"pf": ndtr(-beta_at(x)), "beta": beta_at(x)}
        return result_tree(problem, limits=limits_table({"failure": row}), evaluations=1)

    return assess


def answer(result):
    """The value found and the ends of its interval."""
    return [result["analysis"][key].values.tolist() for key in ("value", "value_low", "value_high")]
