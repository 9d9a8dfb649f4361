from typing import NamedTuple

import numba
import numpy as np

from mechanics.compiled.kernel import part
from mechanics.compiled.references import by_reference


class Bundle(NamedTuple):
    values: np.ndarray
    scale: float
    wanted: bool
    absent: None


def test_a_reference_reads_as_its_tuple_does():
    @part
    def add(bundle, at):
        if bundle.wanted:
            bundle.values[at] += bundle.scale

    @numba.njit
    def work(values):
        for at in range(len(values)):
            add(by_reference(Bundle(values, 10.0 * at, at != 2, None)), at)

    values = np.ones(4)
    work(values)
    assert values.tolist() == [1, 11, 1, 31]
