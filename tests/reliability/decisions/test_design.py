import math

import numpy as np
import openturns as ot
import pytest

from reliability.decisions.design import design
from reliability.decisions.least_cost import least_cost
from reliability.decisions.target import Target
from tests.reliability.decisions.closed_forms import (
    answer,
    exact,
    lognormal_ratio,
    member,
    sampled,
)

NORMAL = {"u": ot.Normal()}
DIKE = 2 + math.log(1250) / 2.5


def dike(samples, seed=0):
    flood = {"flood": ot.Exponential(2.5, 2.0)}
    assess = sampled(lambda height, flood: height - flood, flood, samples, seed)
    return least_cost(assess, (3, 6), lambda x: 40 * x, loss_on_failure={"failure": 20000})


@pytest.mark.parametrize("target", [Target(beta=2.0), Target(pf=0.02275, limit="failure")])
def test_the_interval_holds_the_lognormal_closed_form(target):
    result = design(member(40_000), (1, 3), target)
    value, low, high = answer(result)
    assert low < lognormal_ratio(2, 0.1, 0.2) < high < low + 0.03
    assert low < value < high
    assert float(result["limits"]["beta"][0]) == pytest.approx(2, abs=0.01)
    assert result.attrs["evaluations"] == 40_000 * result["analysis"].sizes["trial"]


def test_a_falling_mean_is_met_with_the_interval_of_its_standard_error():
    assess = sampled(lambda x, u: 10 - 2 * x + u, NORMAL, 10_000)
    _, low, high = answer(design(assess, (0, 9), Target(output="g", mean=4)))
    assert low < 3 < high
    assert high - low == pytest.approx(2 * 1.96 * 0.01 / 2, rel=0.15)


def test_common_random_numbers_make_the_curve_monotone():
    curve = design(member(5000), (1, 2), Target(beta=1.5))["analysis"]["curve"].values
    assert len(curve) > 6 and (np.diff(curve) >= 0).all()


def test_an_exact_method_gives_an_exact_answer_and_no_interval():
    value, low, high = answer(design(exact(math.sqrt), (1, 20), Target(beta=3)))
    assert value == pytest.approx(9, abs=1e-4) and math.isnan(low) and math.isnan(high)


@pytest.mark.parametrize(
    ("beta", "words", "at"), [(5, "cannot be reached", 4), (0, "more than", 1)]
)
def test_a_target_outside_the_range_gives_no_value(beta, words, at):
    result = design(exact(float), (1, 4), Target(beta=beta))
    assert math.isnan(answer(result)[0]) and not result["analysis"]["reached"]
    assert result["analysis"]["shown_at"] == at and words in result.attrs["warnings"]


def test_the_last_failure_of_too_few_samples_is_not_taken_for_the_design():
    result = design(member(500), (1, 5), Target(beta=4.5))
    assert math.isnan(answer(result)[0]) and "too few samples" in result.attrs["warnings"]


def test_a_jump_over_the_target_is_reported_on_its_safe_side():
    result = design(exact(lambda x: 1.0 if x < 2.2 else 4.0), (1, 4), Target(beta=3))
    assert 2.2 <= answer(result)[0] < 2.2001 and "jumps from 1 to 4" in result.attrs["warnings"]


def test_a_second_solution_is_pointed_out():
    result = design(exact(lambda x: 4 - x * x), (-2, 2), Target(beta=3))
    assert answer(result)[0] == -1 and "also met between" in result.attrs["warnings"]


def test_trials_without_an_answer_are_named():
    result = design(exact(lambda x: x if x < 4.5 else math.nan), (1, 5), Target(beta=2.5))
    assert answer(result)[0] == pytest.approx(2.5)
    assert "no value where the input is 5" in result.attrs["warnings"]


def test_samples_without_a_value_count_as_failed_and_widen_the_interval():
    assess = sampled(lambda x, u: np.where(u < -2.326, np.nan, x - u), NORMAL, 40_000)
    result = design(assess, (1, 4), Target(pf=0.02))
    value, low, _ = answer(result)
    assert value == pytest.approx(2.326, abs=0.06) and low < 2.06  # 1 % or 2 % may truly fail.
    assert "could not be evaluated" in result.attrs["warnings"]


@pytest.mark.parametrize(
    "keys", [{}, {"beta": 3, "pf": 0.1}, {"mean": 1}, {"beta": 3, "output": "g"}, {"pf": 0}]
)
def test_a_target_is_one_thing(keys):
    with pytest.raises(ValueError):
        Target(**keys)


def test_the_least_cost_is_van_dantzigs():
    result = dike(100_000)
    _, low, high = answer(result)
    assert low < DIKE < high < low + 0.25
    assert float(result["analysis"]["expected_loss"]) == pytest.approx(16, rel=0.25)


def test_a_loss_by_the_unit_of_an_output():
    assess = sampled(lambda x, u: np.exp(u - x), NORMAL, 20_000)
    _, low, high = answer(least_cost(assess, (0, 8), float, loss_per_unit={"g": 10}))
    assert low < math.log(10) + 0.5 < high < low + 0.15


def test_a_least_cost_at_the_end_of_the_range_says_so():
    result = least_cost(exact(float), (1, 2), float, loss_on_failure={"failure": 1e4})
    assert answer(result)[0] == 2 and "end of the range" in result.attrs["warnings"]


def test_a_sampled_least_cost_at_the_end_of_the_range_has_no_bound_beyond_it():
    assess = sampled(lambda x, u: x - u, NORMAL, 4000)
    value, _, high = answer(least_cost(assess, (0, 1), float, loss_on_failure={"failure": 100}))
    assert (value, high) == (1, math.inf)


def test_a_least_cost_where_no_sample_fails_is_doubted():
    assess = sampled(lambda x, u: x - u, NORMAL, 300)
    result = least_cost(assess, (1, 7), float, loss_on_failure={"failure": 1e7})
    assert "too few" in result.attrs["warnings"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solve", "truth"),
    [
        (
            lambda seed: design(member(4000, seed), (1, 3), Target(beta=2)),
            lognormal_ratio(2, 0.1, 0.2),
        ),
        (lambda seed: dike(100_000, seed), DIKE),
    ],
)
def test_the_intervals_cover_the_truth(solve, truth):
    ends = np.array([answer(solve(seed))[1:] for seed in range(60)])
    covered = ((ends[:, 0] < truth) & (truth < ends[:, 1])).sum()
    print(covered, np.diff(ends).mean())
    assert covered >= 53  # Fewer has a probability of 1 % at a true 95 %.
