import math

import numpy as np
import pytest

import studies

GROUND = [[0, 10], [20, 10], [40, 0], [60, 0]]
STUDY = f"""
[model]
kind = "slope"
base = -5.0
layers = [{{ soil = "fill", top = {GROUND} }}]
[model.soils.fill]
unit_weight = 20.0
cohesion = 3.0
friction_angle = 25.0
[limits]
failure = "safety_factor < 1"
"""
CIRCLE = "model.circle={ x = 36, y = 25, radius = 26 }"
RECORD = "model.record={ generate = { seed = 1 }, peak = 0.4 }"


@pytest.fixture
def study(write):
    return write(STUDY)


def value(outcome, name="safety_factor"):
    return outcome.json["outputs"][name]["value"]


def under(*tops):
    layers = ", ".join(f'{{ soil = "fill", top = {top} }}' for top in tops)
    return f"model.layers=[{layers}]"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["model.layers.0.soil=fil"], "model.layers.0.soil: unknown soil 'fil'"),
        (["model.layers.0.top.2=[15, 0]"], "model.layers.0.top: must run from left to right"),
        (["model.layers.0.top.2=[15]"], "model.layers.0.top.2"),
        (["model.layers.0.top=absent.csv"], "absent.csv: cannot be read"),
        (["model.base=2"], "model.base: must be under the ground"),
        ([under([[0, -2], [60, -2]], GROUND)], "list layers from the top down"),
        ([under(GROUND, [[0, 4], [80, 4]])], "model.layers.1.top: runs on above"),
        (["model.loads=[{ from = 70, to = 80, pressure = 5 }]"], "model.loads.0: must lie"),
        (["model.loads=[{ x = 7, pressure = 5 }]"], "model.loads.0: give from, to and pressure"),
        (["model.search=non-circular"], "model.method: 'bishop' needs a circle"),
        ([CIRCLE, "model.circle.radius=5"], "model.circle: must pass under the ground"),
        ([CIRCLE, "model.circle.radius=31"], "model.circle: must stay above the base"),
        ([CIRCLE, "model.minimum_depth=1"], "model.minimum_depth: bounds a search"),
        (["model.entry=[45, 50]", "model.exit=[5, 10]"], "entry is at the crest"),
        (["model.minimum_depth=15"], "model.minimum_depth: must be less"),
        (
            ['model.soils.fill.cohesion={dist="normal",mean=9,sd=1,correlation_length=[1e-3,1]}'],
            "model.soils.fill.cohesion.correlation_length: is too short",
        ),
    ],
)
def test_mistakes_are_named(run, study, settings, message):
    outcome = run(study, *settings)
    assert outcome.status == 2 and message in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ([under([[19.5, 10], *GROUND[1:]])], "touches the edge"),
        (
            [
                "model.soils.fill.cohesion=40",
                "model.soils.fill.friction_angle=0",
                under([[0, 10], [20, 10], [22, 0], [60, 0]]),
            ],
            "relies on tension",
        ),
        (["model.circle={ x = 45, y = 0.2, radius = 5 }", "model.seismic_coefficient=0.5"], "m_α"),
        ([under(GROUND, [[0, 4], [60, 4]])], "model.layers.1.top rises above"),
        ([under(GROUND, [[0, -2], [30, -2]])], "vertical side"),
        (["model.water_table=[[0, 8], [60, 1]]"], "is not level"),
        (["model.water_table=[[0, 5], [25, 5]]"], "continued level"),
        (["model.water_table=[[0, 0], [60, 0]]", "model.soils.fill.unit_weight=9"], "no heavier"),
        (["model.loads=[{ x = 10, force = 900 }]"], "under a line load"),
        (["model.soils.fill.cohesion=0"], "only skims the ground"),
        ([under([[0, 0], [60, 0]])], "nothing drives"),
        (["model.entry=[0, 1]", "model.exit=[2, 3]"], "no surface within"),
        ([RECORD, "model.soils.fill.friction_angle=10"], "fails with no earthquake"),
    ],
)
def test_warnings(run, study, settings, message):
    assert any(message in text for text in run(study, *settings).json["warnings"])


