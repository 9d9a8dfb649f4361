"""Fields and storms as variables that the analyses move."""

import math
from dataclasses import replace

import numpy as np
import openturns as ot
import pytest
from scipy.special import ndtr, ndtri
from scipy.stats import kstest

from reliability import Workers, auto, form, importance, morris, sobol, sorm, subset, surrogate
from reliability.fields import Noise, RandomField
from reliability.inputs.streams import sample_seeds
from reliability.problem import FunctionError
from studies import open_result
from studies.inputs.events import Events, Given, InnerChance
from studies.schema.quantity import Physical
from tests.reliability.failure.problems import Answer
from tests.studies.inner_problems import (
    HEIGHT,
    TIDE,
    A,
    B,
    seams,
    storms,
    tiny,
    tiny_field,
    two_fields,
)

SEEDS = sample_seeds(0, 0, 4000)
EVENTS = Events(dict.fromkeys([HEIGHT, TIDE], Physical(inside=True)))
CLAY = "model.soils.clay"


def drawn(year, height=None, tide=None):
    inner = {
        HEIGHT: InnerChance(ot.Normal(), None, given=height),
        TIDE: InnerChance(ot.Normal(), None, given=tide),
    }
    return EVENTS.drawn(inner, {}, SEEDS, np.tile(year, (len(SEEDS), 1)))


@pytest.mark.parametrize("count", [1, 2, 3, 12])
def test_normal_variables_for_the_largest_storms_leave_all_storms_independent(count):
    given = [Given(normals=each) for each in np.random.default_rng(0).normal(size=(2, 4000, 3))]
    each = drawn([0.0] * count + [np.nan] * 2, *given)
    heights, tides = each[HEIGHT][:, :count], each[TIDE][:, :count]
    assert min(kstest(values.ravel(), "norm").pvalue for values in (heights, tides)) > 0.001
    assert np.corrcoef(np.hstack([heights, tides]).T) == pytest.approx(np.eye(2 * count), abs=0.06)
    assert ndtr(heights.max(axis=1)) ** count == pytest.approx(ndtr(given[0].normals[:, 0]))
    assert tides[np.arange(4000), heights.argmax(axis=1)] == pytest.approx(given[1].normals[:, 0])


def test_a_seed_for_the_heights_alone_keeps_each_rank_its_year_and_its_tide():
    plain, same, other = (drawn([0.0] * 9, g) for g in (None, Given(SEEDS), Given(SEEDS[::-1])))
    assert same[HEIGHT] == pytest.approx(plain[HEIGHT]) and (other[TIDE] == same[TIDE]).all()
    assert (other[HEIGHT].argsort() == plain[HEIGHT].argsort()).all()
    assert np.sort(other[HEIGHT]) == pytest.approx(np.sort(plain[HEIGHT])[::-1])


def test_normal_variables_for_some_modes_leave_the_correlation_of_a_field():
    shape = ot.Normal(), (20, 2), (0.0, 0.0, 40.0, 4.0)
    modes, normals = RandomField(*shape).leading_modes(9), np.random.default_rng(0).normal
    field = RandomField(*shape, noises=(Noise("a", normals=normals(size=(4000, 9)), modes=modes),))
    points = np.array([[10, 1], [20, 1], [10, 2], [40, 1], [10, 1.2]])
    expected = np.exp(-2 * np.abs(points - points[:, None]) @ [1 / 20, 1 / 2])
    assert np.cov(field.at(SEEDS, points).T) == pytest.approx(expected, abs=0.07)
    with pytest.raises(FunctionError, match="other samples"):
        field.at(SEEDS[:5], points)


@pytest.mark.parametrize("method", [form, pytest.param(sorm, marks=pytest.mark.slow)])
def test_beta_includes_the_detail_that_the_modes_leave(method):
    """The modes alone give a β that is 2 % too high; the detail's variance is known to 8 %."""
    problem, pf = seams([8], length=4.0, strength=1.6, modes=200)
    found = Answer(method, problem, starts=1)
    assert found.beta == pytest.approx(-ndtri(pf), rel=0.006) and not found.doubted
    assert found.own["region_distance"][0] > 1.01 * found.beta


def test_each_field_has_its_share_of_the_design_point_and_of_the_variance():
    problem, shares = two_fields(), [9 / 34, 25 / 34]
    assert Answer(form, problem).own["inside_importance"].values == pytest.approx(shares, abs=1e-3)
    found = sobol(problem, 2048, workers=Workers(1))["analysis"].to_dataset().sel(output="g")
    assert list(found["input"].values) == [A, B]
    assert found["total"].values == pytest.approx(shares, abs=0.07)
    effects = morris(problem, 400, workers=Workers(1))["analysis"]["mu_star"].values[0]
    assert effects[0] / effects[1] == pytest.approx(0.6, rel=0.2)
    with pytest.raises(ValueError, match="chance inside"):
        surrogate(problem)


