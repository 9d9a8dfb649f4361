"""One worker is one core."""

import openturns as ot
import scipy.linalg  # noqa: F401  (loads a BLAS)
from threadpoolctl import threadpool_info, threadpool_limits

from reliability.batches.cores import one_core_each


def _threads():
    return [ot.TBB.GetThreadsNumber(), *(each["num_threads"] for each in threadpool_info())]


def test_libraries_keep_to_one_thread_and_are_then_as_they_were():
    with threadpool_limits(2):
        before = _threads()
        with one_core_each():
            assert set(_threads()) == {1}
        assert _threads() == before and 2 in before
