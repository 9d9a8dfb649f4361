import math

import numpy as np
import pytest

from tests.studies.models.runs import cautions_of, details_of, outputs_of, study_of

EXAMPLE = "flume-finite-element"
QUICK = {"waves.count": 1, "waves.height": 1.4, "steps": 4}
ELASTIC = {"soils.rubble.law": "elastic", "soils.sand.law": "elastic"}


def settled(**changes):
    return outputs_of(EXAMPLE, QUICK | {key.replace("__", "."): v for key, v in changes.items()})


def base_resultant(details):
    """Return the vertical force on the base, and its distance from the heel, by Simpson's rule."""
    x = details["node_x"].values[details["contact_node"].values].reshape(-1, 3)
    forces = np.ptp(x, axis=1)[:, None] * [1, 1, 4] / 6
    forces = forces * details["contact_pressure"].values.reshape(-1, 3)
    return forces.sum(), 2.5 - np.average(x, weights=forces)


@pytest.mark.parametrize("changes", [{}, {"caisson.centroid": [1.1, 2.0], "waves.tide": 0.3}])
def test_the_base_carries_the_load_of_the_slip_circles_strip(changes):
    details, ours = details_of(EXAMPLE, QUICK | changes), outputs_of(EXAMPLE, QUICK | changes)
    force, arm = base_resultant(details)
    assert force == pytest.approx(details["buoyant_weight"].item() - ours["uplift"], rel=2e-3)
    assert 2 * arm == pytest.approx(ours["strip_width"], rel=5e-3)
    assert (details["contact_status"] == 2).any() and details["contact_pressure"].min() >= 0


def test_the_slip_circles_outputs_are_kept():
    changes = {"waves.height": 1.78, "waves.count": 1}
    ours, circle = (
        outputs_of(EXAMPLE, changes),
        outputs_of(EXAMPLE, changes | {"method": "slip-circle"}),
    )
    assert ours["slip_circle_settlement"] == circle.pop("settlement") > 0
    assert all(ours[name] == value for name, value in circle.items() if name != "warnings")
    assert "near collapse" in ours["warnings"]


def test_elastic_ground_under_a_small_wave_comes_back():
    ours = outputs_of(EXAMPLE, QUICK | ELASTIC | {"waves.height": 0.3, "trough": True})
    assert abs(ours["settlement"]) < 0.02 * ours["peak_settlement"] and not ours["warnings"]


def test_a_settlement_far_from_collapse_says_that_it_depends_on_the_mesh():
    coarse, fine = (settled(waves__height=1.0, mesh__elements=count) for count in (100, 600))
    assert fine["settlement"] > coarse["settlement"] and "tends to grow" in coarse["warnings"]


def test_the_target_factor_divides_cohesion_and_tan_friction():
    raised = math.degrees(math.atan(math.tan(math.radians(35)) / 0.8))
    strong = {"soils__rubble__cohesion": 25.0, "soils__sand__k0": 1 - math.sin(math.radians(35))}
    strong |= {f"soils__{name}__friction_angle": raised for name in ("rubble", "sand")}
    by_hand = settled(target_factor=1.0, **strong)["settlement"]
    assert by_hand == pytest.approx(settled()["settlement"], rel=0.02)
    assert settled(target_factor=1.0)["settlement"] > 1.2 * by_hand


def test_a_higher_wave_settles_more():
    each = [settled(waves__height=height)["settlement"] for height in (0.0, 0.8, 1.2, 1.6)]
    assert each[0] == 0 and np.all(np.diff(each) > 0)


def test_the_settlement_hardly_depends_on_the_steps():
    few, many = (settled(waves__height=1.6, steps=steps)["settlement"] for steps in (6, 24))
    assert few == pytest.approx(many, rel=0.1)


def test_updated_geometry_matters_only_when_movements_are_large():
    stiff = {"soils__rubble__youngs_modulus": 23000.0, "soils__sand__n_value": 1500.0}
    small, updated = (settled(updated_geometry=on, **stiff) for on in (False, True))
    assert updated["peak_settlement"] == pytest.approx(small["peak_settlement"], rel=0.01)
    assert settled(updated_geometry=True)["peak_settlement"] > 1.1 * settled()["peak_settlement"]


def test_collapse_is_told_from_sliding_and_from_running_out_of_iterations():
    fallen, slid, unknown = (
        settled(waves__height=2.0),
        settled(caisson__friction=0.2),
        settled(iterations=3),
    )
    assert (fallen["collapsed"], fallen["settlement"], slid["collapsed"]) == (1, math.inf, 1)
    assert "friction on the base" in slid["warnings"] and "friction" not in fallen["warnings"]
    assert math.isnan(unknown["settlement"]) and "iterations ran out" in unknown["warnings"]


@pytest.mark.parametrize(
    "changes",
    [
        {"caisson.base_depth": 4.0, "waves.height": 0.5, "soils.sand.cohesion": 10.0},
        {"mound.sea_berm": 0.0, "site.layers": [{"soil": "rubble", "thickness": 0.5}]},
        {"waves": {"kind": "design", "height": 0.7, "period": 7.0}},
    ],
)
def test_other_sections_and_waves_stand(changes):
    ours = outputs_of(EXAMPLE, QUICK | changes if "waves" not in changes else changes)
    assert ours["collapsed"] == 0 and ours["peak_settlement"] > 0


def test_random_fields_and_wave_heights_reach_each_sample():
    field = {"dist": "lognormal", "mean": 15.0, "cov": 0.4, "correlation_length": [4.0, 1.0]}
    height = {"dist": "normal", "mean": 1.0, "cov": 0.1}
    problem = study_of(
        EXAMPLE, QUICK | {"soils.sand.n_value": field, "waves.height": height}
    ).problem
    heights, seeds = np.array([1.0, 1.0, 1.2]), np.array([1, 2, 1], np.uint64)
    peak = problem.evaluate_inputs({"model.waves.height": heights}, 3, seeds).outputs[
        "peak_settlement"
    ]
    assert peak[1] != peak[0] < peak[2]


@pytest.mark.parametrize("height", [1.4, 2.0])
@pytest.mark.slow
def test_the_report_shows_both_methods(revet, example, tmp_path, height):
    changes = ("--set", "model.waves.count=2", "--set", f"model.waves.height={height}")
    assert revet("run", example(EXAMPLE), "--jobs", 1, "--out", "out", *changes).status == 0
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    for words in ("<td>slip circle", "<b>Settlement history", "<b>Plastic and", "<b>Load and"):
        assert words in page


@pytest.mark.parametrize(
    ("name", "setting", "words"),
    [
        ("flume-case-1", "method=finite-element", "model.soils.rubble.youngs_modulus: is missing"),
        ("breakwater-life", "method=finite-element", "regular or design"),
        (EXAMPLE, "waves.count=5000", "model.waves.count"),
    ],
)
def test_mistakes_are_refused_by_name(run, example, name, setting, words):
    outcome = run(example(name), f"model.{setting}")
    assert outcome.status == 2 and words in outcome.err


def test_form_is_refused_on_a_mound_that_yields(run, example):
    random = 'model.waves.height={dist="normal", mean=1.2, cov=0.1}'
    outcome = run(example(EXAMPLE), random, "analysis.kind=form", "limits.f=settlement>0.01")
    assert outcome.status == 2 and "needs gradients" in outcome.err and "surrogate" in outcome.err


def test_the_mound_is_placed_and_so_has_no_k0():
    said = cautions_of(EXAMPLE, {"soils.rubble.k0": 0.5, "soils.sand.k0": 0.5})
    assert "rubble.k0 is not used" in said and "sand.k0" not in said
