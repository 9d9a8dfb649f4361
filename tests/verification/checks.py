"""A published value beside ours. Each `cases_*.py` here lists functions that yield them."""

import importlib
import json
import math
from dataclasses import dataclass, replace
from pathlib import Path

SHARED = Path(__file__).parents[3] / "shared"
PUBLISHED = Path(__file__).with_name("published")
"""Published problems, stated as study files."""
DRIFT = 0.02
"""How far a comparison may move from its pinned value, as a share of the larger of its two."""


@dataclass(frozen=True)
class Check:
    case: str
    expected: float
    ours: float
    relative: float = 0.0
    absolute: float = 0.0
    """It passes within the larger of the two tolerances. With neither, it is a comparison."""
    lower_is_valid: bool = False
    """For a search, which may find a lower minimum than the published one."""
    cause: str = ""
    """Of a comparison's gap, where the docstring of its function does not give it."""
    pinned: float = math.nan
    """What a comparison gave when it was last looked at, from `pinned/`."""

    @property
    def tolerance(self):
        return max(self.relative * abs(self.expected), self.absolute)

    @property
    def passes(self):
        if not self.tolerance:
            return abs(self.ours - self.pinned) <= DRIFT * max(abs(self.pinned), abs(self.expected))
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


def name_of(cases):
    """Return a function's name as SUBJECT-FUNCTION."""
    return f"{cases.__module__.rpartition('cases_')[2]}-{cases.__name__}"


def pins_of(cases):
    """Return the file that holds the pinned values of a function's comparisons."""
    return Path(__file__).with_name("pinned") / f"{name_of(cases)}.json"


def checked(cases, pin=False):
    """Return a function's checks. With `pin`, its comparisons are pinned where they now stand."""
    checks, file = list(cases()), pins_of(cases)
    pins = json.loads(file.read_text(encoding="utf-8")) if file.is_file() else {}
    if pin:
        pins = {each.case: float(f"{each.ours:.5g}") for each in checks if not each.tolerance}
        file.unlink(missing_ok=True)
        if pins:
            file.parent.mkdir(exist_ok=True)
            file.write_text(json.dumps(pins, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    return [replace(each, pinned=pins.get(each.case, math.nan)) for each in checks]


def subjects():
    """Each module has a docstring (its heading) and `CASES`; each function's gives its source."""
    files = sorted(Path(__file__).parent.glob("cases_*.py"))
    return [importlib.import_module(f"tests.verification.{file.stem}") for file in files]
