"""Weights, fields, storms, observations, years and several sizes: on workers, and after a break."""

from unittest import mock

import pytest
import xarray as xr

from reliability import Workers
from reliability.batches.journal import Journal
from studies.command.example import FOLDER
from studies.runs.plan import load
from studies.runs.running import carry_out
from tests.studies.analyses.test_sizes import STUDY as SIZES
from tests.verification.cases_knowledge import COHESIONS, HELD_OUTPUT, MEMBER, YEARLY

pytestmark = pytest.mark.slow

FIELD, LIFE = FOLDER / "slope-weak-zone.toml", FOLDER / "breakwater-life.toml"
MEASURED = {"measured": "margin", "value": 150.0, "error": 30.0, "set": {"variables.S": 0}}
STOOD = {"held": "safety_factor > 1.2"}
FITTED = {"dist": "gumbel", "data": [4 * each for each in COHESIONS], "fit": "predictive"}
SHORT = {"model.waves.years": 4, "model.waves.storm_hours": 0.2}
SHORT |= {"limits": {"moves": "settlement > 0.01"}}
WEIGHTED = {"kind": "monte-carlo", "sampling": "importance", "samples": 600}
SUBSET, IMPORTANCE = ({"kind": kind, "samples": 600} for kind in ("subset", "importance"))
CASES = {
    "weighted to a target": (MEMBER, {}, WEIGHTED | {"samples": 9000, "target_cov": 0.005}),
    "observed, plain": (MEMBER, {"observations": [MEASURED]}, {"kind": "monte-carlo"}),
    "observed, weighted": (MEMBER, {"observations": [MEASURED]}, WEIGHTED),
    "observed, auto": (MEMBER, HELD_OUTPUT, {"kind": "auto", "target_cov": 0.2}),
    "years, plain": (MEMBER, YEARLY, {"kind": "monte-carlo", "samples": 600, "years": 5}),
    "years, fitted": (MEMBER, {"variables.S": FITTED} | YEARLY, SUBSET | {"years": 5}),
    "sizes": (SIZES, {"analysis.samples": 450}, None),
    "field, subset": (FIELD, {}, SUBSET),
    "field, importance": (FIELD, {}, IMPORTANCE),
    "field, form": (FIELD, {}, {"kind": "form", "starts": 1}),
    "field, observed": (FIELD, {"observations": [STOOD]}, SUBSET),
    "storms, weighted": (LIFE, SHORT, WEIGHTED),
    "storms, subset": (LIFE, SHORT, SUBSET),
    "storms, importance": (LIFE, SHORT, IMPORTANCE),
}


@pytest.mark.parametrize("name", CASES)
def test_two_workers_and_a_resumed_run_give_the_same_numbers(name, write, tmp_path, monkeypatch):
    source, changes, analysis = CASES[name]
    path = write(source) if isinstance(source, str) else source
    changes = changes | ({"analysis": analysis} if analysis else {})
    monkeypatch.setattr(type(load(path, changes).studies[0].model), "batch_size", lambda _: 150)
    monkeypatch.setattr(Workers, "_worth_processes", lambda _, count: count > 1)
    monkeypatch.setattr("reliability.batches.journal._BYTES_PER_SECOND", 1e15)
    with (tmp_path / "journal").open("w+b", buffering=0) as file:
        whole = carry_out(load(path, changes), Workers(1).with_journal(Journal(file)))
        file.truncate(file.seek(0, 2) // 2)
        file.seek(0)
        journal = mock.Mock(wraps=Journal(file))
        resumed = carry_out(load(path, changes), Workers(2).with_journal(journal))
    assert journal.read.call_count and journal.write.call_count > 1
    for group in whole.children:
        xr.testing.assert_equal(whole[group].to_dataset(), resumed[group].to_dataset())
    assert all(whole.attrs[key] == resumed.attrs[key] for key in ("evaluations", "warnings"))
