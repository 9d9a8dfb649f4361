"""Small probabilities of failure.

The reference problems are from otbenchmark, most of them by way of the TNO black-box reliability
challenge. Each expected value was checked by a closed form, quadrature or long sampling.
"""

import json

import numpy as np
import openturns as ot

from reliability import auto, form
from reliability.failure.periods import convert_beta
from studies.runs.running import load, run
from tests.reliability.failure.problems import Answer
from tests.studies.inner_problems import seams, storms, two_fields
from tests.verification.checks import PUBLISHED, Check, slow

FOLDER = PUBLISHED / "reliability"
SEEDS = 20


def truths():
    listed = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
    return {name: each["checked_pf"] for name, each in listed.items()}


def solved(name, kind, seed=0):
    """The limit's row, and the evaluations spent."""
    changes = {"analysis.kind": kind, "analysis.seed": seed}
    result = run(FOLDER / f"{name}.toml", set=changes, jobs=1)
    row = {key: column.item() for key, column in result["limits"].data_vars.items()}
    return row, result.attrs["evaluations"]


def plain_subset(name):
    """OpenTURNS's pf, its own coefficient of variation, and the evaluations spent."""
    problem = load(FOLDER / f"{name}.toml", {}).studies[0].problem
    size = len(problem.inputs.names)
    margin = ot.PythonFunction(
        size, 1, func_sample=lambda u: problem.evaluate(np.array(u)).margins["failure"][:, None]
    )
    vector = ot.CompositeRandomVector(margin, ot.RandomVector(ot.Normal(size)))
    ot.RandomGenerator.SetSeed(0)
    method = ot.SubsetSampling(ot.ThresholdEvent(vector, ot.Less(), 0.0))
    method.setBlockSize(1000)
    method.setMaximumOuterSampling(10)
    method.run()
    result = method.getResult()
    spent = result.getOuterSampling() * result.getBlockSize()
    return result.getProbabilityEstimate(), result.getCoefficientOfVariation(), spent


def auto_on_the_reference_problems():
    """`auto` on the reference problems.

    With its defaults: seed 0 and a target coefficient of variation of 0.05.
    """
    for name, truth in truths().items():
        row, spent = solved(name, "auto")
        yield Check(f"{name}: {spent:,} evaluations, cov {row['cov']:.3f}", truth, row["pf"], 0.15)


@slow
def auto_beside_plain_subset_sampling():
    """`auto` beside OpenTURNS's plain subset sampling.

    OpenTURNS has 10,000 samples on each level, and its estimate stands in the column "revet". The
    coefficient of variation is the one that each method states.
    """
    for name, truth in truths().items():
        row, spent = solved(name, "auto")
        case = f"{name}, auto: {spent:,} evaluations, cov {row['cov']:.3f}"
        yield Check(case, truth, row["pf"], 0.15)
        pf, cov, spent = plain_subset(name)
        yield Check(f"{name}, OpenTURNS: {spent:,} evaluations, cov {cov:.3f}", truth, pf)


@slow
def coverage_of_the_intervals():
    """How often the 95 % interval holds the truth.

    Over all reference problems, with 20 seeds each.
    """
    for kind in ("auto", "importance", "subset"):
        rows = [
            (truth, solved(name, kind, seed)[0])
            for name, truth in truths().items()
            for seed in range(SEEDS)
        ]
        held = np.mean([row["pf_low"] <= truth <= row["pf_high"] for truth, row in rows])
        yield Check(f"{kind}: share of {len(rows)} runs", 0.95, held, absolute=0.05)
        if kind == "auto":
            worst = max(abs(row["pf"] / truth - 1) for truth, row in rows)
            yield Check("auto: largest relative error of any run", 0, worst, absolute=0.15)


@slow
def surrogate_on_four_branches():
    """The surrogate on the four-branch problem.

    The worst of 20 seeds, each with at most 150 model calls.
    """
    truth = truths()["four-branch"]
    runs = [solved("four-branch", "surrogate", seed) for seed in range(SEEDS)]
    pf = max((row["pf"] for row, _ in runs), key=lambda each: abs(each - truth))
    calls = [spent for _, spent in runs]
    yield Check(f"pf, in {min(calls)} to {max(calls)} calls", truth, pf, 0.1)


def approximations():
    """FORM and SORM.

    FORM is exact on a plane. SORM is held to 1 % on the smooth problems with one design point.
    """
    for kind, names, tolerance in (
        ("form", ("R-S", "RP107"), 1e-4),
        ("sorm", ("RP22", "RP38", "RP8"), 0.01),
    ):
        for name in names:
            yield Check(f"{name}, {kind}", truths()[name], solved(name, kind)[0]["pf"], tolerance)


def reference_periods():
    """β over 50 years from β over one.

    EN 1990, Table B2, at second hand. Its middle class follows the formula to the one decimal that
    it gives. Its other two classes do not, and are only compared.
    """
    for yearly, published, rounding in ((5.2, 4.3, 0), (4.7, 3.8, 0.05), (4.2, 3.3, 0)):
        ours = float(convert_beta(yearly, reference_period=1, period=50))
        yield Check(f"β = {yearly} in a year", published, ours, absolute=rounding)


def design_point_of_two_fields():
    """FORM on two normal fields, for which it is exact.

    They have sd 3 and 5 and a scale of fluctuation of 4 m, and fail when their sum's average over
    10 m is 12 below its mean. By Vanmarcke's closed form the variance falls to 0.320539 of a
    point's. The tolerance is for the grid of 25 steps, whose average has 0.3 % more.
    """
    for correlation, beta in (0.0, 3.63497), (-0.5, 4.86255):
        found = Answer(form, two_fields(correlation)).beta
        yield Check(f"β, correlation {correlation:g}", beta, found, relative=0.002)


@slow
def coverage_with_fields_and_storms():
    """Intervals of pf with fields and storms.

    The share of 200 seeds in which the 95 % interval holds pf, with the chance inside opened.

    A field fails along either of two seams, and a life in the worst of 20 storms with their tides
    and waves. Their pf are 4e-6, by a binormal integral, and 2e-5, by quadrature. At least 0.93 is
    required.
    """
    for name, (problem, pf) in {"field": seams([2, 14]), "life": storms()}.items():
        runs = (Answer(auto, problem, samples=6000, seed=seed) for seed in range(200))
        held = np.mean([each.pf_low <= pf <= each.pf_high for each in runs])
        yield Check(f"{name}, by auto", 0.965, held, absolute=0.03501)


CASES = [
    auto_on_the_reference_problems,
    auto_beside_plain_subset_sampling,
    coverage_of_the_intervals,
    surrogate_on_four_branches,
    approximations,
    reference_periods,
    design_point_of_two_fields,
    coverage_with_fields_and_storms,
]
