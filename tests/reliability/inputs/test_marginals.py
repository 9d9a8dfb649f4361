"""Every family against scipy, out to eight standard deviations, whole and truncated."""

import math
import pickle

import numpy as np
import openturns as ot
import pytest
from scipy import optimize, special, stats

from reliability.inputs.marginals import from_normal, from_uniform, has_mean, mean_of, truncated
from studies.schema.distribution import Distribution

Z = np.linspace(-8, 8, 65)


def _weibull(mean, cov):
    def excess(shape):
        return stats.weibull_min.std(shape) / stats.weibull_min.mean(shape) - cov

    shape = optimize.brentq(excess, 0.2, 500, xtol=1e-13)
    return stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))


GUMBEL_SCALE = 20 * math.sqrt(6) / math.pi
FAMILIES = [
    ({"dist": "normal", "mean": -35, "cov": 0.1}, stats.norm(-35, 3.5)),
    (
        {"dist": "lognormal", "mean": 10, "sd": 5},
        stats.lognorm(math.sqrt(math.log(1.25)), scale=10 / math.sqrt(1.25)),
    ),
    (
        {"dist": "gumbel", "mean": 100, "cov": 0.2},
        stats.gumbel_r(100 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE),
    ),
    ({"dist": "weibull", "mean": 8, "cov": 0.3}, _weibull(8, 0.3)),
    ({"dist": "weibull", "mean": 8, "cov": 0.01}, _weibull(8, 0.01)),
    ({"dist": "weibull", "mean": 8, "cov": 1.5}, _weibull(8, 1.5)),
    ({"dist": "gamma", "mean": 6, "sd": 3}, stats.gamma(4, scale=1.5)),
    ({"dist": "beta", "mean": 3, "sd": 1, "low": 1, "high": 6}, stats.beta(2, 3, 1, 5)),
    ({"dist": "uniform", "low": -1, "high": 0}, stats.uniform(-1, 1)),
    ({"dist": "triangular", "low": 0, "mode": 1, "high": 4}, stats.triang(0.25, 0, 4)),
    ({"dist": "triangular", "low": 0, "mode": 0, "high": 4}, stats.triang(0, 0, 4)),
    ({"dist": "triangular", "low": 0, "mode": 4, "high": 4}, stats.triang(1, 0, 4)),
    ({"dist": "exponential", "rate": 4}, stats.expon(0, 0.25)),
    ({"dist": "weibull", "shape": 2, "scale": 3, "location": 1}, stats.weibull_min(2, 1, 3)),
    ({"dist": "gev", "shape": 0.2, "scale": 2, "location": 5}, stats.genextreme(-0.2, 5, 2)),
    ({"dist": "gev", "shape": 0, "scale": 2, "location": 5}, stats.gumbel_r(5, 2)),
    ({"dist": "gev", "shape": -0.3, "scale": 2, "location": 5}, stats.genextreme(0.3, 5, 2)),
    ({"dist": "gpd", "shape": 0.6, "scale": 2, "location": 5}, stats.genpareto(0.6, 5, 2)),
    ({"dist": "gpd", "shape": -0.3, "scale": 2}, stats.genpareto(-0.3, 0, 2)),
]
each_family = pytest.mark.parametrize(
    ("table", "law"), FAMILIES, ids=[table["dist"] for table, _ in FAMILIES]
)


def _built(table):
    return Distribution.model_validate(table).built()


@each_family
def test_quantiles_match_scipy_in_both_tails(table, law):
    expected = np.where(Z < 0, law.ppf(special.ndtr(Z)), law.isf(special.ndtr(-Z)))
    # scipy takes the upper tail of these two from 1 - q, which has lost its digits.
    floor = {"triangular": 1e-7, "uniform": 1e-15}.get(table["dist"], 0)
    assert from_normal(_built(table), Z) == pytest.approx(expected, rel=1e-7, abs=floor)
    assert mean_of(_built(table)) == pytest.approx(law.mean(), rel=1e-9)


