"""Reading and validating a study, whatever its model."""

import json

import jsonschema
import pytest

from studies.command.example import FOLDER
from studies.document import Document, parse_setting
from studies.errors import StudyError
from studies.schema.export import study_schema
from studies.schema.reference import reference_page

STUDY = """title = "防波堤の照査"
[variables]
R = { dist = "normal", mean = 4.5, sd = 1 }
S = 2.0
[model]
kind = "formula"
outputs.g = "R - S"
[limits]
failure = "g < 0"
"""


def margin(outcome):
    return outcome.json["outputs"]["g"]["value"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "shift_jis"])
def test_a_study_reads_the_same_however_it_was_saved(run, tmp_path, encoding):
    (tmp_path / "saved.toml").write_bytes(STUDY.replace("\n", "\r\n").encode(encoding))
    outcome = run("saved.toml")
    assert (outcome.json["title"], margin(outcome)) == ("防波堤の照査", 2.5)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("２.０", "full-width digits"),
        ("2,5", "decimal comma"),
        ("\u30002.0", "full-width space"),
        ("−2.0", "typographic minus"),
        (".5", "both sides of its point"),
        ("2.0 kN", "without a unit"),
        ("R / 2", "needs quotes"),
    ],
)
def test_a_syntax_error_names_its_line_and_cause(run, write, typed, cause):
    outcome = run(write(STUDY.replace("2.0", typed)))
    assert outcome.status == 2
    assert "line 4" in outcome.err
    assert cause in outcome.err


def test_a_decimal_comma_inside_a_distribution_is_named(run, write):
    assert "decimal comma" in run(write(STUDY.replace("4.5", "4,5"))).err


def test_all_errors_come_at_once(run, write):
    outcome = run(
        write(STUDY),
        "variables.R.men=1",
        "model.outpts=1",
        'analysis={kind="form", seed=-1}',
        "titel=x",
    )
    assert outcome.status == 2
    for words in ("'mean'?", "'outputs'?", "analysis.seed", "'title'?"):
        assert words in outcome.err


def test_an_unknown_soil_comes_with_the_other_errors(run, example):
    settings = "model.caisson.width=-1", "model.site.soil=snad", "model.mound.berm=1"
    errors = run(example("breakwater-wave"), *settings).err.splitlines()
    assert sorted(line.split(": ")[1] for line in errors) == [
        "model.caisson.width",
        "model.mound.berm",
        "model.site.soil",
    ]


@pytest.mark.parametrize(
    "text", ["a = " + "[" * 5000, "a" + ".a" * 50_000 + " = 1", "a = " + "[" * 40 + "]" * 40]
)
def test_deep_nesting_is_refused(write, text):
    with pytest.raises(StudyError, match="nested more than 32"):
        Document.read(write(text))


def test_a_missing_or_huge_file_is_refused_by_name(run, write):
    assert (run("absent.toml").status, "absent.toml" in run("absent.toml").err) == (2, True)
    assert "10 MB" in run(write("#" * 11_000_000)).err


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("a=1e3", 1000.0),
        ("a=bishop", "bishop"),
        ("a=[1, 2]", [1, 2]),
        ("a={b=true}", {"b": True}),
        ("a=R - S", "R - S"),
    ],
)
def test_a_setting_is_toml_or_a_bare_word(setting, value):
    assert parse_setting(setting) == ("a", value)


@pytest.mark.parametrize("setting", ["a", "a=[1,", "a=2,5", "a=２"])
def test_a_broken_setting_is_refused(setting):
    with pytest.raises(StudyError, match="--set a"):
        parse_setting(setting)


def test_a_dotted_key_reaches_into_lists_and_makes_what_is_absent(write):
    document = Document.read(write("[[m.loads]]\np = 1"))
    changed = document.changed({"m.loads.0.p": 2, "m.loads.1.p": 3, "m.new.0.q": 4})
    assert changed.data == {"m": {"loads": [{"p": 2}, {"p": 3}], "new": [{"q": 4}]}}
    assert document.data == {"m": {"loads": [{"p": 1}]}}
    with pytest.raises(StudyError, match="list of 1"):
        document.changed({"m.loads.5.p": 2})


def test_the_schema_takes_every_example_and_refuses_a_mistake(revet):
    validator = jsonschema.Draft202012Validator(json.loads(revet("schema").out))
    validator.check_schema(study_schema())
    for file in FOLDER.glob("*.toml"):
        assert validator.is_valid(Document.read(file).data), file.name
    wave = Document.read(FOLDER / "breakwater-wave.toml")
    assert not validator.is_valid(wave.changed({"model.caisson.widht": 20}).data)
    assert not validator.is_valid(wave.changed({"model.caisson.width": -1}).data)


def test_the_reference_is_current():
    page = (FOLDER.parents[1] / "docs/reference.md").read_text(encoding="utf-8")
    assert page == reference_page(), "run `make reference`"


def test_a_mistyped_variable_in_a_setting_draws_a_warning(run, write):
    assert "variables.s has no effect" in run(write(STUDY), "variables.s=3").json["warnings"][0]
    assert run(write(STUDY), "variables.S=T", "variables.T=3").json["warnings"] == []


def test_an_angle_given_for_a_coefficient_of_friction_draws_a_warning(revet, example):
    outcome = revet("check", example("breakwater-wave"), "--set", "model.caisson.friction=30")
    assert "give its tangent" in outcome.out
