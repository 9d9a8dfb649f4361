"""Study files in, results out.

import studies
result = studies.run("breakwater.toml")
print(result["limits"]["beta"])
"""

import importlib
from typing import TYPE_CHECKING, Any

from studies.errors import StudyError

if TYPE_CHECKING:
    from studies.results.storage import open_result
    from studies.runs.running import run

__all__ = ["StudyError", "open_result", "run"]

# Imported on first use, so that `revet --help` starts at once.
_HOMES = {"open_result": "studies.results.storage", "run": "studies.runs.running"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'studies' has no attribute {name!r}")
