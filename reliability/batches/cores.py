"""One worker is one core: the libraries beneath it start no threads of their own."""

import contextlib
import importlib
import sys
from collections.abc import Iterator

from threadpoolctl import threadpool_limits

from reliability.late import ot


def keep_to_one_core() -> threadpool_limits:
    """Keep OpenTURNS, BLAS and OpenMP to one thread, which also fixes the order of their sums."""
    importlib.import_module("scipy.linalg")  # Only a BLAS that is loaded can be limited.
    if "openturns" in sys.modules:  # It is, if there is any distribution.
        ot.TBB.SetThreadsNumber(1)
    return threadpool_limits(1)


@contextlib.contextmanager
def one_core_each() -> Iterator[None]:
    """Do as `keep_to_one_core` for the length of a block."""
    before = ot.TBB.GetThreadsNumber() if "openturns" in sys.modules else None
    try:
        with keep_to_one_core():
            yield
    finally:
        if before is not None:
            ot.TBB.SetThreadsNumber(before)
