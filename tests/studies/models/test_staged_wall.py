import math

import numpy as np
import pytest

from tests.studies.models.runs import cautions_of, details_of, outputs_of, study_of
from tests.verification.cases_wall_fill import PATTERNS, TONNE, WAVES, smooth_wall

THRUST = ("horizontal_thrust", "vertical_thrust", "thrust_height", "thrust_x")


@pytest.mark.parametrize(
    "face",
    [
        [[5, 0], [5, 7.858], {"to": [15, 22], "radius": 15, "segments": 14}, [15, 29]],
        [[0, -1], [0, 5], [4, 5], [4, 8]],
        [[3, 0], [0, 8]],
    ],
)
def test_layered_fill_at_rest_gives_the_method_at_rest(face):
    light = {"unit_weight": 15.0, "cohesion": 0.0, "friction_angle": 30.0}
    same = {"wall.face": face, "backfill.surcharge": 20.0, "backfill.wall_friction_angle": 30.0}
    same["backfill.layers"] = [{"soil": "light"}, {"soil": "rubble", "top": 3.0}]
    stiff = {"youngs_modulus": 3e4, "poisson_ratio": 0.3}
    elements = {f"soils.rubble.{key}": value for key, value in stiff.items()}
    elements |= {"soils.light": light | stiff, "method": "finite-element"}
    ours = outputs_of("curved-wall", same | elements)
    plain = outputs_of("curved-wall", same | {"soils.light": light, "method": "at-rest"})
    assert [ours[name] for name in THRUST] == pytest.approx([plain[n] for n in THRUST], rel=0.01)


def test_elastic_lifts_against_a_smooth_wall_are_confined():
    ours = smooth_wall(0.0, **{"initial_stress": "lifts", "soils.rubble.law": "elastic"})
    # The contact gives as much as a tenth of an element, 0.056 m, would in 25 m of fill.
    confined = 0.333 / 0.667 * 17.652 * 50 / (1 + 0.056 / 25)
    assert ours["horizontal_thrust"] == pytest.approx(confined, rel=2e-3)


def test_pressures_at_rest_are_the_stress_on_each_edge():
    details = details_of(WAVES, {"steps": 1}).isel(stage=0)
    depth, x = details["edge_depth"].values, details["edge_x"].values
    vertical = 17.652 * np.minimum(depth, 5) + 9.80635 * np.maximum(depth - 5, 0)
    arc = (depth > 9) & (depth < 21)
    sine, cosine = (22 - depth[arc]) / 15, x[arc] / 15
    normal, shear = vertical[arc] * [0.5 * cosine**2 + sine**2, 0.5 * sine * cosine]
    assert details["normal_pressure"].values[arc] == pytest.approx(normal, rel=0.03)
    assert details["shear_pressure"].values[arc] == pytest.approx(shear, abs=2.0)


@pytest.mark.parametrize("phase", ["crest", "trough"])
def test_the_base_balances_fill_water_and_wave_as_in_limit_equilibrium(phase):
    same = {"wave.phase": phase, "wave.height": 3.0, "water.depth_in_front": 4.0}
    elements = {"soils.rubble.youngs_modulus": 1e5, "soils.rubble.poisson_ratio": 0.3}
    model, batch = study_of("sea-wall-waves", same | {"method": "at-rest"}).at_means()
    plain, loads = outputs_of("sea-wall-waves", same | {"method": "at-rest"}), model.details(batch)
    elements |= {"method": "finite-element", "steps": 2, "soils.rubble.law": "drucker-prager"}
    ours = outputs_of("sea-wall-waves", same | elements)
    down, out = (
        float(loads[f"load_{way}"].sum()) - plain[f"{way}_thrust"] + ours[f"{way}_thrust"]
        for way in ("vertical", "horizontal")
    )
    assert 0.6 * down / abs(out) == pytest.approx(ours["sliding_factor"], rel=0.02)


