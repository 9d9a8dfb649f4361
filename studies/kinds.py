"""Finding a model or an analysis by its `kind`.

The kind `a-b` is the module or package `a_b` under `studies.models` or `studies.analyses`, which
names its class `MODEL` or `ANALYSIS`. Only the one that a study uses is imported. A `method`
with keys and outputs of its own is a module of that name in the model's package, with its `MODEL`.
"""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

from studies.errors import StudyError, suggestion

if TYPE_CHECKING:
    from studies.schema.analysis import Analysis
    from studies.schema.model import Model

_PACKAGES = {"model": "studies.models", "analysis": "studies.analyses"}


def kinds(table: str) -> list[str]:
    """Return the kinds of `model` or of `analysis`."""
    modules = pkgutil.iter_modules(importlib.import_module(_PACKAGES[table]).__path__)
    return sorted(module.name.replace("_", "-") for module in modules)


def model_class(kind: Any, method: Any = None) -> type["Model"]:
    """Return the class of a kind of model, or the subclass that one of its methods has."""
    module = _module("model", kind)
    own = str(method).replace("-", "_")
    if own in (each.name for each in pkgutil.iter_modules(getattr(module, "__path__", []))):
        return getattr(importlib.import_module(f"{module.__name__}.{own}"), "MODEL", module.MODEL)
    return module.MODEL


def analysis_class(kind: Any) -> type["Analysis"]:
    """Return the class of a kind of analysis."""
    return _module("analysis", kind).ANALYSIS


def _module(table: str, kind: Any) -> Any:
    known = kinds(table)
    if kind is None:
        raise StudyError(f"{table}.kind: is missing; allowed: {', '.join(known)}")
    if kind not in known:
        raise StudyError(f"{table}.kind: unknown kind '{kind}'; {suggestion(str(kind), known)}")
    return importlib.import_module(f"{_PACKAGES[table]}.{kind.replace('-', '_')}")
