"""Design, code checks, back-analysis and calibration."""

import math
from importlib import resources

from scipy.special import ndtri

import studies
from reliability.decisions.calibration import calibration
from reliability.decisions.situation import Situation
from reliability.decisions.target import Target
from tests.reliability.decisions.closed_forms import (
    COVS,
    WEIGHTS,
    best_factor,
    lognormal_ratio,
    member,
)
from tests.verification.checks import PUBLISHED, Check, slow

F_STAR = "model.target_factor"


def run(example, settings):
    return studies.run(
        resources.files("studies") / f"examples/{example}.toml", set=settings, jobs=1
    )


def value(example, settings):
    return float(run(example, settings)["analysis"]["value"])


def closed_forms():
    """Designs with closed forms.

    A lognormal resistance against a lognormal load; and a dike under exponential floods, whose
    best height is where the cost rises as fast as the expected loss falls. The tolerances of the
    sampled rows are about three standard errors.
    """
    mean, height = 100 * lognormal_ratio(3, 0.1, 0.2), 2 + math.log(1250) / 2.5
    for method, tolerance in (("form", 1e-4), ("monte-carlo", 0.015)):
        settings = {"analysis.method": method}
        found = value("design-resistance", settings)
        yield Check(f"mean resistance for β = 3, {method}", mean, found, tolerance)
        found = value("design-least-cost", settings)
        yield Check(f"dike of least cost (m), {method}", height, found, tolerance)
    situations = {
        str(cov): Situation(
            member(10**5, 0, 0.1, cov), (1, 3), lambda size, f: size - f["F"], weight=weight
        )
        for cov, weight in zip(COVS, WEIGHTS, strict=True)
    }
    found = calibration(situations, {"F": (1.2, 2.2)}, Target(beta=2))["analysis"]["value"].item()
    yield Check(
        "factor closest to β = 2 over three loads, monte-carlo", best_factor(2), found, 0.007
    )


def at_a_bishop_factor_of_one(cov, analysis, limit):
    """Size the wave so that F = 1, then let F* vary about 0.8."""
    sizing = {"kind": "design", "method": "deterministic", "solve_for": "model.waves.height"}
    sizing |= {"between": [9, 14], "target": {"output": "bearing_factor", "mean": 1}}
    settings = {
        "model.waves.height": value("breakwater-wave", {"analysis": sizing}),
        "variables.f_star": {"dist": "normal", "mean": 0.8, "cov": cov},
        F_STAR: "f_star",
    }
    result = run("breakwater-wave", {**settings, "limits": {"slip": limit}, "analysis": analysis})
    return result["limits"].to_dataset().squeeze()


def odds_at_the_codes_factor():
    """What a Bishop factor of 1 means.

    Watabe et al.: with F* normal about 0.8, a mound at F = 1 has β = 2.5 and pf = 0.6 % at a cov
    of 0.1, and pf = 10.6 % at 0.2. Here by FORM on the breakwater model, to the digits printed.
    """
    low, high = (
        at_a_bishop_factor_of_one(cov, {"kind": "form"}, "bearing_factor < f_star")
        for cov in (0.1, 0.2)
    )
    yield Check("β, cov 0.1", 2.5, float(low["beta"]), absolute=0.05)
    yield Check("pf, cov 0.1", 0.006, float(low["pf"]), absolute=0.0005)
    yield Check("pf, cov 0.2", 0.106, float(high["pf"]), absolute=0.0005)


@slow
def odds_of_slipping():
    """The same odds, from the mounds that slip.

    20,000 samples of the whole model, to three standard errors.
    """
    sampling = {"kind": "monte-carlo", "samples": 20_000}
    low, high = (at_a_bishop_factor_of_one(c, sampling, "yielding_waves > 0") for c in (0.1, 0.2))
    yield Check("β, cov 0.1", 2.5, float(low["beta"]), absolute=0.1)
    yield Check("pf, cov 0.2", 0.106, float(high["pf"]), absolute=0.0065)


