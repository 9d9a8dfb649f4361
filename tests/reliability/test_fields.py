import numpy as np
import openturns as ot
import pytest

from reliability.fields import RandomField
from reliability.inputs.streams import sample_seeds

SEEDS = sample_seeds(0, 0, 6000)
BOUNDS = (0.0, 0.0, 40.0, 4.0)


def test_the_correlation_is_the_separable_exponential():
    points = np.array([[10, 1], [20, 1], [10, 2], [20, 2], [40, 1], [10, 1.2]])
    values = RandomField(ot.Normal(10, 2), (20, 2), BOUNDS).at(SEEDS, points)
    expected = np.exp(-2 * np.abs(points - points[0]) @ [1 / 20, 1 / 2])
    error = 3.5 / np.sqrt(len(SEEDS))
    assert np.corrcoef(values.T)[0] == pytest.approx(expected, abs=error)
    assert values.mean(axis=0) == pytest.approx(10, abs=2 * error)
    assert values.std(axis=0) == pytest.approx(2, abs=2 * error / np.sqrt(2))


def test_an_average_has_vanmarckes_variance():
    """Over a length T it falls by (θ/T)² (2T/θ − 1 + exp(−2T/θ)) / 2."""
    column = RandomField(ot.Normal(), (1e3, 1), BOUNDS).on_grid(SEEDS)[:, 0]
    average = np.trapezoid(column, axis=1) / (column.shape[1] - 1)
    assert average.var() == pytest.approx((7 + np.exp(-8)) / 32, rel=3.5 * np.sqrt(2 / len(SEEDS)))


def test_each_point_has_the_given_distribution():
    values = RandomField(ot.Gamma(2, 0.5), (20, 2), BOUNDS).at(SEEDS, np.array([[13.3, 3.1]]))
    test = ot.FittingTest.Kolmogorov(ot.Sample(values), ot.Gamma(2, 0.5))
    assert test.getPValue() > 0.001 and values.min() > 0


def test_a_very_long_length_gives_one_value():
    grids = RandomField(ot.Normal(), (1e12, 1e12), BOUNDS).on_grid(SEEDS[:2000])
    assert np.ptp(grids, axis=(1, 2)).max() < 1e-3
    assert grids[:, 0, 0].std() == pytest.approx(1, abs=0.05)


def test_a_sample_depends_on_its_seed_and_the_name_alone():
    first, second = (RandomField(ot.Normal(), (20, 2), BOUNDS, name) for name in "ab")
    assert (first.on_grid(SEEDS[:9])[4] == first.on_grid(SEEDS[4:5])[0]).all()
    pair = [each.at(SEEDS[:2000], np.array([[5.0, 1.0]]))[:, 0] for each in (first, second)]
    assert abs(np.corrcoef(pair)[0, 1]) < 0.08


def test_too_fine_a_grid_is_refused():
    with pytest.raises(ValueError, match="too short"):
        RandomField(ot.Normal(), (1e-3, 1e-3), BOUNDS)
