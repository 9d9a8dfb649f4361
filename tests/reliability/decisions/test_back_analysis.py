import math

import numpy as np
import openturns as ot
import pytest
from scipy import stats

from reliability import Problem, RandomInputs
from reliability.decisions.back_analysis import back_analysis
from reliability.decisions.observations import Case
from reliability.deterministic import deterministic
from tests.reliability.decisions.closed_forms import answer, sampled

NORMAL = {"u": ot.Normal()}


def plain(function):
    return lambda x: deterministic(Problem(lambda _: {"g": function(x)}, RandomInputs({})))


def test_normal_cases_give_weighted_least_squares():
    slopes, spreads, observed = np.array([[1, -2, 3], [0.2, 0.5, 2.0], [2.1, -3.6, 7.0]])
    cases = {
        str(a): Case(sampled(lambda x, u, a=a, s=s: a * x + s * u, NORMAL, 4000), {"g": o})
        for a, s, o in zip(slopes, spreads, observed, strict=True)
    }
    information = (slopes**2 / spreads**2).sum()
    best, reach = (slopes * observed / spreads**2).sum() / information, 1.96 / information**0.5
    expected = [best, best - reach, best + reach]
    assert answer(back_analysis(cases, (0, 5))) == pytest.approx(expected, abs=0.02)


def test_one_skewed_observation_gets_the_exact_interval():
    case = Case(sampled(lambda x, u: x * np.exp(u), NORMAL, 4000), {"g": 2.0})
    expected = 2 * np.exp([-0.5, -1.96, 1.96])
    assert answer(back_analysis({"a": case}, (0.1, 30))) == pytest.approx(expected, rel=0.12)


def test_the_error_of_measurement_sets_the_interval_of_a_model_without_scatter():
    case = Case(plain(lambda x: 2 * x), {"g": 3.0}, error={"g": 0.2})
    assert answer(back_analysis({"a": case}, (0, 5))) == pytest.approx(
        [1.5, 1.304, 1.696], abs=0.01
    )


def test_without_any_scatter_the_residuals_give_students_interval():
    observed = [2.8, 3.1, 3.3, 2.9]
    result = back_analysis({"a": Case(plain(float), {"g": observed})}, (0, 5))
    expected = stats.t.interval(0.95, 3, np.mean(observed), stats.sem(observed))
    assert answer(result) == pytest.approx([np.mean(observed), *expected])


def test_one_exact_observation_has_no_interval_and_says_why():
    result = back_analysis({"a": Case(plain(math.exp), {"g": 3.0})}, (0, 5))
    assert answer(result)[0] == pytest.approx(math.log(3))
    assert "state the error of the measurement" in result.attrs["warnings"]


def test_no_movement_only_bounds_the_input():
    result = back_analysis({"a": Case(plain(lambda x: max(x - 2.2, 0)), {"g": 0.0})}, (0, 5))
    value, low, high = answer(result)
    assert math.isnan(value) and low == -math.inf and high == pytest.approx(2.2)
    assert "only bound it" in result.attrs["warnings"]


def test_an_observation_out_of_reach_gives_no_value():
    case = Case(sampled(lambda x, u: x + u, NORMAL, 500), {"g": 50.0})
    result = back_analysis({"a": case}, (0, 5))
    assert np.isnan(answer(result)).all() and "5 comes closest" in result.attrs["warnings"]


def test_cases_that_disagree_are_named():
    cases = {
        name: Case(plain(float), {"g": o}, error={"g": 0.1}) for name, o in (("a", 1), ("b", 3))
    }
    assert "b: the observed g of 3 is improbable" in back_analysis(cases, (0, 5)).attrs["warnings"]


def test_an_input_without_effect_is_refused():
    with pytest.raises(RuntimeError, match="do not change"):
        back_analysis({"a": Case(plain(lambda x: 1.0), {"g": 1.0})}, (0, 5))


@pytest.mark.slow
def test_the_interval_covers_the_truth_when_most_outcomes_are_zero():
    def settlement(x, u):
        return np.maximum(x + u - 1.5, 0) ** 2

    assess, covered = sampled(settlement, NORMAL, 4000), 0
    for seed in range(80):
        observed = settlement(1.0, np.random.default_rng(seed).standard_normal(6))
        _, low, high = answer(back_analysis({"a": Case(assess, {"g": observed})}, (-3, 4)))
        covered += low < 1 < high
    print(covered)
    assert covered >= 71  # Fewer has a probability of 1 % at a true 95 %.
