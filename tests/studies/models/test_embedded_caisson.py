import math

import numpy as np
import pytest

from studies.fem import settings
from tests.studies.models.runs import details_of, outputs_of, study_of

EXAMPLE = "embedded-caisson"
SAND = {"law": "mohr-coulomb", "cohesion": 0.0, "friction_angle": 40.0}
FIELD = {"dist": "lognormal", "mean": 441300.0, "cov": 0.4, "correlation_length": [30.0, 10.0]}


@pytest.mark.parametrize("prefix", ["", "linear_"])
def test_reactions_balance_weight_inertia_and_westergaard(prefix):
    details, ours = details_of(EXAMPLE), outputs_of(EXAMPLE)
    weight, water = 21.87 * 30 * 50, 2 * 7 / 12 * 0.2 * 10.1 * 20**2
    front, back, shear = (
        ours[prefix + n] for n in ("front_reaction", "back_reaction", "base_shear")
    )
    assert front - back + shear == pytest.approx(0.2 * weight + 600 + water, rel=1e-3)
    smooth = outputs_of(EXAMPLE, {"caisson.friction": 0.0})
    assert smooth["base_reaction"] == pytest.approx(weight + 3000 - 0.5 * 10.1 * 30 * 40, rel=1e-3)
    assert np.all(details[prefix + "stress_major"] >= details[prefix + "stress_minor"])


def test_hydrostatic_water_adds_no_force():
    ours = outputs_of(EXAMPLE, {"water.action": "hydrostatic"})
    pushed = ours["front_reaction"] - ours["back_reaction"] + ours["base_shear"]
    assert pushed == pytest.approx(0.2 * 21.87 * 30 * 50 + 600, rel=1e-3)


def test_only_linear_ground_carries_tension():
    details = details_of(EXAMPLE)
    ground = details.isel(element=details["region_body"].values[details["element_region"]] == 0)
    assert ground["stress_minor"].min() > -1e-6
    assert ground["linear_stress_minor"].min() < -50
    assert details["linear_reaction"].where(details["edge_face"] == "back").min() < -20


def test_elastic_ground_gives_the_linear_answer_and_equal_sides():
    ours = outputs_of(EXAMPLE, {"soils.gravel.law": "elastic"})
    assert ours["displacement_ratio"] == pytest.approx(1, abs=1e-6)
    assert ours["front_modulus"] == pytest.approx(ours["back_modulus"], rel=0.01)


def test_twice_the_stiffness_halves_the_movement_and_doubles_the_moduli():
    stiff = {"soils.gravel.youngs_modulus": 2 * 441300.0, "caisson.youngs_modulus": 4.12e7}
    before, after = outputs_of(EXAMPLE), outputs_of(EXAMPLE, stiff)
    assert before["displacement_ratio"] > 1.05
    assert after["displacement"] == pytest.approx(before["displacement"] / 2, rel=1e-3)
    assert after["base_modulus"] == pytest.approx(2 * before["base_modulus"], rel=1e-3)


def test_a_wide_smooth_caisson_has_the_modulus_of_a_confined_layer():
    wide = {"caisson.width": 200.0, "caisson.height": 4.0, "caisson.embedment": 1.0}
    wide |= {"ground.depth": 6.0, "ground.reach": 20.0, "mesh.elements": 3000}
    ours = outputs_of(EXAMPLE, wide | {"seismic_coefficient": 0.0})
    assert ours["linear_base_modulus"] == pytest.approx(441300 * 0.75 / (1.25 * 0.5) / 5, rel=0.03)


def test_a_moment_acts_as_a_force_higher_up():
    still = {"seismic_coefficient": 0.0, "caisson.youngs_modulus": 1e10, "loads.horizontal": 3000.0}
    tall = outputs_of(EXAMPLE, still | {"caisson.height": 60.0, "loads.vertical": 0.0})
    same = {"loads.vertical": 21.87 * 300, "loads.moment": 30000.0}
    assert outputs_of(EXAMPLE, still | same)["tilt"] == pytest.approx(tall["tilt"], rel=0.01)


def test_collapse_is_told_from_running_out_of_iterations():
    sand = {f"soils.gravel.{key}": value for key, value in SAND.items()}
    fallen = outputs_of(EXAMPLE, sand | {"seismic_coefficient": 1.2})
    assert (fallen["collapsed"], fallen["displacement"]) == (1, math.inf)
    unknown = outputs_of(EXAMPLE, {"iterations": 3})
    assert math.isnan(unknown["collapsed"]) and math.isnan(unknown["displacement"])
    assert "iterations ran out" in unknown["warnings"]


def test_a_caisson_held_only_by_wedging_draws_a_warning():
    assert "wedging" in outputs_of(EXAMPLE, {"loads.vertical": -40000.0})["warnings"]


def test_a_random_field_varies_the_answer_on_one_mesh(monkeypatch):
    made, mesher = [], settings.polygon_mesh
    monkeypatch.setattr(settings, "polygon_mesh", lambda *a: made.append(1) or mesher(*a))
    problem = study_of(
        EXAMPLE, {"soils.gravel.youngs_modulus": FIELD, "ground.reach": 91.0}
    ).problem
    moved = problem.evaluate_inputs({}, 3, np.array([1, 2, 1], np.uint64)).outputs["displacement"]
    assert moved[0] == moved[2] != moved[1]
    assert len(made) == 1


@pytest.mark.slow
def test_the_surrogate_agrees_with_form(run, example):
    study = example("embedded-caisson-surrogate")
    learned = run(study).json
    searched = run(study, "analysis.kind=form").json
    assert learned["limits"]["moves"]["beta"] == pytest.approx(
        searched["limits"]["moves"]["beta"], abs=0.1
    )
    assert learned["evaluations"] < 100


@pytest.mark.slow
def test_the_report_sets_the_two_answers_side_by_side(revet, example, tmp_path):
    assert revet("run", example(EXAMPLE), "--jobs", 1, "--out", "out").status == 0
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    for title in ("Mesh", "Tension zones", "Subgrade moduli", "Deformed shape", "Load and disp"):
        assert f"<b>{title}" in page


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("caisson.embedment=60", "model.caisson.embedment: must be at most"),
        ("ground.depth=10", "model.ground.depth: must be below"),
        ("ground.layers.0.soil=gravle", "unknown soil"),
        ("ground.layers.0.top=2", "model.ground.layers.0.top"),
        ("soils.gravel.unit_weight=2", "must be the total weight"),
        ("soils.gravel.pore_pressure_ratio=0.2", "pore_pressure_ratio"),
        ("mesh.size=0.01", "above the limit"),
    ],
)
def test_mistakes_are_refused_by_name(run, example, setting, words):
    outcome = run(example(EXAMPLE), f"model.{setting}")
    assert outcome.status == 2 and words in outcome.err
