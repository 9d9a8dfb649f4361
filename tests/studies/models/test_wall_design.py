"""The keys for a mound, a key, layers, loads, overall stability and load factors."""

import math

import numpy as np
import pytest

from mechanics.bearing.footing import Footing
from mechanics.bearing.search import bearing_factor
from mechanics.compiled.records import records
from mechanics.ground import Layer, Section, Soil
from mechanics.ground.strata import Strata
from mechanics.newmark import slide
from mechanics.slip import LineLoad, Search, Slope, StripLoad, TensionCrack, stability
from studies.errors import StudyError
from tests.studies.models.runs import cautions_of, details_of, outputs_of, study_of
from tests.verification.cases_wall_design import quay_as_a_slope

QUAY, CLAY = "quay-on-mound", "wall-in-clay"
QUICK = ("overall", "loads")
SOFT = {"soils.seabed": {"unit_weight": 18, "cohesion": 95, "friction_angle": 0}}


def test_the_shared_quay_runs_as_written(run, shared):
    result = run(shared / "studies" / "quay-on-mound.toml").json
    assert result["outputs"]["bearing_factor"]["value"] == pytest.approx(1.06, abs=0.01)
    assert result["warnings"] == []


def test_bearing_on_a_mound_is_the_breakwaters():
    found = outputs_of(QUAY, without=(*QUICK, "record"))
    ground = ((20.1, 20, 35), (20.1, 0, 38), (21, 0, 42))
    soils = [Soil(unit_weight=w, cohesion=c, friction_angle=phi) for w, c, phi in ground]
    sizes = {"B": 14, "berm": 6, "side_slope": 2, "gamma_w": 10.1}
    footings = records(Footing, **dict.fromkeys(Footing.names, 0) | sizes)
    V, H, arm = found["vertical_load"], found["horizontal_load"], 7 - found["eccentricity"]
    expected = bearing_factor(footings, Strata(soils=soils, boundaries=[3, 9]), V, H, V * arm)
    assert found["bearing_factor"] == pytest.approx(expected[0], rel=1e-9)


def test_circles_on_level_clay_give_the_circles_own_capacity():
    """A strip on undrained clay fails on a circle at 5.52 c (Fellenius)."""
    block = {"wall.front": [[-1000, -9], [-1000, 1]]}
    block |= {"wall.face": [[0, -9], [0, 1]], "seismic_coefficient": 0, "wall.top_surcharge": 0}
    changes = block | SOFT | {"foundation": {"soil": "seabed", "method": "bishop"}}
    found = outputs_of(QUAY, changes, (*QUICK, "record", "mound", "water"))
    assert found["bearing_factor"] == pytest.approx(5.52 * 95 / 210, rel=2e-3)


@pytest.mark.parametrize("target", [1.0, 0.9])
def test_the_mound_just_yields_at_its_coefficient(target):
    changes = {"foundation.target_factor": target}
    found = outputs_of(QUAY, changes, ("overall", "record"))
    k = found["bearing_yield_coefficient"]
    assert found["yield_coefficient"] == min(k, found["sliding_yield_coefficient"])
    shaken = outputs_of(QUAY, changes | {"seismic_coefficient": k}, ("overall", "record"))
    assert shaken["bearing_factor"] == pytest.approx(target, abs=1e-4)


def block_slide(k):
    model, batch = study_of(QUAY).at_means()
    return slide(model.record.motions(batch), k).displacement[0]


def test_the_displacement_follows_the_mechanism_that_yields_first():
    slides = outputs_of(QUAY, {"wall.base_friction": 0.4}, QUICK)
    assert slides["yield_coefficient"] == slides["sliding_yield_coefficient"]
    assert slides["displacement"] == pytest.approx(block_slide(slides["yield_coefficient"]))
    assert slides["settlement"] == slides["rotation"] == 0
    turns, details = outputs_of(QUAY, without=QUICK), details_of(QUAY, without=QUICK)
    assert turns["yield_coefficient"] < turns["sliding_yield_coefficient"]
    circle, theta = details.isel(circle=1), math.radians(turns["rotation"])
    assert turns["displacement"] == pytest.approx(theta * float(circle["circle_y"]))
    assert turns["settlement"] == pytest.approx(-theta * float(circle["circle_x"]), rel=0.02)
    assert 0.3 < turns["displacement"] / block_slide(turns["yield_coefficient"]) < 1.5
    assert details["record_sliding_displacement"].values[-1] == pytest.approx(turns["displacement"])


