import numpy as np
import pytest
import xarray as xr

import studies
from studies.records.report import record_explanation
from tests.studies.records.written import cesmd, columns, peer

PULSE = "0.4\n" * 101 + "0\n" * 500
SAMPLED = ("analysis.kind=monte-carlo", "analysis.samples=2000")


@pytest.fixture
def study(write):
    write(PULSE, "pulse.txt")
    write(peer(), "a.AT2")
    write(peer().replace(".0100", ".0200"), "b.AT2")
    head = '[model]\nkind = "sliding-block"\nyield_coefficient = 0.1\n[model.record]\n'
    return lambda record: write(head + record)


def values(outcome):
    return {name: row["value"] for name, row in outcome.json["outputs"].items()}


def test_a_pulse_gives_its_closed_forms(run, study):
    path = study('file = "pulse.txt"\nunit = "g"\ntime_step = 0.005')
    outcome = run(path)
    assert values(outcome) == pytest.approx(
        {
            "displacement": 9.80665 * 0.4 * 0.5025**2 * 3 / 2,
            "peak_acceleration": 0.4,
            "arias_intensity": np.pi * 9.80665 / 2 * 0.16 * 0.5025,
            "significant_duration": 0.9 * 0.5025,
            "time_step": 0.005,
            "duration": 3.0,
        },
        rel=1e-4,
    )
    assert outcome.json["warnings"] == []
    assert values(run(path, "model.record.scale=-1"))["displacement"] == 0
    back = values(run(path, "model.record.polarity=reversed", "model.direction=both"))
    forward = values(outcome)["displacement"]
    assert (back["displacement"], back["signed_displacement"]) == pytest.approx((forward, -forward))


def test_a_peak_can_be_swept(run, study):
    outcome = run(study('file = "a.AT2"\n[sweep]\n"model.record.peak" = [0.05, 0.3]'))
    assert values(outcome)["peak_acceleration"] == pytest.approx([0.05, 0.3])
    assert values(outcome)["displacement"][0] == 0 < values(outcome)["displacement"][1]


def test_a_suite_is_drawn_evenly_and_scaled_record_by_record(run, study):
    path = study('files = ["*.AT2"]\npeak = 0.3\n[limits]\nsecond = "time_step > 0.015"')
    result = run(path, *SAMPLED).json
    assert result["limits"]["second"]["pf"] == pytest.approx(0.5, abs=0.035)
    assert result["outputs"]["peak_acceleration"]["mean"] == pytest.approx(0.3)


def test_polarity_is_drawn_apart_from_the_record(run, study):
    path = study(
        'files = ["a.AT2", { file = "pulse.txt", unit = "g", time_step = 0.005 }]\n'
        'polarity = "random"\n[limits]\npushed = "displacement > 1"'
    )
    assert run(path, *SAMPLED).json["limits"]["pushed"]["pf"] == pytest.approx(0.25, abs=0.03)


def test_a_generated_motion_is_fixed_by_its_seed_or_fresh(run, study):
    path, few = study("peak = 0.3\ngenerate.duration = 5"), (SAMPLED[0], "analysis.samples=20")
    fixed = run(path, *few, "model.record.generate.seed=0").json["outputs"]["displacement"]
    fresh = run(path, *few).json["outputs"]["displacement"]
    assert fixed["sd"] < 1e-12 < 0.1 * fresh["mean"] < fresh["sd"]


def test_a_file_is_not_called_artificial_for_its_name(study, write):
    write(peer(), "Generated at the quay.AT2")
    for record in ('file = "Generated at the quay.AT2"', "peak = 0.3\ngenerate.duration = 2"):
        said = " ".join(record_explanation(studies.run(study(record))["details"].to_dataset()))
        assert ("artificial" in said) == ("peak" in record)


def test_more_samples_leave_the_first_motions_as_they_were(revet, study):
    path, stored = study("peak = 0.3\ngenerate.duration = 2"), []
    for count in (7, 600):
        flags = ["--set", SAMPLED[0], "--set", f"analysis.samples={count}", "--out", count]
        assert revet("run", path, "--no-report", "--jobs", 1, *flags).status == 0
        stored.append(xr.load_dataset(f"{count}/result.nc", group="outputs")["displacement"].values)
    np.testing.assert_array_equal(stored[0], stored[1][:7])


@pytest.mark.parametrize(
    ("text", "setting", "warning"),
    [
        (cesmd(), "", "channel 1 is used"),
        (columns("t,a"), 'unit = "g"', "check its unit"),
        ("0.3\n" * 50, 'unit = "g"\ntime_step = 0.01', "still sliding"),
    ],
    ids=range(3),
)
def test_warnings_reach_the_result(run, study, write, text, setting, warning):
    write(text, "quake")
    assert warning in " ".join(run(study(f'file = "quake"\n{setting}')).json["warnings"])


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        ("", "needs one of file, files and generate"),
        ('file = "absent.AT2"', "absent.AT2: cannot be read"),
        ('files = ["*.V2"]', "matches no file"),
        ('files = ["a.AT2", 3]', "model.record.files.1"),
        ('file = "pulse.txt"', "does not say its time step"),
        ('file = "a.AT2"\nscale = 2\npeak = 0.3', "not both"),
        ('file = "a.AT2"\nunit = "furlong"', "model.record.unit: must be one of"),
        ('file = "a.AT2"\nchannel = 0', "model.record.channel: must be a number from 1"),
        ("generate.seed = 1", "needs a peak"),
        ("generate.seed = 1\npeak = 0.3\ntime_step = 1", "time_step must be"),
        (
            'file = "a.AT2"\npolarity = "up"',
            "model.record.polarity",
        ),
    ],
)
def test_a_mistake_in_the_record_is_bad_input(run, study, record, reason):
    outcome = run(study(record))
    assert outcome.status == 2
    assert reason in " ".join(outcome.err.split())


def test_a_reverse_yield_needs_both_directions(run, study):
    outcome = run(study('file = "a.AT2"'), "model.reverse_yield_coefficient=0.2")
    assert outcome.status == 2
    assert "model.reverse_yield_coefficient" in outcome.err


def test_the_report_shows_the_motion_and_the_suite(revet, study, tmp_path):
    assert revet("run", study('files = ["*.AT2"]'), "--out", "out").status == 0
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Ground motion", "Sliding", "a.AT2", "b.AT2", "Newmark"))


def test_the_examples_run(run, example):
    assert 0.01 < values(run(example("sliding-block")))["displacement"] < 1
    sampled = run(example("sliding-block-random"), "analysis.samples=300").json
    assert 0 < sampled["limits"]["slides_far"]["pf"] < 0.5


def test_the_reference_study_runs_as_written(run, shared):
    outcome = run(shared / "studies" / "sliding-block.toml")
    assert values(outcome)["displacement"] == pytest.approx(0.073009, rel=1e-3)


def test_checking_warns_of_the_record_and_draws_no_section(revet, study, tmp_path):
    outcome = revet("check", study('file = "a.AT2"\npeak = 9'), "--out", "out")
    assert outcome.status == 0 and "check its unit" in outcome.out + outcome.err
    assert not (tmp_path / "out" / "section.svg").exists()
