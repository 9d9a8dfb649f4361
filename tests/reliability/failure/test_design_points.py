"""FORM, SORM and their systems, against closed forms."""

import math

import numpy as np
import openturns as ot
import pytest
from hypothesis import given, settings, strategies
from scipy.integrate import quad
from scipy.special import ndtr
from scipy.stats import norm

from reliability import Problem, RandomInputs, Response
from reliability.failure.first_order import form
from reliability.failure.periods import convert_beta
from reliability.failure.second_order import sorm
from reliability.failure.systems import parallel, series
from tests.reliability.failure.problems import Answer, diagonal, four_branches, normal_problem

BOTH = pytest.mark.parametrize("method", [form, sorm])


def resistance_and_load(marginals, **correlations):
    inputs = RandomInputs(marginals, **correlations)
    return Problem(lambda x: {"g": x["R"] - x["S"]}, inputs, {"failure": lambda x: x["g"]})


@BOTH
def test_lognormals_give_the_closed_form(method):
    problem = resistance_and_load({"R": ot.LogNormal(5, 0.15), "S": ot.LogNormal(4, 0.2)})
    answer = Answer(method, problem)
    assert answer.beta == pytest.approx(1 / 0.25, abs=1e-3)
    assert answer.own["influence"].values == pytest.approx([0.6, -0.8], abs=3e-3)
    assert answer.own["design_point"].values == pytest.approx(math.exp(5 - 0.6 * 4 * 0.15), 2e-3)
    assert not answer.said
    assert "pf_low" not in answer.tree["limits"]


def test_influence_does_not_depend_on_the_order_of_correlated_inputs():
    marginals = {"R": ot.Normal(10, 1), "S": ot.Normal(4, 2)}
    for names in ("RS", "SR"):
        problem = resistance_and_load({n: marginals[n] for n in names}, spearman={("R", "S"): 0.5})
        answer = Answer(form, problem)
        assert answer.beta == pytest.approx(6 / math.sqrt(5 - 8 * math.sin(math.pi / 12)), 1e-6)
        influence = answer.own["influence"].sel(input=["R", "S"]).values
        assert influence == pytest.approx(np.array([1, -2]) / math.sqrt(5), 1e-6)


@settings(max_examples=12)
@given(strategies.floats(-4, 8), strategies.floats(-9, 9), strategies.integers(1, 6))
def test_beta_of_a_plane_is_its_distance_in_any_unit(beta, exponent, size):
    answer = Answer(form, normal_problem(lambda u: 10**exponent * (beta - diagonal(u)), size))
    assert answer.beta == pytest.approx(beta, abs=1e-4)
    assert answer.converged


@BOTH
def test_unused_inputs_do_not_move_beta(method):
    def margin(u):
        return 3 - u[0] + 0.1 * (u[1] - 1) ** 2

    few, many = (Answer(method, normal_problem(margin, size)) for size in (2, 7))
    assert many.beta == pytest.approx(few.beta, abs=1e-5)
    assert many.own["importance"].values[2:] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("beta", "curvature"), [(3, 0.3), (3, -0.1), (-2, 0.1)])
def test_sorm_follows_a_paraboloid(beta, curvature):
    truth = quad(lambda v: norm.pdf(v) * ndtr(-beta - curvature * v**2 / 2), -9, 9)[0]
    answer = Answer(sorm, normal_problem(lambda u: beta - u[0] + curvature * u[1] ** 2 / 2))
    assert answer.pf == pytest.approx(truth, 0.01)
    assert answer.own["curvature"].values == pytest.approx([curvature])
    assert answer.pf_form == pytest.approx(ndtr(-beta))


def test_sorm_does_not_take_a_steep_margin_for_a_curved_limit():
    answer = Answer(sorm, normal_problem(lambda u: np.exp(20) - np.exp(5 * diagonal(u)), 3))
    assert answer.pf == pytest.approx(ndtr(-4), 2e-3)


def test_sorm_doubts_curvatures_that_depend_on_the_step():
    assert (
        "depend on the step"
        in Answer(sorm, normal_problem(lambda u: 2 - u[1] + 256 * u[0] ** 4)).said
    )


def test_every_design_point_is_reported():
    first, second = (Answer(method, normal_problem(four_branches)) for method in (form, sorm))
    assert first.beta == pytest.approx(3, abs=1e-4)
    assert first.own["region_distance"].values == pytest.approx([3, 3, 3.5, 3.5], abs=1e-3)
    assert first.pf_all_regions == pytest.approx(
        1 - (1 - 2 * ndtr(-3)) * (1 - 2 * ndtr(-3.5)), 2e-3
    )
    assert "at least 4 design points" in first.said
    assert second.pf == pytest.approx(0.0022228, 0.01)


@BOTH
@pytest.mark.parametrize(("size", "steepness"), [(6, 200), (12, 5), (30, 1e4)])
def test_a_steep_branch_that_needs_many_inputs_is_found(method, size, steepness):
    problem = normal_problem(
        lambda u: np.minimum(4 - u[0], steepness * (3 - diagonal(u[1:]))), size
    )
    assert Answer(method, problem).pf_all_regions == pytest.approx(1 - ndtr(3) * ndtr(4), 0.01)


def test_failures_left_unexplained_are_a_doubt():
    problem = normal_problem(lambda u: np.minimum(4 - u[0], 200 * (3 - diagonal(u[1:]))), 12)
    answer = Answer(form, problem, starts=1)
    assert answer.doubted and "no design point explains" in answer.said


