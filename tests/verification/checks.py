"""A published value beside ours. Each `cases_*.py` here lists functions that yield them."""

import importlib
import math
from dataclasses import dataclass
from pathlib import Path

SHARED = Path(__file__).parents[3] / "shared"


@dataclass(frozen=True)
class Check:
    case: str
    expected: float
    ours: float
    relative: float = 0.0
    absolute: float = 0.0
    """It passes within the larger of the two tolerances. With neither, it is only reported."""
    lower_is_valid: bool = False
    """For a search, which may find a lower minimum than the published one."""

    @property
    def tolerance(self):
        return max(self.relative * abs(self.expected), self.absolute)

    @property
    def passes(self):
        if not self.tolerance:
            return math.isfinite(self.ours)
        lower = self.lower_is_valid and 0.9 * self.expected < self.ours < self.expected
        return lower or abs(self.ours - self.expected) <= self.tolerance


def slow(cases):
    """Mark a function of cases as too long for the everyday tests."""
    cases.slow = True
    return cases


def needs_shared(cases):
    """Mark a function of cases as reading the folder of public cases."""
    cases.needs_shared = True
    return cases


def subjects():
    """Each module has a docstring (its heading) and `CASES`; each function's gives its source."""
    files = sorted(Path(__file__).parent.glob("cases_*.py"))
    return [importlib.import_module(f"tests.verification.{file.stem}") for file in files]
