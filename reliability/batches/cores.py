"""One worker is one core: the libraries beneath it start no threads of their own."""

import contextlib
from collections.abc import Iterator

import openturns as ot
from threadpoolctl import threadpool_limits


def keep_to_one_core() -> threadpool_limits:
    """Keep OpenTURNS, BLAS and OpenMP to one thread, which also fixes the order of their sums."""
    ot.TBB.SetThreadsNumber(1)
    return threadpool_limits(1)


@contextlib.contextmanager
def one_core_each() -> Iterator[None]:
    """Do as `keep_to_one_core` for the length of a block."""
    before = ot.TBB.GetThreadsNumber()
    try:
        with keep_to_one_core():
            yield
    finally:
        ot.TBB.SetThreadsNumber(before)
