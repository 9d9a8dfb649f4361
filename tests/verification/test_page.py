import pytest

from tests.verification import rows
from tests.verification.__main__ import main
from tests.verification.checks import Check, subjects
from tests.verification.coverage import MODELS
from tests.verification.page import heading, summary

FUNCTIONS = [cases for subject in subjects() for cases in subject.CASES]


def test_every_subject_has_one_line_of_the_summary():
    listed = [name for model in MODELS for name in model.subjects]
    assert sorted(listed) == [each.__name__.rpartition("cases_")[2] for each in subjects()]


def test_headings_are_short_and_unlike():
    titles = [heading(each)[0] for each in (*subjects(), *FUNCTIONS)]
    assert [title for title in titles if len(title) > 70 or titles.count(title) > 1] == []


def test_the_summary_counts_comparisons_apart_and_passes_over_values_near_zero():
    checks = [
        Check("close", 2.0, 2.02, relative=0.05),
        Check("missed", 10.0, 9.0, relative=0.05),
        Check("near zero", 1e-4, 5e-4, absolute=1e-3),
        Check("compared", 1.0, 1.5, pinned=1.5),
    ]
    line = summary(MODELS[0], {FUNCTIONS[0]: list(map(rows.Row.of, checks))})
    count, worst, compared = line.split(" | ")[2:5]
    assert count == "3, **1 not met**"
    assert worst == "[-10.0 %](#godas-worked-example): 9 for 10"
    assert compared == "1, up to [+50 %](#godas-worked-example)"


def test_the_page_runs_only_what_is_named_or_has_no_rows(tmp_path, monkeypatch, capsys):
    ran = []

    def checked(cases, pin):
        ran.append(cases.__name__)
        return [Check("a row", 1.0, 1.0, relative=0.1)]

    monkeypatch.setattr(rows, "FOLDER", tmp_path)
    monkeypatch.setattr(rows, "checked", checked)
    assert main([]) == 0
    whole = capsys.readouterr().out
    ran.clear()
    (tmp_path / "sampling-nataf.json").unlink()
    assert main(["--page", "sensitivity"]) == 0
    assert ran == ["nataf", "ishigami", "g_function"]
    assert capsys.readouterr().out == whole
    with pytest.raises(SystemExit):
        main(["sensitivty"])
