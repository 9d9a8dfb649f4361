import sys
from pathlib import Path

import pytest

import studies
from studies.models.slope import flows
from tests.mechanics.seepage.problems import under_a_sheet_pile

GROUND = [[0, 0], [10, 0], [30, 10], [36, 10], [56, 0], [70, 0]]
DRY = f"""
[model]
kind = "slope"
base = -5.0
layers = [{{ soil = "fill", top = {GROUND} }}]
soils.fill = {{ unit_weight = 20.0, cohesion = 8.0, friction_angle = 28.0, permeability = 1e-6 }}
"""
DAM = f"""{DRY}
[model.seepage]
heads = [{{ head = 8.0, along = {GROUND[:3]} }}, {{ head = 0.0, along = {GROUND[4:]} }}]
faces = [{GROUND[3:5]}]
elements = 600
"""
CUT = """
[model]
kind = "slope"
method = "strength-reduction"
base = 0.0
layers = [{ soil = "clay", top = [[0, 6], [10, 6], [16, 0]] }]
soils.clay = { unit_weight = 20.0, cohesion = 20.0, friction_angle = 0.0 }
mesh.elements = 200
"""
ON_CLAY = Path(__file__).parents[2] / "verification/published/seepage/duncan-wright-6-39.toml"
REDUCED = ("model.method=strength-reduction", "model.mesh.elements=300")


def value(outcome, name="safety_factor"):
    return outcome.json["outputs"][name]["value"]


def sheets(capacity, more=""):
    rows = (f"head = [{16 - y}, {y}], tail = [0, {y}]" for y in (0.5, 1.5, 2.5, 3.5, 4.5, 5.5))
    rows = (f'{{ kind = "geosynthetic", {row}, capacity = {capacity}{more} }}' for row in rows)
    return f"model.reinforcement=[{', '.join(rows)}]"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("model.seepage.heads=[]", "model.seepage.heads: a flow needs a fixed head"),
        (f"model.seepage.heads=[{{ head = -2, along = {GROUND[:3]} }}]", "has no fixed head"),
        ("model.seepage.faces=[[[30, 10], [56, 0]]]", "faces.0: must run along the section's"),
        ("model.seepage.heads.0.along=[[0, 8], [26, 8]]", "which it does not at (0, 8)"),
        ("model.seepage.heads.1.along=[[0, 0], [5, 0]]", "overlaps model.seepage.heads.0"),
        ("model.water_table=[[0, 3], [70, 3]]", "model.water_table: model.seepage gives"),
        (
            "model.soils.fill={ unit_weight = 20, cohesion = 8, friction_angle = 28 }",
            "model.soils.fill.permeability: is missing",
        ),
    ],
)
def test_a_mistake_is_named(run, write, setting, message):
    outcome = run(write(DAM), setting)
    assert outcome.status == 2 and message in outcome.err


def test_a_flow_with_no_head_is_drawn(revet, write, tmp_path):
    outcome = revet("check", write(DAM), "--set", "model.seepage.heads=[]", "--out", "out")
    assert outcome.status == 2 and "refused" in next(tmp_path.glob("out/*.svg")).read_text()


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("model.seepage.faces=[]", "ground that is sealed"),
        ("model.seepage.heads.0.head=10.5", "overtopping is not in the safety factor"),
        ("model.seepage.heads.1.head=-1", "is an elevation, not a depth"),
        ("model.soils.fill.permeability_ratio=9", "vertical over horizontal"),
    ],
)
def test_a_trap_draws_a_warning(run, write, setting, words):
    assert any(words in text for text in run(write(DAM), setting).json["warnings"])


def test_a_sound_dam_draws_no_warning_and_its_report_has_the_net(revet, write, tmp_path):
    assert revet("run", write(DAM), "--json", "--out", "out").json["warnings"] == []
    assert "equipotential" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_thin_sheet_on_clay_draws_a_warning(run):
    assert any("mesh is too coarse" in text for text in run(ON_CLAY).json["warnings"])


@pytest.mark.slow
def test_that_warning_foretells_the_finer_mesh_and_ends_with_it(run):
    coarse, fine = run(ON_CLAY), run(ON_CLAY, "model.seepage.elements=8000")
    fall = f"falls from {value(coarse):.3f} to {value(fine):.3f}"
    assert any(fall in text for text in coarse.json["warnings"])
    assert not any("too coarse" in text for text in fine.json["warnings"])


def test_strength_reduction_takes_a_field_of_permeability(write):
    field = {"dist": "lognormal", "mean": 1e-6, "cov": 0.5, "correlation_length": [30.0, 6.0]}
    changes = {"model.soils.fill.permeability": field, "model.method": "strength-reduction"}
    changes |= {"model.mesh.elements": 150, "analysis": {"kind": "monte-carlo", "samples": 2}}
    outputs = studies.run(write(DAM), set=changes, jobs=1)["outputs"]
    assert len(set(outputs["discharge"].values)) == 2 and (outputs["safety_factor"] > 1).all()


