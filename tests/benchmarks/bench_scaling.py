"""Each model at ten times its usual size. The ratio is of times: 10 is linear."""

import json
import subprocess
import sys

from studies.command.example import FOLDER
from tests.benchmarks.timing import PEAK_MEMORY, Ratio

SAMPLED = {"analysis.kind": "monte-carlo"}
FRICTION = {"dist": "normal", "mean": 28.0, "cov": 0.1}
SLOPE = {**SAMPLED, "analysis.samples": 300, "model.soils.silt.friction_angle": FRICTION}
# The example, what is set in it, the key that grows, and its usual value.
CASES = [
    ("breakwater-life", {}, "analysis.samples", 3000),
    ("breakwater-life", {"analysis.samples": 1000}, "model.waves.years", 50),
    ("slope", SLOPE, "analysis.samples", 300),
    ("slope", SLOPE, "model.slices", 50),
    ("sliding-block-random", {"analysis.samples": 300}, "model.record.generate.duration", 20),
    ("cantilever-wall", SAMPLED, "analysis.samples", 3000),
    ("curved-wall", {}, "model.wall.face.2.segments", 14),
    ("revetment", {}, "model.record.generate.duration", 12),
]
RUN = f"""{PEAK_MEMORY}
import json, sys, studies
study, usual, larger = json.loads(sys.argv[1])
studies.run(study, set=usual, jobs=1)
for settings in (usual, larger):
    seconds = studies.run(study, set=settings, jobs=1).attrs["seconds"]
    print(seconds, peak_megabytes())
"""


def measure():
    for name, settings, key, usual in CASES:
        job = [str(FOLDER / f"{name}.toml"), *({**settings, key: n} for n in (usual, 10 * usual))]
        printed = subprocess.check_output([sys.executable, "-c", RUN, json.dumps(job)])
        before, low, after, high = map(float, printed.split())
        grown = f"{name}: {key.rpartition('.')[2]} {usual:,} → {10 * usual:,}"
        yield Ratio(
            grown, f"{after:.3g} s, {high:.0f} MB", f"{before:.3g} s, {low:.0f} MB", after / before
        )