def test_pattern_d_comes_nearest_to_rankine_and_coulomb():
    moved = {each: outputs_of(PATTERNS, {"movement.pattern": each}) for each in "ABCD"}
    forces = {each: np.array([moved[each][name] for name in THRUST[:2]]) / TONNE for each in moved}
    assert min(forces, key=lambda each: math.dist(forces[each], (110.7, 157.1))) == "D"
    assert max(forces["B"][0], forces["D"][0]) < min(forces["A"][0], forces["C"][0])
    assert [moved[each]["displacement"] for each in "AB"] == pytest.approx([0.175, 0.195])


@pytest.mark.parametrize("initial", ["k0", "lifts"])
def test_a_crest_raises_the_thrust_and_a_trough_lowers_it(initial):
    ours = outputs_of(WAVES, {"initial_stress": initial, "wave.in_turn": True, "steps": 4})
    trough, still, crest = (ours[f"{s}_horizontal_thrust"] for s in ("trough", "initial", "crest"))
    assert ours["horizontal_thrust"] == trough < still < crest
    assert ours["crest_displacement"] < 0 < ours["trough_displacement"]


def test_a_moved_wall_is_let_go_before_the_wave():
    ours = outputs_of(WAVES, {"movement.pattern": "B", "steps": 4})
    assert ours["crest_displacement"] < ours["trough_displacement"] < ours["moved_displacement"]


@pytest.mark.slow
def test_collapse_is_told_from_running_out_of_iterations():
    slippery = {"wall.base_friction": 0.25, "soils.rubble.hardening_ratio": 0.0, "steps": 2}
    fallen = outputs_of(WAVES, slippery | {"wave.height": 30.0, "wall.unit_weight": 14.0})
    assert (fallen["collapsed"], fallen["displacement"]) == (1, math.inf)
    unknown = outputs_of(WAVES, {"iterations": 2})
    assert math.isnan(unknown["horizontal_thrust"]) and "iterations ran out" in unknown["warnings"]


def test_a_random_field_varies_the_thrust():
    field = {"dist": "normal", "mean": 40.0, "cov": 0.1, "correlation_length": [20.0, 5.0]}
    changes = {"soils.rubble.friction_angle": field, "steps": 2}
    problem = study_of(PATTERNS, changes).problem
    thrust = problem.evaluate_inputs({}, 3, np.array([1, 2, 1], np.uint64)).outputs[THRUST[0]]
    assert thrust[0] == thrust[2] != thrust[1]


@pytest.mark.slow
def test_the_report_shows_each_stage(revet, example, tmp_path):
    assert revet("run", example(WAVES), "--jobs", 1, "--out", "out").status == 0
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    for words in ("<td>crest", "<b>Pressure along", "<b>Deformed", "<b>Plastic and", "<b>Load and"):
        assert words in page


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("wall={face=[[0,0],[0,29]]}", "model.wave: is for a wall with a body"),
        ("movement={pattern='A',settlement=0.1}", "settlement is for C and D"),
        ("seismic_coefficient=0.1", "model.seismic_coefficient"),
        ("ground.base=smooth", "model.ground.base"),
        ("foundation.soil=rock", "unknown soil"),
    ],
)
def test_mistakes_are_refused_by_name(run, example, setting, words):
    outcome = run(example(WAVES), f"model.{setting}")
    assert outcome.status == 2 and words in outcome.err


def test_a_wave_that_would_break_and_a_wall_rougher_than_its_fill_say_so():
    assert "breaking height" in cautions_of(WAVES, {"wave.height": 30.0})
    assert "breaking height" not in cautions_of(WAVES)
    for angle, rough in ((40.0, False), (45.0, True)):
        changes = {"backfill.wall_friction_angle": angle, "mesh.elements": 30}
        assert ("takes its place" in outputs_of(WAVES, changes, ["wave"])["warnings"]) == rough