@pytest.mark.parametrize("method", [(), ("model.method=spencer",), REDUCED])
def test_still_water_is_a_level_water_table(run, write, method):
    heads = ("model.seepage.heads.0.head=6", "model.seepage.heads.1.head=6")
    both = (*method, "model.soils.fill.saturated_unit_weight=22")
    flowing = run(write(DAM), *heads, *both)
    table = run(write(DRY), "model.water_table=[[0, 6], [70, 6]]", *both)
    assert value(flowing) == pytest.approx(value(table), rel=1e-4)
    assert value(flowing, "discharge") == 0


def test_a_thin_tight_zone_is_a_sheet_pile(run, write):
    wall = [[-0.05, 0], [0.05, 0], [0.05, -5], [-0.05, -5]]
    sand = [[-50, 0], *wall[:1], *wall[:0:-1], [50, 0], [50, -10], [-50, -10]]
    soil = "unit_weight = 20, cohesion = 5, friction_angle = 30, permeability"
    outcome = run(
        write(f"""
        [model]
        kind = "slope"
        soils = {{ sand = {{ {soil} = 1e-4 }}, steel = {{ {soil} = 1e-12 }} }}
        zones = [{{ soil = "sand", polygon = {sand} }}, {{ soil = "steel", polygon = {wall} }}]
        circle = {{ x = 0, y = 2, radius = 8 }}
        seepage.heads = [
          {{ head = 3, along = [[-50, 0], [-0.05, 0]] }},
          {{ head = 0, along = [[0.05, 0], [50, 0]] }}
        ]
        """)
    )
    discharge, gradient = under_a_sheet_pile(5.0)
    assert value(outcome, "discharge") == pytest.approx(3e-4 * discharge, rel=0.02)
    assert value(outcome, "exit_gradient") == pytest.approx(3 * gradient, rel=0.02)


@pytest.mark.parametrize(
    ("key", "given", "solves"),
    [
        ("soils.fill.cohesion", {"mean": 8.0}, 1),
        ("soils.fill.permeability", {"mean": 1e-6}, 1),
        ("soils.fill.permeability_ratio", {"mean": 0.3}, 6),
        ("soils.fill.permeability", {"mean": 1e-6, "correlation_length": [30.0, 6.0]}, 6),
    ],
)
def test_the_flow_is_solved_only_when_a_sample_changes_it(write, key, given, solves):
    flows._solved.cache_clear()
    chance = {f"model.{key}": {"dist": "lognormal", "cov": 0.5, **given}}
    sampling = {"analysis": {"kind": "monte-carlo", "samples": 5}}
    outputs = studies.run(write(DAM), set=chance | sampling, jobs=1)["outputs"]
    assert flows._solved.cache_info().misses == solves + 1  # At the means, on two meshes.
    assert len(set(outputs["discharge"].values)) == (1 if "cohesion" in key else 5)


@pytest.mark.parametrize("settings", [(), REDUCED])
def test_a_missing_mesher_is_named(run, write, monkeypatch, settings):
    monkeypatch.setitem(sys.modules, "netgen", None)
    outcome = run(write(DRY if settings else DAM), "model.base=-5.0123", *settings)
    assert outcome.status == 2 and "meshing needs the package netgen-mesher" in outcome.err


@pytest.mark.parametrize(
    ("setting", "key"),
    [
        ("model.piles=[{ head = [12, 4], tip = [12, 0], force = 50 }]", "model.piles"),
        ("model.vertical_coefficient=0.1", "model.vertical_coefficient"),
        ("model.soils.clay.water_table=none", "model.soils.clay.water_table"),
        ("model.soils.clay={ unit_weight = 20, undrained_ratio = 0.3 }", "clay.undrained_ratio"),
        (sheets(10, ', direction = "tangent"'), "model.reinforcement.0.direction"),
    ],
)
def test_strength_reduction_refuses_what_it_cannot_model(run, write, setting, key):
    outcome = run(write(CUT), setting)
    assert outcome.status == 2 and f"{key}: strength reduction cannot model" in outcome.err


def test_strength_reduction_reads_zones_as_it_does_layers(run, write):
    zoned = CUT.replace("base = 0.0", "").replace("layers", "zones")
    zoned = zoned.replace("top = [[0, 6]", "polygon = [[0, 0], [0, 6]")
    assert value(run(write(zoned))) == value(run(write(CUT)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        [sheets(0)],
        [sheets(8)],
        [sheets(8, ', application = "active"')],
        [sheets(20, ", development_length = [0, 20]")],
        [sheets(20, ", interaction = 0.8, adhesion = 1, end_capacity = [20, 0]")],
        ["model.base=[[0, 4], [16, 0]]"],
        ["model.loads=[{ from = 4, to = 10, pressure = 0, end_pressure = 40, angle = 15 }]"],
        ["model.loads=[{ from = 10, to = 16, pressure = 15, normal = true }]"],
        ["model.soils.clay.cohesion_gradient=3", "model.soils.clay.gradient_datum=4"],
    ],
)
def test_strength_reduction_agrees_with_the_slices_on_clay(run, write, settings):
    """The two differ on the plain slope too, so what is compared is the change from that."""
    sliced = CUT.replace('"strength-reduction"', '"spencer"\nsearch = "non-circular"')
    sliced, meshed = write(sliced.replace("mesh.elements = 200", ""), "sliced.toml"), write(CUT)
    expected, found = (value(run(s, *settings)) / value(run(s)) for s in (sliced, meshed))
    assert found == pytest.approx(expected, rel=0.03)
