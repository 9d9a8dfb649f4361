"""The slip search beside pyslope and xslope, on a homogeneous slope 10 m high at 1 in 2.

revet's searches are timed from the slope's description to its result, with nothing kept between
runs. Its Monte Carlo is a whole analysis of a study file: drawing, searching and statistics.
Polylines are timed beside circles on the example `slope-weak-seam`, in a batch of samples, where
no work outside the kernels flatters the ratio.
"""

import contextlib
import io
import tempfile
from pathlib import Path

import numpy as np

from mechanics.ground import Layer, Section, Soil
from mechanics.slip import Search, Slope, stability
from reliability import Workers
from studies.runs.plan import load
from tests.benchmarks.timing import Ratio, best_time

GROUND = [[20, 25], [30, 25], [50, 35], [70, 35]]
SAMPLES, PEER_SAMPLES = 4000, 1000
STUDY = f"""
[model]
kind = "slope"
slices = 50
base = 20.0
layers = [{{ soil = "fill", top = {GROUND} }}]

[model.soils.fill]
unit_weight = 20.0
cohesion = {{ dist = "normal", mean = 3.0, cov = 0.1 }}
friction_angle = {{ dist = "normal", mean = 19.6, cov = 0.1 }}

[limits]
failure = "safety_factor < 1"

[analysis]
kind = "monte-carlo"
samples = {SAMPLES}
"""


def our_search(method):
    """Return the seconds and the safety factor of one search."""

    def search():
        fill = Soil(unit_weight=20.0, cohesion=3.0, friction_angle=19.6)
        return stability(Slope(Section((Layer(fill, GROUND),), 20.0)), method=method, slices=50)

    search()
    seconds, found = best_time(lambda: [search() for _ in range(50)], repeats=5)
    return seconds / 50, found[0].safety_factor.item()


def our_sampling_rate():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.toml"
        path.write_text(STUDY, encoding="utf-8")
        (study,) = load(path, {}).studies
    return SAMPLES / best_time(lambda: study.analysis.run(study, Workers(1)))[0]


def seam_search(circular, samples):
    """Return the seconds that Spencer's search takes for each of some samples."""
    clay = Soil(unit_weight=19.0, cohesion=20.0, friction_angle=24.0)
    seam = Soil(unit_weight=19.0, cohesion=0.0, friction_angle=np.linspace(9, 13, samples))
    layers = (
        Layer(clay, [[0, 12], [22, 12], [46, 0], [66, 0]]),
        Layer(seam, [[0, 0.5], [66, -2.0]]),
        Layer(clay, [[0, 0.1], [66, -2.4]]),
    )

    def search():
        return stability(Slope(Section(layers, -6.0)), Search(circular), method="spencer")

    search()
    return best_time(search)[0] / samples


def polylines_over_circles():
    polylines, circles = seam_search(False, 40), seam_search(True, 400)
    return Ratio(
        "Non-circular Spencer search over a circular one, in time (at most)",
        f"{polylines * 1e3:.1f} ms a sample",
        f"circular: {circles * 1e3:.2f} ms a sample",
        polylines / circles,
        30,
    )


def pyslope_search():
    """Return the seconds and the safety factor of pyslope's 10,000 circles of 50 slices."""
    import pyslope

    slope = pyslope.Slope(height=10, angle=None, length=20)
    slope.set_materials(pyslope.Material(20, 19.6, 3, 15))
    slope.update_analysis_options(slices=50, iterations=10_000)
    with contextlib.redirect_stderr(io.StringIO()):
        seconds, _ = best_time(slope.analyse_slope)
    return seconds, slope.get_min_FOS()


def pyslope_search_seconds():
    return pyslope_search()[0]


def xslope_model(circle):
    """Return the slope as xslope loads it from its workbook, with one starting circle."""
    from xslope import fileio

    fill = {"name": "fill", "gamma": 20.0, "option": "mc", "c": 3.0, "phi": 19.6, "u": "none"}
    model = {
        "unit_system": "si",
        "gamma_water": 9.81,
        "tcrack_depth": 0.0,
        "tcrack_water": 0.0,
        "k_seismic": 0.0,
        "materials": [fill | {"sigma_c": 0.3, "sigma_phi": 1.96}],
        "max_depth": 20.0,
        "profile_lines": [{"mat_id": 0, "coords": [tuple(point) for point in GROUND]}],
        "circles": [dict(zip(("Xo", "Yo", "Depth"), circle, strict=True))],
    }
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "slope.xlsx")
        fileio.save_slope_data_to_xlsx(model, path, template=fileio.default_template_path())
        return fileio.load_slope_data(path)


def xslope_search():
    """Return the seconds and the safety factor of its search, from the start its manual advises."""
    from xslope.search import circular_search

    with contextlib.redirect_stdout(io.StringIO()):
        model = xslope_model((40.0, 45.0, 22.64))
        seconds, found = best_time(lambda: circular_search(model, "spencer", num_slices=50), 2)
    return seconds, found[0][0]["FS"]


def xslope_sampling_rate():
    from xslope.reliability import reliability_mc

    with contextlib.redirect_stdout(io.StringIO()):
        model = xslope_model((30.0, 53.0, 25.0))
        settings = {"n_samples": PEER_SAMPLES, "search": False, "num_slices": 50}
        seconds, (done, answer) = best_time(lambda: reliability_mc(model, "bishop", **settings), 2)
    assert done, answer
    return PEER_SAMPLES / seconds


def measure():
    for method, name, peer, target in (
        ("bishop", "pyslope, 10,000 circles", pyslope_search, 2000),
        ("spencer", "xslope", xslope_search, 1000),
    ):
        (ours, factor), (theirs, their_factor) = our_search(method), peer()
        assert factor <= 0.986
        yield Ratio(
            f"{method.title()} search, 50 slices",
            f"{ours * 1e3:.2f} ms, F = {factor:.4f}",
            f"{name}: {theirs:.2f} s, F = {their_factor:.4f}",
            theirs / ours,
            target,
        )
    ours, theirs = our_sampling_rate(), xslope_sampling_rate()
    yield Ratio(
        "Slope by Monte Carlo, searching every sample",
        f"{ours:,.0f} samples/s",
        f"xslope, on a fixed circle: {theirs:,.0f} samples/s",
        ours / theirs,
        50,
    )
    yield polylines_over_circles()
