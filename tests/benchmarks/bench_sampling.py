"""Monte Carlo on a formula: beside a bare OpenTURNS script, on two workers, and its memory."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import openturns as ot

import studies
from tests.benchmarks.timing import PEAK_MEMORY, Ratio, best_time

SAMPLES = 10**7
STUDY = f"""
[variables]
R = {{ dist = "lognormal", mean = 200.0, sd = 20.0 }}
S = {{ dist = "gumbel", mean = 100.0, cov = 0.2 }}

[[correlations]]
between = ["R", "S"]
spearman = 0.2

[model]
kind = "formula"
outputs.margin = "R - S"

[limits]
failure = "margin < 0"

[analysis]
kind = "monte-carlo"
samples = {SAMPLES}
"""


def _openturns():
    """The same pf, mean and spread, in blocks, with nothing stored."""
    marginals = [ot.LogNormalMuSigma(200, 20), ot.GumbelMuSigma(100, 20)]
    ranks = ot.CorrelationMatrix(2, [1, 0.2, 0.2, 1])
    copula = ot.NormalCopula(ot.NormalCopula.GetCorrelationFromSpearmanCorrelation(ranks))
    inputs = ot.JointDistribution([each.getDistribution() for each in marginals], copula)
    margin, moments = ot.SymbolicFunction(["R", "S"], ["R - S"]), []
    for _ in range(SAMPLES // 100_000):
        block = margin(inputs.getSample(100_000))
        moments.append(
            (block.computeEmpiricalCDF([0]), block.computeMean(), block.computeVariance())
        )
    return sum(pf for pf, _, _ in moments) / len(moments)


def _peak_megabytes(study, samples):
    settings = {"analysis.samples": samples}
    run = f"studies.run({str(study)!r}, set={settings}, out={str(study.parent)!r})"
    script = f"{PEAK_MEMORY}import studies; {run}; print(peak_megabytes())"
    return float(subprocess.check_output([sys.executable, "-c", script]))


def measure():
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder) / "formula.toml"
        study.write_text(STUDY, encoding="utf-8")
        peak = _peak_megabytes(study, 10**8)
        ours, result = best_time(lambda: studies.run(study, jobs=1))
        theirs, pf = best_time(_openturns, repeats=1)
        assert abs(result["limits"]["pf"].item() / pf - 1) < 0.06  # Four standard errors.
        job = "10⁷ samples of a formula"
        yield Ratio(job, f"{ours:.2f} s", f"OpenTURNS, {theirs:.2f} s", theirs / ours, 0.8)
        one, two = (
            best_time(lambda n=jobs: studies.run(study, jobs=n), 5, time.perf_counter)[0]
            for jobs in (1, 2)
        )
        yield Ratio(f"{job}, two workers", f"{two:.2f} s", f"one, {one:.2f} s", one / two, 1.7)
        yield Ratio("10⁸ samples of a formula, memory", f"{peak:.0f} MB", "1 GB", 1000 / peak, 1)
