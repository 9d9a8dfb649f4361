"""Fifty-year lives of the example breakwater, beside one Bishop search of pyslope."""

import subprocess
import sys

import studies
from studies.command.example import FOLDER
from tests.benchmarks.bench_slope import pyslope_search_seconds
from tests.benchmarks.timing import PEAK_MEMORY, Ratio
from tests.verification.checks import SHARED

STUDY = FOLDER / "breakwater-life.toml"
SITE = SHARED / "studies/breakwater-site.toml"
CLAY = {
    "model.site.layers": [{"soil": "clay", "thickness": 6.0}],
    "model.soils.clay": {
        "unit_weight": 16.0,
        "cohesion": {"dist": "normal", "mean": 70.0, "cov": 0.15},
        "cohesion_gradient": 2.5,
        "friction_angle": 0.0,
    },
    "model.waves.breaking": "cap",
}
MILLION = f"""{PEAK_MEMORY}
import tempfile, studies
studies.run({str(STUDY)!r}, set={{"analysis.samples": 10**6}}, out=tempfile.mkdtemp())
print(peak_megabytes())
"""


def rate(samples, jobs, study=STUDY, changes=()):
    changes = {"analysis.samples": samples, **dict(changes)}
    runs = (studies.run(study, set=changes, jobs=jobs) for _ in range(2))
    return samples / min(result.attrs["seconds"] for result in runs)


def measure():
    rate(100, 1)
    search, one, two = pyslope_search_seconds(), rate(30_000, 1), rate(30_000, 2)
    job = "breakwater: lives in the time of one search"
    yield Ratio(job, f"{one:,.0f} lives/s", f"pyslope, {search:.2f} s", one * search, 20_000)
    clay = rate(3000, 1, changes=CLAY)
    job = "breakwater: the same over a layer of clay"
    yield Ratio(job, f"{clay:,.0f} lives/s", f"pyslope, {search:.2f} s", clay * search, 1500)
    yield Ratio("breakwater: two workers", f"{two:,.0f} lives/s", "one worker", two / one, 1.7)
    site = rate(20_000, 1, SITE if SITE.is_file() else FOLDER / SITE.name)
    job = "breakwater: a site with three storms a year"
    yield Ratio(job, f"{site:,.0f} lives/s", "breakwater-life", site / one, 0.25)
    megabytes = float(subprocess.check_output([sys.executable, "-c", MILLION]))
    yield Ratio(
        "breakwater: memory, a million lives", f"{megabytes:.0f} MB", "1 GB", 1000 / megabytes, 1
    )
