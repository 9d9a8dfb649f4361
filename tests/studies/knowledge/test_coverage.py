"""The 95 % intervals of each estimator hold the truth in at least 93 % of 200 seeds."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from reliability import Workers, importance, subset
from studies.knowledge.running import analysed
from studies.runs.plan import load
from tests.reliability.failure.problems import Answer
from tests.reliability.sampling.weighted_problems import holds, weighted
from tests.studies.inner_problems import tiny_field, tiny_life
from tests.verification.cases_knowledge import MEASURED_OUTPUT, MEMBER, NORMALS, YEARLY, life_pf

pytestmark = pytest.mark.slow


def results(path, changes, **analysis):
    changes = changes | {f"analysis.{key}": value for key, value in analysis.items()}
    study = load(path, changes).studies[0]
    for seed in range(200):
        seeded = replace(study, analysis=study.analysis.model_copy(update={"seed": seed}))
        yield analysed(seeded, Workers(1), brief=True)


def held(table, name, truth):
    return (table[f"{name}_low"].values <= truth) & (truth <= table[f"{name}_high"].values)


def assert_covers(runs):
    """Each run says whether its intervals held. `pytest -rP` shows the shares."""
    shares = np.mean(runs, axis=0)
    print("held:", shares)
    assert np.min(shares) >= 0.93


@pytest.mark.parametrize("kind", ["monte-carlo", "importance", "subset"])
def test_pf_against_the_years(write, kind):
    exact = np.array([life_pf(years, 4.0) for years in range(11)])
    changes = YEARLY | {"variables.rise": 4.0}
    found = [
        result["analysis"].dataset.isel(limit=0)
        for result in results(write(MEMBER), changes, kind=kind, samples=2000, years=10)
    ]
    for name, truth in (
        ("cumulative_pf", exact[1:]),
        ("annual_pf", np.diff(exact) / (1 - exact[:-1])),
    ):
        assert_covers([held(each, name, truth).mean() for each in found])


def test_pf_given_a_measured_output(write):
    changes = NORMALS | MEASURED_OUTPUT | {"variables.S.mean": 8.0}
    found = results(write(MEMBER), changes, kind="monte-carlo", samples=2000)
    exact = special.ndtr(-2.8 / math.sqrt(1.8))
    assert_covers([held(each["limits"], "pf", exact) for each in found])


def test_a_rare_pf_given_a_measured_output_by_subset(write, monkeypatch):
    """The search for a missed region is left out: it is slow, and can only withdraw an interval."""
    monkeypatch.setattr("reliability.failure.subset_simulation._missed_regions", lambda *_: ())
    found = results(write(MEMBER), NORMALS | MEASURED_OUTPUT, kind="subset", samples=2000)
    assert_covers([held(each["limits"], "pf", 2.0056e-7) for each in found])


def test_pf_given_years_that_were_survived(write):
    """The quotient of two estimates, with the observation's own chance."""
    seen = {"observations": [{"held": "margin > 0", "years": 5}], "variables.rise": 0.0}
    found = results(write(MEMBER), YEARLY | seen, kind="importance", samples=2000, years=2)
    exact = (life_pf(7) - life_pf(5)) / (1 - life_pf(5))
    assert_covers([held(each["limits"], "pf", exact) for each in found])


@pytest.mark.parametrize(("method", "samples"), [(subset, 2000), (importance, 10_000)])
@pytest.mark.parametrize("case", [tiny_field, tiny_life])
def test_pf_with_a_field_or_storms(case, method, samples):
    problem, pf = case()
    runs = (Answer(method, problem, samples=samples, seed=seed) for seed in range(200))
    assert_covers([each.pf_low <= pf <= each.pf_high for each in runs])


def test_weighted_samples_that_stop_at_a_target():
    runs = (weighted(20_000, seed=seed, target_cov=0.1) for seed in range(200))
    assert_covers([list(holds(each).values()) for each in runs])
