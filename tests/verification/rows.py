"""The rows that each function of cases last gave, kept so that the page needs no whole run."""

import json
import sys
import traceback
from pathlib import Path
from typing import NamedTuple

from tests.verification.checks import checked, name_of

FOLDER = Path(__file__).parents[2] / "results" / "verification"


class Row(NamedTuple):
    case: str
    expected: float
    ours: float
    gap: float
    """Ours less the expected value."""
    tolerance: float
    """0 for a comparison."""
    allowed: str
    """The tolerance in words, or a comparison's cause."""
    passes: bool

    @classmethod
    def of(cls, check):
        allowed = [f"{check.relative * 100:g} %"] * bool(check.relative)
        allowed += [f"{check.absolute:.3g}"] * bool(check.absolute)
        words = " or ".join(allowed) or f"comparison: {check.cause}".removesuffix(": ")
        numbers = check.expected, check.ours, check.ours - check.expected, check.tolerance
        return cls(check.case, *map(float, numbers), words, bool(check.passes))


def renew(cases, pin=False):
    """Run a function, keep its rows, and return whether it ended. One that raises has no rows."""
    file = FOLDER / f"{name_of(cases)}.json"
    file.unlink(missing_ok=True)
    print(name_of(cases), file=sys.stderr, flush=True)
    try:
        found = [Row.of(check)._asdict() for check in checked(cases, pin)]
    except Exception:  # The other functions still have an hour's work to keep.
        traceback.print_exc()
        return False
    FOLDER.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(found, indent=1), encoding="utf-8")
    return True


def kept(cases):
    """Return a function's rows, or None if none are kept."""
    file = FOLDER / f"{name_of(cases)}.json"
    return [Row(**row) for row in json.loads(file.read_bytes())] if file.is_file() else None
