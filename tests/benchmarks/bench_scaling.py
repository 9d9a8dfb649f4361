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
ELEMENTS = "model.mesh.elements"
ONE_WAVE = {"model.waves.count": 1, "model.waves.height": 1.4, "model.steps": 4}
FREQUENCY, SIZE = "model.highest_frequency", "model.mesh.size"
# The example, what is set in it, and then what is set for a coarse mesh and for a fine one.
MESHES = [
    ("fem-footing", {}, {ELEMENTS: 400}, {ELEMENTS: 4000}),
    ("embedded-caisson", {}, {ELEMENTS: 150}, {ELEMENTS: 3400}),
    ("flume-finite-element", ONE_WAVE, {ELEMENTS: 100}, {ELEMENTS: 2300}),
    ("curved-wall-patterns", {"sweep": {}}, {ELEMENTS: 60}, {ELEMENTS: 3000}),
    (
        "revetment",
        {"model.record.generate.duration": 4, "model.time_step": 0.004},
        {FREQUENCY: 4, SIZE: 2.0},
        {FREQUENCY: 18, SIZE: 0.43},
    ),
]
RUN = f"""{PEAK_MEMORY}
import json, sys, studies
study, usual, larger = json.loads(sys.argv[1])
studies.run(study, set=usual, jobs=1)
for settings in (usual, larger):
    result = studies.run(study, set=settings, jobs=1)
    elements = result["details"].sizes.get("element", 0)
    print(json.dumps([result.attrs["seconds"], peak_megabytes(), elements]))
"""


def compared(name, usual, larger, grown):
    """`grown` names the row, and may hold the places of the two meshes' sizes."""
    job = json.dumps([str(FOLDER / f"{name}.toml"), usual, larger])
    printed = subprocess.check_output([sys.executable, "-c", RUN, job])
    (before, low, few), (after, high, many) = map(json.loads, printed.splitlines())
    figures = f"{after:.3g} s, {high:.0f} MB", f"{before:.3g} s, {low:.0f} MB"
    return Ratio(f"{name}: {grown.format(few, many)}", *figures, after / before)


def measure():
    for name, settings, key, usual in CASES:
        grown = f"{key.rpartition('.')[2]} {usual:,} → {10 * usual:,}"
        yield compared(name, settings | {key: usual}, settings | {key: 10 * usual}, grown)
    for name, settings, coarse, fine in MESHES:
        yield compared(name, settings | coarse, settings | fine, "elements {:,} → {:,}")