@slow
def f_star():
    """Back-analysis of F*.

    Settlements are made with a mean F* of 0.8 under the two cases of Watabe et al., on revet's own
    flume section, and F* is found again with another seed. The tolerance is three standard errors
    of the two runs together; for the single tests it is the interval that the analysis gives.
    """
    search = {"kind": "back-analysis", "solve_for": f"{F_STAR}.mean", "between": [0.66, 0.9]}
    for case in (1, 2):
        example = f"flume-case-{case}"
        made = run(example, {"analysis.seed": 7, "analysis.samples": 4000})["outputs"]["settlement"]

        def found(observed, samples, example=example):
            cases = [{"observed": {"settlement": observed}}]
            return run(example, {"analysis": {**search, "cases": cases, "samples": samples}})[
                "analysis"
            ]

        best = float(found(float(made.mean()), 2000)["value"])
        yield Check(f"Case {case}, from the expected settlement", 0.8, best, absolute=0.018)
        tests = found(made.values[:100].tolist(), 1000)
        best = float(tests["value"])
        reach = abs(float(tests["value_low" if best > 0.8 else "value_high"]) - best)
        yield Check(f"Case {case}, from 100 single tests", 0.8, best, absolute=reach)


def utilisations(example, settings):
    found = run(example, {"analysis": {"kind": "deterministic"}, **settings})["checks"]
    return dict(zip(found["check"].values, found["utilisation"].values.tolist(), strict=True))


def eurocode_sliding():
    """Sliding of a wall by EN 1997's design approaches.

    The example `wall-eurocode` with Rankine's thrust, against the same sums by hand. The weights
    take 1, and the surcharge over the heel is left out.
    """
    found = utilisations("wall-eurocode", {"model.method": "rankine"})
    z, spread = ndtri(0.05), math.sqrt(math.log(1 + 0.12**2))
    tan_phi = math.tan(math.radians(35 * (1 + 0.07 * z)))
    mu = 0.6 * math.exp(spread * z - spread**2 / 2)
    weight = 24.5 * (3.5 * 0.5 + 0.4 * 4.5) + 19 * 2.3 * 4.5
    factors = {"DA1-1": (1.35, 1.5, 1, 1), "DA1-2": (1, 1.3, 1.25, 1), "DA2": (1.35, 1.5, 1, 1.1)}
    for name, (G, Q, M, R) in {**factors, "DA3": factors["DA1-2"]}.items():
        K = math.tan(math.pi / 4 - math.atan(tan_phi / M) / 2) ** 2
        thrust = K * (G * 19 * 5**2 / 2 + Q * 10 * 5)
        expected = thrust / (mu / M * weight / R)
        yield Check(f"utilisation, {name}", expected, found[f"{name}.sliding"], 1e-5)


def pianc_sliding():
    """PIANC's sliding check.

    The example `breakwater-pianc`, against 0.90 P γ_Z / [μ (W′ − 0.77 U)]. The 50-year height and
    W′ are found by hand; P and U are revet's own for that design wave, at the mean tide.
    """
    height, tide = 3.5 + 2 * math.sqrt(math.log(50)), 0.75
    weight = 26 * (21.3 * 17 - 10.1 * (12 + tide))
    for name, gamma_H, gamma_Z in (("PIANC-10", 1.2, 1.4), ("PIANC-1", 1.3, 1.9)):
        wave = {"kind": "design", "height": gamma_H * height, "steepness": 0.025, "tide": tide}
        plain = {"model.waves": wave, "checks": {}, "analysis": {"kind": "deterministic"}}
        outputs = run("breakwater-pianc", plain)["outputs"]
        P, U = (outputs[key].item() for key in ("horizontal_force", "uplift"))
        expected = 0.9 * P * gamma_Z / (0.636 * (weight - 0.77 * U))
        found = utilisations("breakwater-pianc", {})[name]
        yield Check(f"utilisation, {name}", expected, found, 1e-4)


@slow
def several_sizes():
    """The cheapest of several sizes, by FORM.

    The short column of Kuschel and Rackwitz (1997), at second hand, with β ≥ 2.5; and the least
    m1 + m2 with β ≥ 3 on each of three curved limits. Both answers were also computed without
    revet. The tolerance is their last digit.
    """
    column = studies.run(PUBLISHED / "design/short-column.toml", jobs=1)["analysis"]["value"].values
    yield Check("column, b", 8.668, column[0], absolute=1e-3)
    yield Check("column, h", 25, column[1], absolute=1e-3)
    means = studies.run(PUBLISHED / "design/three-limits.toml", jobs=1)["analysis"]["value"].values
    yield Check("three limits, m1", 3.4391, means[0], absolute=1e-4)
    yield Check("three limits, m2", 3.2866, means[1], absolute=1e-4)


CASES = [
    closed_forms,
    several_sizes,
    eurocode_sliding,
    pianc_sliding,
    odds_at_the_codes_factor,
    odds_of_slipping,
    f_star,
]
