import math

import numpy as np
import pytest
from scipy.optimize import minimize

from reliability.decisions.calibration import calibration
from reliability.decisions.situation import Situation
from reliability.decisions.target import Target
from tests.reliability.decisions.closed_forms import (
    COVS,
    WEIGHTS,
    answer,
    best_factor,
    exact,
    lognormal,
    lognormal_beta,
    lognormal_ratio,
    member,
    sampled,
)


def family(assess=None, check=lambda size, factors, cov: size - factors["F"]):
    def closed(cov):
        return exact(lambda size: lognormal_beta(size, 0.1, cov))

    return {
        f"cov {cov}": Situation(
            (assess or closed)(cov),
            (0.5, 9),
            lambda size, factors, cov=cov: check(size, factors, cov),
            weight=weight,
        )
        for cov, weight in zip(COVS, WEIGHTS, strict=True)
    }


def test_one_factor_matches_the_lognormal_closed_form():
    result = calibration(family(), {"F": (1, 4)}, Target(beta=3), current={"F": 1.5})
    found = result["analysis"].to_dataset()
    assert found["value"].item() == pytest.approx(best_factor(3), rel=1e-3)
    before = np.array([lognormal_beta(1.5, 0.1, cov) for cov in COVS])
    mean = np.average(before, weights=WEIGHTS)
    sd = np.average((before - mean) ** 2, weights=WEIGHTS) ** 0.5
    assert found["scatter"].sel(stage="before")[:2].values == pytest.approx([mean, sd])
    assert np.diff(found["scatter"].sel(statistic="rms_miss")) < 0
    assert result.attrs["warnings"] == ""


def test_by_sampling_the_interval_holds_the_closed_form():
    situations = family(lambda cov: member(20_000, cov_s=cov))
    (_,), (low,), (high,) = answer(calibration(situations, {"F": (1, 2.2)}, Target(beta=1.8)))
    assert low < best_factor(1.8) < high < low + 0.04


def test_everywhere_is_the_factor_of_the_worst_situation():
    result = calibration(family(), {"F": (1, 4)}, Target(beta=3), aim="everywhere")
    assert answer(result)[0] == pytest.approx([lognormal_ratio(3, 0.1, 0.35)], rel=1e-5)


def test_everywhere_finds_a_resistance_factor_below_one():
    situations = family(check=lambda size, factors, cov: factors["phi"] * size - 1)
    result = calibration(situations, {"phi": (0.2, 1)}, Target(beta=3), aim="everywhere")
    assert answer(result)[0] == pytest.approx([1 / lognormal_ratio(3, 0.1, 0.35)], rel=1e-5)


def test_everywhere_keeps_each_mean_movement_below_its_target():
    """The mean of load / size is 2 / size at the most, so it is 0.5 at a size of 4."""
    situations = {
        str(load): Situation(
            sampled(lambda size, S: S / size, {"S": lognormal(load, 0.1)}, 4000),
            (0.5, 9),
            lambda size, factors: size - factors["F"],
        )
        for load in (1, 2)
    }
    target = Target(mean=0.5, output="g")
    result = calibration(situations, {"F": (1, 8)}, target, aim="everywhere")
    assert answer(result)[0] == pytest.approx([4], rel=0.01)
    assert result["analysis"]["achieved"].sel(stage="after").max() <= 0.5


def test_two_factors_match_a_direct_minimisation():
    def check(size, factors, cov):
        return size - factors["a"] - factors["b"] * cov

    def squares(x):
        betas = np.array([lognormal_beta(x[0] + x[1] * cov, 0.1, cov) for cov in COVS])
        return WEIGHTS @ (betas - 3) ** 2

    expected = minimize(squares, [1, 4], method="Nelder-Mead", tol=1e-10).x
    result = calibration(family(check=check), {"a": (0.5, 2), "b": (1, 9)}, Target(beta=3))
    assert answer(result)[0] == pytest.approx(expected, rel=1e-3)


def test_factors_that_only_act_as_a_product_are_said_to_be_undetermined():
    situations = family(check=lambda size, factors, cov: size / factors["R"] - factors["S"])
    result = calibration(situations, {"R": (1, 2), "S": (1, 2)}, Target(beta=3))
    assert math.prod(answer(result)[0]) == pytest.approx(best_factor(3), rel=1e-3)
    assert "do not determine every factor" in result.attrs["warnings"]


@pytest.mark.parametrize("aim", ["closest", "everywhere"])
def test_a_factor_that_runs_into_its_range_is_reported_and_has_no_interval(aim):
    situations = family(lambda cov: member(4000, cov_s=cov))
    result = calibration(situations, {"F": (1, 1.2)}, Target(beta=2), aim=aim)
    (value,), *ends = answer(result)
    assert value == 1.2 and np.isnan(ends).all() and not result["analysis"]["reached"]
    assert "F is at the end of its range" in result.attrs["warnings"]
    assert ("the target is not met" in result.attrs["warnings"]) == (aim == "everywhere")


def test_a_size_that_runs_into_its_range_is_reported():
    result = calibration(family(), {"F": (1, 4)}, Target(beta=3), current={"F": 20})
    assert "no size in the range just meets the check with the current" in result.attrs["warnings"]
