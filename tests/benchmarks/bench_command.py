"""From command to answer, beside a whole Python process that does pyslope's search.

revet is built into a wheel and unpacked apart from the checkout, as an installation would be.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from studies.command.example import FOLDER
from tests.benchmarks.timing import Ratio, best_time

ROOT = Path(__file__).parents[2]
PYSLOPE = """
import pyslope
slope = pyslope.Slope(height=10, angle=None, length=20)
slope.set_materials(pyslope.Material(20, 19.6, 3, 15))
slope.update_analysis_options(slices=50, iterations=10_000)
slope.analyse_slope()
"""


def seconds(folder, *words, repeats=3, **environment):
    def run():
        options = {"cwd": folder, "env": os.environ | environment, "capture_output": True}
        subprocess.run([sys.executable, *map(str, words)], check=True, **options)

    return best_time(run, repeats, time.perf_counter)[0]


def measure():
    with tempfile.TemporaryDirectory() as folder:
        site, cache, source = (Path(folder, name) for name in ("site", "cache", "source"))
        shutil.copytree(
            ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "built", "__pycache__")
        )
        build = seconds(folder, "-m", "pip", "install", "--no-deps", "-t", site, source, repeats=1)
        yardstick = seconds(folder, "-c", PYSLOPE)

        def row(job, took):
            return Ratio(job, f"{took:.2f} s", f"pyslope: {yardstick:.2f} s", took / yardstick)

        def command(study, *flags, first=False):
            if first:  # Neither numba nor matplotlib has run before.
                shutil.rmtree(cache, ignore_errors=True)
            words = "-m", "studies", "run", FOLDER / f"{study}.toml", *flags
            places = dict.fromkeys(("NUMBA_CACHE_DIR", "MPLCONFIGDIR"), str(cache))
            return seconds(
                folder, *words, repeats=1 if first else 5, PYTHONPATH=str(site), **places
            )

        yield row("building and installing revet itself", build)
        yield row("first run of `slope`", command("slope", first=True))
        few = "--set", "analysis.samples=200"
        yield row("first run of `breakwater-life`", command("breakwater-life", *few, first=True))
        yield row("`slope`, whole command, no report", command("slope", "--no-report"))
        yield row("the same with its report", command("slope"))
        shutil.rmtree(site / "mechanics/compiled/built")
        yield row("first run of `slope`, if it must compile", command("slope", first=True))
