"""OpenTURNS, imported when it is first used: a study without distributions starts sooner."""

import importlib
from typing import TYPE_CHECKING, Any


class _Late:
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(importlib.import_module("openturns"), name)


if TYPE_CHECKING:
    import openturns as ot
else:
    ot = _Late()

__all__ = ["ot"]
