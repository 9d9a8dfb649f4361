import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import log_ndtr, ndtr

from reliability.decisions.fragility import fragility

PEAKS = np.linspace(0.1, 1.2, 12)


def rows(pf):
    return np.column_stack([pf, np.full((len(pf), 2), np.nan)])


def fitted(samples, seed):
    capacity = 0.5 * np.exp(0.4 * np.random.default_rng(seed).standard_normal(samples))
    failed = capacity[:, None] < PEAKS
    return fragility(PEAKS, rows(failed.mean(axis=0)), failed=failed), failed.mean(axis=0)


def test_exact_probabilities_give_their_lognormal_and_no_interval():
    fit = fragility(PEAKS, rows(ndtr(np.log(PEAKS / 0.5) / 0.4)))
    assert (fit.median.value, fit.dispersion.value) == pytest.approx((0.5, 0.4))
    assert fit.misfit < 1e-9 and np.isnan(fit.median.low)


def test_the_fit_is_the_maximum_of_the_likelihood():
    fit, pf = fitted(40, 1)

    def loss(x):
        z = np.log(PEAKS / x[0]) / x[1]
        return -(pf * log_ndtr(z) + (1 - pf) * log_ndtr(-z)).sum()

    expected = minimize(loss, [0.5, 0.4], method="Nelder-Mead", tol=1e-10).x
    assert [fit.median.value, fit.dispersion.value] == pytest.approx(expected, rel=1e-5)


def test_the_interval_is_that_of_the_samples_however_many_points_share_them():
    median = fitted(400, 0)[0].median
    assert np.log(median.high / median.low) == pytest.approx(2 * 1.96 * 0.4 / 20, rel=0.15)


def test_without_the_samples_the_interval_is_wider():
    fit, pf = fitted(400, 0)
    reach = 1.96 * np.sqrt(pf * (1 - pf) / 400)
    bounded = fragility(PEAKS, np.clip(np.column_stack([pf, pf - reach, pf + reach]), 0, 1))
    assert bounded.median.low < fit.median.low < fit.median.high < bounded.median.high


@pytest.mark.parametrize("pf", [[0, 0, 1], [0, 0.5, 1], [0.9, 0.5, 0.1], [0.1, np.nan, 0.9]])
def test_points_that_fix_no_rising_curve_give_none(pf):
    assert fragility(PEAKS[:3], rows(np.array(pf))) is None


@pytest.mark.slow
def test_the_intervals_cover_the_truth_with_forty_samples():
    fits = [fitted(40, seed)[0] for seed in range(300)]
    medians = np.mean([fit.median.low < 0.5 < fit.median.high for fit in fits])
    dispersions = np.mean([fit.dispersion.low < 0.4 < fit.dispersion.high for fit in fits])
    print(medians, dispersions)
    assert medians > 0.91 and dispersions > 0.91  # Three standard errors below 95 %.
