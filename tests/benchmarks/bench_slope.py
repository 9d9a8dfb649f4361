"""The slip search beside pyslope and xslope, on a homogeneous slope 10 m high at 1 in 2."""

import contextlib
import io

from tests.benchmarks.timing import best_time


def pyslope_search():
    """Return the seconds and the safety factor of pyslope's 10,000 circles of 50 slices."""
    from pyslope import Material, Slope

    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(20, 19.6, 3, 15))
    slope.update_analysis_options(slices=50, iterations=10_000)
    with contextlib.redirect_stderr(io.StringIO()):
        seconds, _ = best_time(slope.analyse_slope)
    return seconds, slope.get_min_FOS()


def pyslope_search_seconds():
    return pyslope_search()[0]


def measure():
    yield from ()