def test_ground_that_fails_at_rest_has_no_finite_displacement():
    found = outputs_of(QUAY, SOFT | {"soils.seabed.cohesion": 20}, QUICK)
    assert (found["yield_coefficient"], found["settlement"]) == (0, np.inf)
    assert "fails with no earthquake" in found["warnings"]


def test_a_cantilevers_overall_stability_is_that_of_the_slope():
    def soil(weight, c, phi):
        return Soil(unit_weight=weight, cohesion=c, friction_angle=phi)

    wall = [[0, 0.7], [1, 0.7], [1.35, 6.5], [1.7, 6.5], [1.7, 0.7], [4.7, 0.7]]
    under = [[-30, 0], [1.1, 0], [1.1, -0.7], [1.7, -0.7], [1.7, 0], [40, 0]]
    layers = (
        Layer(soil(19, 12, 22), [[1.7, 6.5], [40, 6.5]]),
        Layer(soil(19.5, 0, 33), [[1.7, 3.5], [40, 3.5]]),
        Layer(soil(20.5, 15, 29), [[-30, 1.2], [1 + 0.35 * 0.5 / 5.8, 1.2]]),
        Layer(soil(24.5, 5e4, 0), wall),
        Layer(soil(20.5, 15, 29), under),
    )
    crack = TensionCrack((24 * math.tan(math.radians(56)) - 10) / 19, 1.0)
    slope = Slope(Section(layers, -12), (StripLoad(1.7, 40, 10),), tension_crack=crack)
    expected = stability(slope, Search(entry=(4.7, 40), exit=(-30, 0))).safety_factor[0]
    assert outputs_of(CLAY)["overall_factor"] == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
def test_line_loads_and_a_vertical_coefficient_reach_the_overall_stability():
    loads = LineLoad(4, 150), StripLoad(19.25, 20.75, 100 / 1.5), LineLoad(7, 25, -89.999)
    slope = quay_as_a_slope(0.1, loads, vertical_coefficient=-0.08)
    expected = stability(slope, Search(entry=(14, 90), exit=(-80, 0))).safety_factor[0]

    def overall(**changes):
        return outputs_of(QUAY, changes, ("record",))["overall_factor"]

    assert overall(vertical_coefficient=-0.08) == pytest.approx(expected, rel=2e-3)
    assert overall(**{"loads.2.horizontal": 300}) < 0.97 * overall()
    assert overall(vertical_coefficient=-0.3) < 0.97 * overall()
    assert overall(load_factors={"variable": 1.5}) < overall(load_factors={}) <= overall()


@pytest.mark.slow
def test_a_deep_slip_that_yields_first_gives_the_movement():
    deep = SOFT | {"foundation": {"soil": "seabed"}, "overall.depth": 40}
    found = outputs_of(QUAY, deep, ("loads", "mound"))
    assert 0 < found["yield_coefficient"] == found["overall_yield_coefficient"]
    assert 0.3 < found["displacement"] / block_slide(found["yield_coefficient"]) < 1.5


def test_each_sample_is_that_of_its_own_run():
    """With random sizes every sample has a section of its own."""
    model, batch = study_of(CLAY).at_means()
    heels, toes = np.array([2.5, 3.5, 2.5]), np.array([1.0, 1.0, 1.4])
    wall = model.wall.model_copy(update={"heel": heels, "toe": toes})
    together = model.model_copy(update={"wall": wall}).evaluate(batch).outputs
    alone = outputs_of(CLAY, {"wall.heel": 2.5, "wall.toe": 1.4})
    assert {name: each[2] for name, each in together.items()} == pytest.approx(
        {name: alone[name] for name in together}, rel=1e-6
    )


def test_the_report_draws_the_mechanisms_and_lists_the_factors(revet, example, tmp_path):
    factors = "model.load_factors={variable=1.3}"
    outcome = revet("run", example(CLAY), "--jobs", 1, "--out", "out", "--set", factors)
    assert outcome.status == 0, outcome.err
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    words = ["Mechanisms", "overall: F", "water in the tension crack", "left out", "Brinch Hansen"]
    assert [word for word in words if word not in page] == []


