"""Results on disk, their exports and their targets."""

import csv
import os
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
import xarray as xr

import studies
from studies.results import storage

HOSTILE = "=1+1 <script>alert(1)</script> [red]$x$ 防波堤"
STUDY = f"""title = "{HOSTILE}"
[variables]
R = {{ dist = "normal", mean = 4, sd = 1 }}
[model]
kind = "formula"
outputs.g = "R - 2"
[limits]
"{HOSTILE}" = "g < 0"
g = "g < 1"
[analysis]
kind = "monte-carlo"
samples = 2000
"""


def test_a_stored_result_is_the_one_that_was_returned(write, tmp_path):
    result = studies.run(write(STUDY), out=tmp_path / "out", set={"analysis.seed": 7})
    stored = studies.open_result(tmp_path / "out/result.nc")
    xr.testing.assert_identical(stored, result)
    assert {"inputs", "outputs", "statistics", "limits", "details", "analysis"} == {
        *stored.children
    }
    assert (stored.attrs["study"], stored.attrs["seed"], stored.attrs["format"]) == (STUDY, 7, 1)


def test_a_result_of_format_1_still_opens_and_reports(revet, tmp_path):
    file = Path(__file__).with_name("format-1.nc")
    stored = studies.open_result(file)
    settlement = stored["outputs"]["settlement"]
    assert (settlement.sizes["sample"], settlement.attrs["units"]) == (40, "m")
    assert stored["limits"]["pf"].sel(limit="serviceability") == (settlement > 0.3).mean()
    assert revet("report", file, "--out", "again").status == 0
    assert "critical circle" in (tmp_path / "again/report.html").read_text(encoding="utf-8")


def test_a_file_that_is_not_a_result_or_is_newer_is_refused(revet, write, tmp_path):
    assert revet("report", write("text", "result.nc")).status == 2
    assert revet("report", "absent.nc").status == 2
    result = studies.run(write(STUDY))
    result.attrs["format"] = 99
    storage.save_result(result, tmp_path / "newer.nc")
    assert "upgrade revet" in revet("report", "newer.nc").err


def test_a_failed_write_and_an_open_reader_leave_the_old_result(write, tmp_path, monkeypatch):
    file = tmp_path / "result.nc"
    first, second = (studies.run(write(STUDY), set={"analysis.seed": seed}) for seed in (1, 2))
    storage.save_result(first, file)
    with xr.open_datatree(file) as reader:
        storage.save_result(second, file)
        xr.testing.assert_equal(reader["outputs"]["g"], first["outputs"]["g"])

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"result\.nc"):
        storage.save_result(first, file)
    assert studies.open_result(file).attrs["seed"] == 2
    assert not list(tmp_path.glob(".*"))
    with pytest.raises(studies.StudyError, match="No space left"):
        studies.run(write(STUDY), out=tmp_path, set={"analysis.samples": 10**10})


def test_an_unusable_folder_is_found_before_the_run(revet, write):
    outcome = revet(
        "run", write(STUDY), "--out", "study.toml/out", "--set", "analysis.samples=1e10"
    )
    assert (outcome.status, "cannot write results" in outcome.err) == (2, True)


def test_a_users_words_stay_text_everywhere(revet, write, tmp_path):
    outcome = revet("run", write(STUDY), "--out", ".", "--export", "svg,csv,xlsx")
    assert outcome.out.count(HOSTILE) >= 2
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    with (tmp_path / "tables/limits.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert rows[0]["limit"] == f"'{HOSTILE}"
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    assert (book["limits"]["A2"].value, book["limits"]["A2"].data_type) == (HOSTILE, "s")
    stored = studies.open_result(tmp_path / "result.nc")
    assert float(rows[1]["pf"]) == book["limits"]["B3"].value == stored["limits"]["pf"][1]
    assert book["samples"].max_row == 2001
    plots = list((tmp_path / "plots").glob("*.svg"))
    assert len(plots) == page.count("<figure>") > 0
    assert all(ElementTree.parse(plot).getroot().tag.endswith("svg") for plot in plots)


@pytest.mark.parametrize(
    ("target", "verdict"),
    [("beta=0.8", "met"), ("pf=0.1587", "undecided"), ("beta=1.2", "not met")],
)
def test_a_target_is_judged_with_the_sampling_error(run, revet, write, target, verdict):
    limits = run(write(STUDY), f"targets.g.{target}").json["limits"]
    assert limits["g"]["verdict"] == verdict
    assert limits[HOSTILE]["target_beta"] is None
    assert verdict in revet("run", "study.toml", "--no-report", "--set", f"targets.g.{target}").out


def test_a_target_must_name_a_limit(run, write):
    assert "targets.h: unknown limit" in run(write(STUDY), "targets.h.beta=3").err


def test_a_sweep_over_methods_with_different_details_has_a_report(revet, example):
    methods = 'sweep.model.method=["bishop", "strength-reduction"]'
    outcome = revet("run", example("slope"), "--set", methods)
    assert (outcome.status, "Report:" in outcome.out, "Fields:" in outcome.out) == (0, True, False)


def test_form_is_refused_on_a_factor_that_moves_in_steps(run, example):
    random = 'model.soils.silt.cohesion={dist="normal", mean=10, cov=0.1}'
    settings = "model.method=strength-reduction", "analysis.kind=form", "limits.f=safety_factor<1"
    assert "moves in steps" in run(example("slope"), random, *settings).err
