"""Fields in finite elements, and an uncertain fit in a breakwater's life."""

import math

import numpy as np
import pytest

from reliability.inputs.inside import opened
from studies.runs.plan import load
from tests.studies.series.made_up import THRESHOLD, as_csv, sea_states

COLUMN = """
[model]
kind = "fem"
mesh = { elements = 20 }
[model.soils.clay]
unit_weight = 18.0
cohesion = 1e4
friction_angle = 0.0
youngs_modulus = { dist = "lognormal", mean = 3e4, cov = 0.3, correlation_length = [1e5, 1e5] }
poisson_ratio = 0.25
[model.regions.ground]
soil = "clay"
polygon = [[0, 0], [4, 0], [4, -4], [0, -4]]
[[model.supports]]
along = "base"
[[model.supports]]
along = "sides"
fix = "x"
[[model.stages]]
name = "load"
steps = 1
loads = [{ along = [[0, 0], [4, 0]], pressure = 90.0 }]
[model.probes]
settlement = { quantity = "settlement", at = [2, 0] }
[limits]
settles = "settlement > 0.02"
[analysis]
kind = "form"
starts = 1
"""


@pytest.mark.slow
def test_form_on_a_field_in_finite_elements(run, write):
    """The field is nearly uniform. The column settles p H / (1.2 E): 0.02 m at E = 15 MPa."""
    found, spread = run(write(COLUMN)).json, math.sqrt(math.log(1.09))
    beta = (math.log(2) - spread**2 / 2) / spread
    assert found["limits"]["settles"]["beta"] == pytest.approx(beta, abs=2e-3)


def test_form_refuses_a_field_under_strength_reduction(run, example):
    outcome = run(example("slope-finite-element-field"), "analysis={kind='form'}")
    assert outcome.status == 2 and "form needs gradients" in outcome.err


@pytest.mark.slow
def test_the_modes_of_a_field_reach_strength_reduction(example):
    """Without detail, the first mode scales the whole field, so it raises F with itself."""
    problem = opened(load(example("slope-finite-element-field"), {}).studies[0].problem, 0.0)
    normals = np.outer([-3, 0, 0], np.eye(len(problem.inputs.names))[0])
    weak, plain, again = problem.evaluate(normals, np.arange(3, dtype=np.uint64)).margins["failure"]
    assert plain == again and weak < plain - 0.1


@pytest.mark.slow
def test_a_predictive_fit_to_a_wave_record_gives_each_life_its_own_storms(example, tmp_path):
    (file := tmp_path / "buoy.csv").write_text(as_csv(*sea_states(5, step=3)[:2]))
    waves = {"kind": "life", "years": 10, "record": {"file": str(file), "threshold": THRESHOLD}}
    waves["each_storm"] = {"height": {"dist": "exponential", "fit": "predictive"}, "tide": 0.5}
    study = load(example("breakwater-life"), {"model.waves": waves}).studies[0]
    names = study.problem.inputs.names
    normals = np.zeros((2, len(names)))
    normals[:, names.index("model.waves.each_storm.height (fitted scale)")] = -2, 2
    low, high = study.problem.evaluate(normals, np.zeros(2, dtype=np.uint64)).outputs["overtopping"]
    assert high > 2 * low > 0