RISING_LAYERS = {
    "layers": [{"soil": "fill"}, {"soil": "gravel", "top": 2}],
    "surface": [[0, 0], [4, 2]],
}
ON_MOUND = {"soil": "till", "thickness": 2, "berm": 3, "side_slope": 2}


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        (CLAY, {"backfill.soil": "clay"}, "model.backfill.soil: give either"),
        (
            CLAY,
            {"backfill.surface": [[0, 0], [9, 0], [20, -4]]},
            "layers.1.top: must be at least 4",
        ),
        (CLAY, {"wall.top_thickness": 0.9}, "model.wall.top_thickness"),
        (CLAY, {"wall.back_batter": 0.5}, "model.wall.back_batter: must be at most 0.35"),
        (CLAY, {"key.from_toe": 4.5}, "model.key: must lie under the base"),
        (CLAY, {"passive.depth": 8}, "model.passive.depth"),
        (CLAY, {"passive.soil": "til"}, "model.passive.soil: unknown soil"),
        (CLAY, {"mound": ON_MOUND}, "model.passive: is for level ground"),
        (CLAY, {"foundation.target_factor": 0.8}, "target_factor: is for Bishop's"),
        (CLAY, {"wall.base_friction": 0, "wall.base_adhesion": 0}, "model.wall.base_friction"),
        (CLAY, {"overall.depth": 0.5}, "model.overall.depth"),
        (CLAY, {"soils.sand.friction_angle": 0}, "model.soils.sand.friction_angle"),
        ("cantilever-wall", {"key": {"depth": 1, "width": 1, "from_toe": 0}}, "needs [model.pass"),
        ("quay-wall", {"overall": {}}, "model.overall: needs [model.foundation]"),
        ("quay-wall", {"passive": {"share": 1}}, "model.passive.depth: is missing"),
        ("curved-wall", {"loads": [{"x": 0}]}, "model.loads: is for the wall's stability"),
        (QUAY, {"foundation.method": "hansen"}, "must be bishop on a mound"),
        (QUAY, {"foundation.embedment": 1}, "model.foundation.embedment"),
        (QUAY, {"foundation.depth_factors": True}, "model.foundation.depth_factors"),
        (QUAY, {"foundation.layers.0.soil": "x"}, "model.foundation.layers.0.soil: unknown"),
        (QUAY, {"load_factors.apply_to": "effects"}, "model.load_factors.apply_to"),
        (QUAY, {"loads.0.x": -20}, "model.loads.0.x"),
        (QUAY, {"loads.1.horizontal": 5}, "model.loads.1.horizontal"),
        (QUAY, {"loads.1.vertical": -5}, "model.loads.1.vertical"),
        (QUAY, {"method": "at-rest", "seismic_coefficient": 0}, "model.loads.1: lies on the fill"),
        (QUAY, {"wall.face": [[1, 0], [0, 13.5]]}, "nowhere overhangs"),
        ("curved-wall-finite-element", {"load_factors": {}}, "cannot honour model.load_factors"),
        ("curved-wall-finite-element", {"wall.base_adhesion": 5}, "model.wall.base_adhesion"),
    ],
)
def test_a_key_that_does_not_fit_its_wall_is_refused(name, changes, words):
    with pytest.raises(StudyError) as refusal:
        study_of(name, changes)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"soils.fill.cohesion": 10}, "is taken as dry"),
        ({"soils.fill.cohesion": 40, "backfill.crack_water_fraction": 0}, "less than a tenth"),
        ({"backfill": RISING_LAYERS}, "may be a tenth too low"),
        ({"backfill.crack_water_fraction": 1}, "has no tension crack"),
        ({"passive": {"share": 1, "depth": 2}}, "is more than model.foundation.embedment"),
        ({"foundation.method": "bishop"}, "leave out the soil of model.foundation.embedment"),
        ({"water.action": "hydrodynamic", "water.level_in_front": 3}, "give [model.mound]"),
    ],
)
def test_a_doubtful_case_draws_a_warning(changes, words):
    assert words in cautions_of("cantilever-wall", changes)


def test_a_low_pull_is_doubted_in_the_overall_factor():
    def said(height):
        return cautions_of(CLAY, {"loads": [{"x": 0, "horizontal": 20, "height": height}]})

    assert "loads.0.horizontal at the wall's top" in said(-2) and said(0.5) == ""


def test_a_crest_that_misses_the_mounds_berm_is_doubted():
    wave = {"phase": "crest", "height": 3, "period": 8, "seabed_depth": 20}
    words = "does not read model.mound"
    assert words in cautions_of(QUAY, {"wave": wave})
    assert words not in cautions_of(QUAY, {"wave": wave | {"berm": 5}})


def test_one_sample_of_a_quay_has_one_overall_factor():
    model, batch = study_of(QUAY, without=("loads",)).at_means()
    assert {each.shape for each in model.evaluate(batch).outputs.values()} == {(1,)}


def test_sound_walls_draw_no_warning():
    assert cautions_of(CLAY) == outputs_of(CLAY)["warnings"] == ""
    asked = {"method": "coulomb", "thrust_height": "centroid"}
    assert cautions_of("cantilever-wall", asked) == ""
