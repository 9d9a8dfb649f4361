import pytest

from tests.verification.checks import SHARED, subjects

CASES = [
    pytest.param(
        cases,
        id=f"{subject.__name__.rpartition('cases_')[2]}-{cases.__name__}",
        marks=[pytest.mark.slow] * hasattr(cases, "slow"),
    )
    for subject in subjects()
    for cases in subject.CASES
]


@pytest.mark.parametrize("cases", CASES)
def test_published_values_are_met(cases):
    if hasattr(cases, "needs_shared") and not SHARED.is_dir():
        pytest.skip("the folder of reference cases is not beside the project")
    checks = list(cases())
    assert checks
    assert [check for check in checks if not check.passes] == []