def test_a_saddle_at_the_origin_is_no_obstacle():
    assert Answer(form, normal_problem(lambda u: 3 - u[0] * u[1])).beta == pytest.approx(
        6**0.5, 1e-4
    )


@BOTH
@pytest.mark.parametrize(
    ("margin", "verdict"),
    [
        (lambda u: 1 + u[0] ** 2, "impossible"),
        (lambda u: np.exp(u[0]), "impossible"),
        (lambda u: np.maximum(2 - u[0], 0), "impossible"),
        (lambda u: 1 + 0 * u[0], "impossible"),
        (lambda u: -1 - u[0] ** 2, "certain"),
    ],
)
def test_no_design_point_is_invented(method, margin, verdict):
    answer = Answer(method, normal_problem(margin))
    assert math.isnan(answer.pf) and math.isnan(answer.beta)
    assert answer.own["design_point"].isnull().all()
    assert f"Failure may be {verdict}" in answer.said


@pytest.mark.parametrize(
    "margin",
    [
        lambda u: 0.3 - np.maximum(diagonal(u) - 3.2, 0),
        lambda u: -1.0 * (diagonal(u) > 3.5),
        lambda u: np.where(diagonal(u) > 3.5, -np.inf, 9 - u[0]),
        lambda u: np.where(diagonal(u) < 2, np.inf, 3.5 - diagonal(u)),
    ],
    ids=["flat", "binary", "collapsed", "infinite"],
)
def test_a_margin_without_a_gradient_still_has_a_design_point(margin):
    assert Answer(form, normal_problem(margin, 3)).beta == pytest.approx(3.5, abs=0.005)


def test_the_iteration_limit_is_not_convergence():
    problem = normal_problem(
        lambda u: 3 - u[0] + 0.5 * (u[1] - 2) ** 2 + 0.3 * np.sin(2 * u[2] + 1), 3
    )
    cut, whole = Answer(form, problem, iterations=1), Answer(form, problem)
    assert whole.converged and "did not converge" not in whole.said
    assert not cut.converged and "did not converge" in cut.said
    assert cut.beta > whole.beta


@BOTH
def test_what_cannot_be_evaluated_is_not_safe(method):
    answer = Answer(method, normal_problem(lambda u: 3 - u[0] + 0 * np.sqrt(u[1] + 2.5)))
    assert answer.pf == pytest.approx(1 - ndtr(3) * ndtr(2.5), 0.01)
    assert "pf is an upper bound" in answer.said


def test_a_bad_fit_is_said_to_be_so():
    assert (
        "fits the limit badly" in Answer(form, normal_problem(lambda u: abs(u[0] - 2) - 0.01)).said
    )


def test_a_curved_limit_is_doubted_by_form_and_not_by_sorm():
    problem = normal_problem(lambda u: 2.5 - u[0] + 0.2 * u[1] ** 2)  # FORM is 48 % too high.
    assert Answer(form, problem).doubted
    assert not Answer(sorm, problem).doubted


def test_a_warning_at_the_design_point_is_passed_on():
    def function(x):
        return Response({"g": 3 - x["u"]}, {"out of range": x["u"] > 2})

    problem = Problem(function, RandomInputs({"u": ot.Normal()}), {"f": lambda x: x["g"]})
    assert "at the design point, out of range" in Answer(form, problem).said


def test_an_interruption_is_not_swallowed_by_the_solver():
    calls = []

    def margin(u):
        calls.append(u)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return 3 - u[0] + 0.2 * (u[1] - 1) ** 2

    with pytest.raises(KeyboardInterrupt):
        Answer(form, normal_problem(margin))


def above(name, level):
    return lambda known: level - known[name]


A, B, C = above("u0", 2), above("u1", 2.5), above("u2", 3.5)
PA, PB, PC = ndtr([-2, -2.5, -3.5])


@pytest.mark.parametrize(
    ("system", "truth"),
    [
        (series(A, B, C), 1 - (1 - PA) * (1 - PB) * (1 - PC)),
        (parallel(A, B, C), PA * PB * PC),
        (series(parallel(A, B), C), 1 - (1 - PA * PB) * (1 - PC)),
        (parallel(A, series(B, C)), PA * (1 - (1 - PB) * (1 - PC))),
        (series(A, A), PA),
        (parallel(A, lambda known: known["u0"] - 2.5), PA - PB),
        (parallel(A, above("u1", -1)), PA * ndtr(1)),
        (parallel(above("u0", -1), above("u1", -1)), ndtr(1) ** 2),
    ],
)
def test_systems_of_planes_are_exact(system, truth):
    answer = Answer(form, normal_problem(diagonal, 3, limit=system))
    assert answer.pf == pytest.approx(truth, 3e-3)
    assert answer.converged


def test_a_known_part_can_settle_a_system():
    known = {"a": np.array([-1.0, 1.0]), "b": np.full(2, np.nan)}
    parts = (lambda x: x["a"], lambda x: x["b"])
    np.testing.assert_equal(series(*parts)(known), [-1, np.nan])
    np.testing.assert_equal(parallel(*parts)(known), [np.nan, 1])


@given(strategies.floats(-2, 9), strategies.integers(2, 100))
def test_a_long_period_survives_only_if_every_year_does(beta, years):
    longer = convert_beta(beta, reference_period=1, period=years)
    assert ndtr(-longer) == pytest.approx(-math.expm1(years * math.log1p(-ndtr(-beta))), 1e-9)
    assert convert_beta(longer, reference_period=years, period=1) == pytest.approx(beta, abs=1e-9)


def test_a_period_must_be_positive():
    with pytest.raises(ValueError, match=r"^period must be above 0"):
        convert_beta(3, reference_period=1, period=0)
