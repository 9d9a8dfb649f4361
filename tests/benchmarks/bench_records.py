"""The rigid block beside pySLAMMER, on the Kobe record (Takatori, 090) that it ships."""

import importlib.resources

import numpy as np

from mechanics.motions import Motions
from mechanics.newmark import slide
from studies.records import read_record
from tests.benchmarks.timing import Ratio, best_time

YIELDS = np.linspace(0.05, 0.3, 10_000)


def measure():
    import pyslammer

    folder = importlib.resources.files("pyslammer") / "sample_ground_motions"
    motion = read_record(folder / "Kobe_1995_TAK-090.csv").motion
    ground = pyslammer.GroundMotion(motion.acceleration, motion.time_step)
    motions, some = Motions.scaled(motion, np.ones(len(YIELDS))), YIELDS[::500]

    slide(motion, 0.1)
    seconds, sliding = best_time(lambda: slide(motions, YIELDS))
    peer_seconds, moved = best_time(
        lambda: [pyslammer.RigidAnalysis(float(each), ground).max_sliding_disp for each in some]
    )
    np.testing.assert_allclose(sliding.displacement[::500], moved, rtol=0.04)
    ours, peer = seconds / len(YIELDS), peer_seconds / len(some)
    job = "rigid block on the Kobe record, in a batch"
    yield Ratio(job, f"{ours * 1e6:.2g} µs", f"pySLAMMER, {peer * 1e3:.2g} ms", peer / ours, 100)
