"""Fits against scipy's, and their intervals against closed forms."""

import numpy as np
import pytest
from scipy import optimize, stats

from reliability.inputs.fitting import fit


def _draws(law, count=60, seed=3):
    return law.rvs(count, random_state=np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("family", "law", "ends", "fixed"),
    [
        ("gumbel", stats.gumbel_r(5, 0.8), (), {}),
        ("gev", stats.genextreme(-0.15, 5, 0.8), (), {}),
        ("gev", stats.genextreme(0.3, 5, 0.8), (), {}),
        ("weibull", stats.weibull_min(1.4, 3, 2), (3,), {"floc": 3}),
        ("weibull", stats.weibull_min(80, 0, 2e4), (0,), {"floc": 0}),
        ("gamma", stats.gamma(30, 0, 2), (), {"floc": 0}),
        ("exponential", stats.expon(2, 3), (2,), {"floc": 2}),
        ("gpd", stats.genpareto(0.2, 4, 1), (4,), {"floc": 4}),
        ("beta", stats.beta(2, 5, 20, 25), (20, 45), {"floc": 20, "fscale": 25}),
    ],
)
def test_fits_match_scipy(family, law, ends, fixed):
    values, probabilities = _draws(law), np.array([0.05, 0.5, 0.99])
    expected = law.dist(*law.dist.fit(values, **fixed))
    fitted, low, high = fit(family, values, *ends).quantiles(probabilities)
    assert fitted == pytest.approx(expected.ppf(probabilities), rel=1e-3)  # scipy's stops early.
    assert (low < fitted).all() and (fitted < high).all()


def test_a_normal_fit_gives_the_sample_sd_and_students_interval():
    values = _draws(stats.norm(1e6, 2), 8)
    found = fit("normal", values)
    expected = stats.t.interval(0.95, 7, values.mean(), stats.sem(values))
    assert found.parameters() == pytest.approx({"mean": values.mean(), "sd": values.std(ddof=1)})
    assert found.quantiles(np.array([0.5]))[1:, 0] == pytest.approx(expected, abs=0.003)
    assert found.misfit() == pytest.approx(stats.anderson(values, method="interpolate").statistic)


def test_a_return_levels_interval_is_its_profile_likelihoods():
    values = _draws(stats.genextreme(-0.1, 5, 0.8), 50)
    best = stats.genextreme.fit(values)

    def drop(level):
        def cost(free):
            location = level - stats.genextreme.ppf(0.99, free[0], 0, free[1])
            return stats.genextreme.nnlf((free[0], location, free[1]), values)

        found = optimize.minimize(cost, [best[0], best[2]], method="Nelder-Mead")
        return found.fun - stats.genextreme.nnlf(best, values)

    _, low, high = fit("gev", values).quantiles(np.array([0.99]))[:, 0]
    expected = 25 * np.log1p(stats.t.ppf(0.975, 48) ** 2 / 48)
    assert [drop(low), drop(high)] == pytest.approx([expected] * 2, rel=0.03)


def test_a_long_record_has_the_large_sample_interval():
    values = _draws(stats.norm(), 5000)
    fitted, low, high = fit("normal", values).quantiles(np.array([0.99]))[:, 0]
    reach = 1.96 * values.std() * np.sqrt((1 + stats.norm.ppf(0.99) ** 2 / 2) / 5000)
    assert [fitted - low, high - fitted] == pytest.approx([reach] * 2, rel=0.03)


@pytest.mark.parametrize(
    ("family", "values", "message"),
    [
        ("normal", [1, 2], "at least 3 values"),
        ("gumbel", [2, 2, 2], "not all the same"),
        ("lognormal", [0, 1, 2], "above 0"),
        ("gev", [1, 4.9, 4.99, 4.999, 5], "do not determine"),
    ],
)
def test_values_that_cannot_be_fitted_are_refused(family, values, message):
    with pytest.raises(ValueError, match=message):
        fit(family, np.array(values))