def test_correlated_fields_are_ranked_together():
    found = sobol(two_fields(0.5), 64, workers=Workers(1))
    assert list(found["analysis"]["input"].values) == [f"{A} + {B}"]


@pytest.mark.parametrize("method", [auto, importance, subset])
@pytest.mark.parametrize("case", [storms, lambda: seams([2, 14])], ids=["storms", "seams"])
def test_rare_failures_are_reached(method, case):
    problem, pf = case()
    settings = {"target_cov": 0.1} if method is auto else {"samples": 3000}
    found = Answer(method, problem, **settings)
    assert pf < 1e-4 and found.holds(pf) and found.evaluations < 30_000
    # Over 20 seeds of the seams, subset's pf scatters by 0.37, and a tenth of its covs pass 0.36.
    assert found.cov < (0.5 if method is subset else 0.15)


def test_a_margin_in_steps_is_steered_through_and_has_no_design_point():
    problem, pf = tiny_field(step=0.15, modes=200)
    found = Answer(auto, problem, samples=30_000, target_cov=0.1)
    assert found.holds(pf) and found.cov < 0.1
    found = Answer(form, problem)
    assert math.isnan(found.pf) and "too many modes" in found.said and found.evaluations < 5000


def test_sorm_finds_the_curvatures_of_a_field_without_every_mixed_derivative():
    """A paraboloid with three curvatures, each along a direction that mixes all of 200 modes."""
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(200, 4)))[0]
    curvatures = np.array([-0.1, 0.1, 0.3])

    def margin(modes, _):
        along = modes @ axes
        return 3 - along[:, 0] + along[:, 1:] ** 2 @ curvatures / 2

    found = Answer(sorm, tiny(margin, 200, field=True), starts=1)
    assert found.own["curvature"].values[[0, -2, -1]] == pytest.approx(curvatures, abs=1e-3)
    assert found.pf_breitung == pytest.approx(ndtr(-3) / np.sqrt(1 + 3 * curvatures).prod(), 0.01)
    assert found.evaluations < 10_000


@pytest.mark.slow
def test_form_on_a_searched_surface_ends_and_says_that_its_pf_is_low(run, example):
    """Plain sampling gives 0.0134 (0.0110 to 0.0161): the surface finds other weak zones too."""
    found = run(example("slope-random-field"), "analysis={kind='form'}").json
    assert found["evaluations"] < 8000 and 0.005 < found["limits"]["failure"]["pf"] < 0.011
    assert any("fits the limit badly" in each for each in found["warnings"])


def test_chains_that_lose_a_weak_zone_give_no_interval():
    """With 20 chains, one of two equal seams dies out in most runs."""
    runs = [Answer(subset, seams([2, 14], strength=2.6)[0], samples=200, seed=n) for n in range(4)]
    doubted = [each for each in runs if each.doubted]
    assert doubted and all("missed a weak zone" in each.said for each in doubted)
    assert all(math.isnan(each.pf_high) for each in doubted)


@pytest.mark.slow
@pytest.mark.parametrize("case", [storms, lambda: seams([2, 14])], ids=["storms", "seams"])
def test_the_numbers_do_not_depend_on_the_workers(case):
    problem = replace(case()[0], threads=True, batch_size=200)
    one, two = (auto(problem, 8000, workers=Workers(jobs)) for jobs in (1, 2))
    assert one.identical(two)


def test_form_draws_the_weak_zone_along_the_slip_surface(revet, example, tmp_path):
    outcome = revet("run", example("slope-weak-zone"), "--jobs", 1, "--out", "out")
    assert outcome.status == 0 and "Weak zone of failure" in outcome.out
    assert "dashed line is the slip surface" in (tmp_path / "out/report.html").read_text("utf-8")
    found = open_result(tmp_path / "out/result.nc")["analysis"].to_dataset().isel(limit=0)
    found = found.isel(zone_field=0)
    zone = found["zone"]
    weakest = found.isel(zone.argmin(...))
    radius = math.hypot(weakest["zone_x"] - 35, weakest["zone_y"] - 18)
    assert radius == pytest.approx(22.5, abs=1.5) and zone.min() < 0.8 * found["zone_median"]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ("correlation_length=[30.0, 3.0]", ""),
        ("correlation_length=[30.0, 4.0]", "the same correlation_length"),
        ("low=0.0", "only with another field"),
    ],
)
def test_two_fields_may_be_correlated(run, example, other, words):
    def spread(spearman):
        pair = f'["{CLAY}.cohesion", "{CLAY}.friction_angle"]'
        return run(
            example("slope-weak-zone"),
            f'{CLAY}.friction_angle={{dist="lognormal", mean=10.0, cov=0.3, {other}}}',
            f"correlations=[{{between={pair}, spearman={spearman}}}]",
            "analysis={kind='monte-carlo', samples=300}",
        )

    if words:
        assert words in spread(0.5).err
    else:
        low, high = (spread(each).json["outputs"]["safety_factor"]["sd"] for each in (-0.8, 0.8))
        assert low < 0.6 * high