def test_a_plain_slope_draws_no_warning_whichever_way_its_line_is_drawn(run, study):
    plain, backwards = run(study), run(study, under(GROUND[::-1]))
    assert plain.json["warnings"] == [] and value(plain) == value(backwards)


def test_a_search_with_no_surface_is_not_counted_safe(study):
    result = studies.run(study, set={"model.entry": [0, 1], "model.exit": [2, 3]}, jobs=1)
    assert np.isnan(result["limits"]["failed"].item())


def test_a_search_with_no_surface_is_not_counted_safe_under_a_record(study):
    shaking = {"generate": {"seed": 1}, "peak": 0.4}
    record = {"model.record": shaking, "limits.failure": "displacement > 0.1"}
    bounds = {"model.entry": [0, 1], "model.exit": [2, 3], "model.minimum_depth": 9}
    result = studies.run(study, set=record | bounds, jobs=1)
    assert np.isnan(result["limits"]["failed"].item())


def test_the_ground_from_a_csv_file(run, study, write):
    write("Y;X\n" + "".join(f"{y},0;{x},0\n" for x, y in GROUND), "ground.csv")
    assert value(run(study, "model.layers.0.top=ground.csv")) == value(run(study))


@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
def test_the_ground_from_a_dxf_file_in_millimetres(run, study, write, kind):
    drawing = pytest.importorskip("ezdxf").new(units=4)
    add = getattr(drawing.modelspace(), kind)
    add((1000 * np.array(GROUND)).tolist(), dxfattribs={"layer": "GROUND"})
    add([(0, 0), (5, 5)], dxfattribs={"layer": "FRAME"})
    drawing.saveas(study.parent / "section.dxf")
    chosen = run(study, 'model.layers.0.top={ file = "section.dxf", layer = "ground" }')
    assert value(chosen) == pytest.approx(value(run(study)))
    assert "FRAME, GROUND" in " ".join(run(study, "model.layers.0.top=section.dxf").err.split())
    write((study.parent / "section.dxf").read_text()[:3000], "cut.dxf")
    assert run(study, "model.layers.0.top=cut.dxf").status == 2


def test_random_geometry_and_loads_give_each_sample_its_own_answer(study):
    crest, edge = "model.layers.0.top.1.0", "model.loads.0.to"
    load = {"model.loads": [{"from": 10, "to": 18, "pressure": 30}]}
    random = {key: {"dist": "normal", "mean": 18, "sd": 1} for key in (crest, edge)}
    sampling = {"analysis.kind": "monte-carlo", "analysis.samples": 5}
    result = studies.run(study, set=load | random | sampling, jobs=1)
    fixed = {key: result["inputs"][key].values[3] for key in random}
    alone = studies.run(study, set=load | fixed, jobs=1)["outputs"]["safety_factor"].item()
    assert result["outputs"]["safety_factor"].values[3] == alone


@pytest.mark.slow
def test_a_field_of_very_long_length_is_a_single_variable(study):
    """With φ = 0, F goes with c, so that it is lognormal with the same cov."""
    clay = {"model.soils.fill.friction_angle": 0, "model.soils.fill.cohesion": 40}
    mean = studies.run(study, set=clay, jobs=1)["outputs"]["safety_factor"].item()

    def factors(length):
        field = {"dist": "lognormal", "mean": 40, "cov": 0.3, "correlation_length": length}
        sampling = {"analysis.kind": "monte-carlo", "analysis.samples": 400}
        result = studies.run(
            study, set=clay | sampling | {"model.soils.fill.cohesion": field}, jobs=1
        )
        return result["outputs"]["safety_factor"].values / mean

    long, short = factors([1e9, 1e9]), factors([20, 4])
    assert long.mean() == pytest.approx(1, abs=3 * 0.3 / 20)
    assert long.std() == pytest.approx(0.3, rel=0.15)
    assert short.std() < 0.6 * long.std() and short.mean() < 0.97


