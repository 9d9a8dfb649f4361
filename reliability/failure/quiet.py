"""Running OpenTURNS's solvers without their messages."""

import contextlib
from collections.abc import Iterator

import openturns as ot


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Silence a solver, and go on if it gives up: the caller judges what it has reached."""
    shown = ot.Log.Flags()
    ot.Log.Show(ot.Log.NONE)
    try:
        with contextlib.suppress(RuntimeError, TypeError, ValueError):
            yield
    finally:
        ot.Log.Show(shown)