@each_family
def test_closed_forms_match_openturns(table, law):
    whole, below = _built(table), np.array([1e-4, 0.02, 0.3, 0.5, 0.77, 0.9999])
    for each in whole, truncated(whole, law.ppf(0.1), law.ppf(0.7))[0]:
        expected = [each.computeQuantile(p)[0] for p in below]
        assert from_uniform(each, below) == pytest.approx(expected, rel=1e-8)


@each_family
@pytest.mark.parametrize(("start", "stop"), [(0.2, 1), (0, 0.6), (0.3, 0.35)])
def test_truncation_keeps_the_shape_between_its_bounds(table, law, start, stop):
    low, high = law.ppf(start) if start else -np.inf, law.ppf(stop) if stop < 1 else np.inf
    cut, removed = truncated(_built(table), low, high)
    values = from_normal(cut, Z)
    assert removed == pytest.approx(1 - stop + start)
    assert (np.diff(values) >= 0).all() and low < values[0] and values[-1] < high
    assert law.cdf(values) == pytest.approx(start + (stop - start) * special.ndtr(Z), abs=1e-8)


@pytest.mark.parametrize(("low", "high"), [(5, np.inf), (-np.inf, -5), (-1, 5.5), (4, 4.5)])
def test_a_truncated_normal_matches_scipy_far_out(low, high):
    cut, law = truncated(ot.Normal(), low, high)[0], stats.truncnorm(low, high)
    z = Z[np.abs(Z) <= 4]
    assert from_normal(cut, z) == pytest.approx(law.ppf(special.ndtr(z)), abs=1e-9)
    assert mean_of(cut) == pytest.approx(law.mean(), rel=1e-9)


def test_the_far_tail_of_a_truncated_heavy_tail_is_kept():
    # Above a threshold, a generalised Pareto distribution is one again.
    cut = truncated(ot.GeneralizedPareto(2, 0.8, 0), 3)[0]
    law = stats.genpareto(0.8, 3, 2 + 0.8 * 3)
    assert from_normal(cut, Z[Z > 0]) == pytest.approx(law.isf(special.ndtr(-Z[Z > 0])), rel=1e-9)
    assert mean_of(cut) == pytest.approx(law.mean(), rel=1e-9)


def test_two_truncations_make_one():
    twice = truncated(truncated(ot.Normal(), -1, 3)[0], -2, 1)[0]
    assert from_normal(twice, Z) == pytest.approx(stats.truncnorm(-1, 1).ppf(special.ndtr(Z)))


def test_any_other_distribution_goes_through_openturns():
    z = Z[np.abs(Z) < 7]
    expected = 1 + 2 * (special.log_ndtr(z) - special.log_ndtr(-z))
    assert from_normal(ot.Logistic(1, 2), z.reshape(5, -1)).ravel() == pytest.approx(expected)


@each_family
def test_values_depend_neither_on_the_batch_nor_on_pickling(table, law):
    cut = truncated(_built(table), law.ppf(0.01))[0]
    sent = pickle.loads(pickle.dumps(cut))
    assert [from_normal(sent, Z[i : i + 1])[0] for i in range(0, 65, 8)] == [
        *from_normal(cut, Z)[::8]
    ]


def test_the_median_stands_for_a_mean_that_does_not_exist():
    heavy = ot.GeneralizedPareto(1, 1.5, 0)
    assert not has_mean(heavy) and has_mean(truncated(heavy, high=100)[0])
    assert mean_of(heavy) == pytest.approx(stats.genpareto(1.5).median())


@pytest.mark.parametrize("family", ["normal", "lognormal", "gumbel", "weibull", "gamma"])
@pytest.mark.parametrize("cov", [1e-9, 1e-6, 1e-4, 3])
def test_extreme_spreads_keep_their_moments(family, cov):
    z = np.linspace(-20, 20, 801)
    values = from_normal(_built({"dist": family, "mean": 50, "cov": cov}), z)
    weights = stats.norm.pdf(z) / stats.norm.pdf(z).sum()
    assert values @ weights == pytest.approx(50)
    assert math.sqrt((values - 50) ** 2 @ weights) == pytest.approx(50 * cov, rel=1e-3)