def test_the_displacement_is_that_of_a_sliding_block(run, study, write):
    slope = run(study, RECORD)
    level = value(slope, "yield_coefficient")
    assert value(run(study, f"model.seismic_coefficient={level}")) == pytest.approx(1, abs=1e-6)
    block = write(f'[model]\nkind = "sliding-block"\nyield_coefficient = {level}', "block.toml")
    moved = value(run(block, RECORD), "displacement")
    assert value(slope, "displacement") == pytest.approx(moved) and moved > 0.01
    assert 0.85 * moved < value(slope, "rotational_displacement") < moved


def test_a_slope_that_fails_at_rest_passes_a_limit_on_displacement(study):
    record = {"generate": {"seed": 1}, "peak": 0.1}
    settings = {"model.soils.fill.friction_angle": 10, "limits.failure": "displacement > 1"}
    result = studies.run(study, set=settings | {"model.record": record}, jobs=1)
    assert result["outputs"]["displacement"].item() == math.inf
    assert result["limits"]["failed"].item() == 1


def test_a_fixed_circle_misses_the_second_mechanism(example):
    result = studies.run(example("slope-two-mechanisms"), set={"analysis.samples": 2000}, jobs=1)
    fixed, searched = result["limits"]["pf"].sel(limit=["fixed_surface", "searched"]).values
    details, outputs = result["details"], result["outputs"]
    assert searched > 2 * fixed > 0
    assert (outputs["safety_factor"] < outputs["given_safety_factor"] + 1e-6).all()
    assert details["radius"].item() == pytest.approx(18.12, abs=0.01)
    lowest = details["cloud_y"].min("cloud_point").values
    assert len(lowest) == round(2000 * searched) and lowest.min() < -5 and lowest.max() > -0.1


@pytest.mark.parametrize(
    ("name", "samples", "plot"),
    [
        ("slope", None, "critical surface, F"),
        ("slope-weak-seam", None, "Corners of the critical surface"),
        ("slope-random-field", 10, "cohesion of clay"),
        ("slope-earthquake", 4, "at yield, k"),
    ],
)
@pytest.mark.slow
def test_examples_run_and_report(revet, example, tmp_path, name, samples, plot):
    fewer = ["--set", f"analysis.samples={samples}"] if samples else []
    assert revet("run", example(name), "--out", "out", "--jobs", 1, *fewer).status == 0
    assert plot in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_check_draws_a_given_circle(revet, study):
    assert "section.svg" in revet("check", study, "--set", CIRCLE).out


def test_methods_can_be_swept_into_a_report(revet, study):
    sweep = 'sweep={ "model.method" = ["bishop", "spencer"], "model.base" = [-5, -1] }'
    assert revet("run", study, "--jobs", 1, "--set", sweep).status == 0


FOOTING = """[model]
kind = "slope"
method = "spencer"
search = "non-circular"
base = 0.0
soils.clay = { unit_weight = 18.0, cohesion = 20.0, friction_angle = 0.0 }
layers = [{ soil = "clay", top = [[-20.0, 10.0], [20.0, 10.0]] }]
loads = [{ from = -5.0, to = 5.0, pressure = 102.83 }]
"""


def test_the_polyline_search_works_on_level_ground_and_names_its_bound(run, write):
    """Spencer's method gives 0.95 on Prandtl's fan, so the search must end at or below that."""
    found = run(write(FOOTING)).json
    assert found["outputs"]["safety_factor"]["value"] < 0.95
    assert any("rests on a bound" in warning for warning in found["warnings"])


@pytest.mark.parametrize(("cohesion", "friction"), [(10, 25), (60, 0)])
def test_tension_is_said_where_a_crack_changes_the_factor(run, write, cohesion, friction):
    soil = f"model.soils.clay={{unit_weight=18, cohesion={cohesion}, friction_angle={friction}}}"
    top = "model.layers.0.top=[[-20, 10], [0, 10], [8, 2], [20, 2]]"
    plain = [soil, top, "model.loads=[]", "model.method=bishop", "model.search=circular"]
    whole, *cracked = (
        run(write(FOOTING), *plain, f"model.tension_crack.depth={depth}").json for depth in range(5)
    )
    factors = [each["outputs"]["safety_factor"]["value"] for each in (whole, *cracked)]
    assert any("tension" in each for each in whole["warnings"]) == (
        min(factors) < 0.97 * factors[0]
    )
