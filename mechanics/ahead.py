"""Compiling the kernels of the commonest jobs before they are needed: `python -m mechanics.ahead`.

The package's build runs this, so that a first run starts at once. The kernels serve only the same
processor, Python, numba and source. Any other compiles its own on first use.
"""

import gc
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from mechanics.breakwater import Breakwater, Caisson, Mound, RegularWaves, Site, Storms, WaveFactors
from mechanics.breakwater.duties import duties
from mechanics.breakwater.movement import history_of, outcome
from mechanics.breakwater.worst_wave import worst_wave
from mechanics.compiled.kernel import BUILT
from mechanics.ground import Layer, Section, Soil
from mechanics.slip import Slope, stability


def _slope(soil: Soil) -> None:
    stability(Slope(Section((Layer(soil, [[0, 5], [10, 5], [30, 15], [50, 15]]),), 0.0)))


def _breakwater(soil: Soil) -> None:
    breakwater = Breakwater(
        Site(depth=16, soil=soil),
        Caisson(width=20, base_depth=12, crest_height=5, weight=7000, friction=0.6),
        Mound(soil=soil, armour_depth=10, sea_berm=8, harbour_berm=8, side_slope=2),
    )
    for sea in (
        RegularWaves(height=14, period=14),
        Storms(height=8, period=14, hours=2, seeds=1),
        Storms(height=8, period=14, hours=2, seeds=1, breaking="goda"),
    ):
        history = history_of(breakwater, sea, WaveFactors())
        worst_wave(breakwater, sea, WaveFactors(), outcome(history))
        duties(history)


JOBS = {"breakwater": _breakwater, "slope": _slope}


def _build(job: str) -> None:
    """Do a job in a process of its own, with an empty cache, and keep what it compiled."""
    with tempfile.TemporaryDirectory() as cache:
        command = sys.executable, "-B", "-m", "mechanics.ahead", job
        subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)
        (BUILT / job).mkdir(parents=True, exist_ok=True)
        for file in sorted(Path(cache).rglob("*.nb[ic]")):
            shutil.copy(file, BUILT / job)


if __name__ == "__main__":
    if sys.argv[1:]:
        gc.set_threshold(200_000)  # The compiler makes many objects, and collecting them is slow.
        JOBS[sys.argv[1]](Soil(unit_weight=20.0, cohesion=5.0, friction_angle=35.0))
    else:
        shutil.rmtree(BUILT, ignore_errors=True)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(_build, JOBS))
