"""Uncertain fits, observations, years and tail dependence."""

import math
import tempfile
from pathlib import Path

import numpy as np
import openturns as ot
from scipy import integrate, special, stats

from reliability import Problem, RandomInputs, Workers, importance
from reliability.inputs.copulas import TailCopula
from studies import run
from tests.verification.checks import SHARED, Check, needs_shared, slow

COHESIONS = [21.0, 17.5, 24.1, 19.8, 22.6, 18.9]
MEMBER = """
[variables]
R = { dist = "lognormal", mean = 200.0, cov = 0.2 }
S = { dist = "gumbel", mean = 80.0, sd = 12.0 }
rise = 0.0
[model]
kind = "formula"
outputs.margin = "R - S"
[limits]
failure = "margin < 0"
[analysis]
kind = "auto"
"""
STRENGTH = stats.lognorm(math.sqrt(math.log(1.04)), scale=200 / math.sqrt(1.04))
LOAD = stats.gumbel_r(80 - np.euler_gamma * 12 * 6**0.5 / math.pi, 12 * 6**0.5 / math.pi)
NORMALS = {
    "variables.R": {"dist": "normal", "mean": 10.0, "sd": 2.0},
    "variables.S": {"dist": "normal", "mean": 4.0, "sd": 1.0},
}
MEASURED_INPUT = {"observations": [{"measured": "R", "value": 11.0, "error": 1.0}]}
MEASURED_OUTPUT = {
    "observations": [{"measured": "margin", "value": 11.0, "error": 1.0, "set": {"variables.S": 0}}]
}
HELD_INPUT = {"observations": [{"held": "R > 130"}]}
HELD_OUTPUT = {"observations": [{"held": "margin > 0", "set": {"variables.S": 130}}]}
YEARLY = {
    "variables.S.each_year": True,
    "model.outputs.margin": "R - S - rise * year",
    "analysis.years": 50,
}


def member(*changes, **analysis):
    """Run the lognormal strength under a Gumbel load, with some keys changed."""
    settings = {key: value for each in changes for key, value in each.items()}
    settings |= {f"analysis.{key}": value for key, value in analysis.items()}
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "member.toml").write_text(MEMBER, encoding="utf-8")
        return run(path, set=settings, jobs=1)


def over_strength(function, low=0.0):
    """The mean of a function of the strength, given that this is above `low`."""
    points = [each for each in (100, 130, 160, 200) if each > low]
    whole = integrate.quad(lambda r: function(r) * STRENGTH.pdf(r), low, 900, points=points)[0]
    return whole / STRENGTH.sf(low)


def life_pf(years, rise=0.0):
    """The probability of failing within so many years."""
    return over_strength(lambda r: 1 - LOAD.cdf(r - rise * np.arange(years)).prod())


def sampled(case, expected, result, key="pf"):
    """A row whose tolerance is one and a half times the reach of the run's own interval."""
    row = result["limits"]
    reach = (row[f"{key}_high"].item() - row[f"{key}_low"].item()) / 2
    return Check(case, expected, row[key].item(), absolute=1.5 * reach)


def few_tests():
    """Six cohesions. Student's distribution, for a normal family with the prior 1/σ."""
    fitted = {"dist": "normal", "data": COHESIONS, "fit": "predictive"}
    result = member({"variables.R": fitted, "variables.S": 12.0}, kind="form")
    details = result["details"].dataset.sel(fit="R", fit_fractile=0.05)
    yield Check("P(c < 12)", 1.0797e-2, result["limits"]["pf"].item(), relative=1e-4)
    yield Check("characteristic value", 15.360, details["fit_characteristic"].item(), absolute=5e-4)
    yield Check("cautious mean", 18.651, details["fit_cautious_mean"].item(), absolute=5e-4)


@needs_shared
def port_pirie():
    """Sea levels at Port Pirie. Coles's (2001) 65 annual maxima, with a GEV and a flat prior.

    The values were computed without revet, by two routes, and are given to the digits shown.
    """
    file = str(SHARED / "reference/extremes/port-pirie.csv")
    for fit, pf in (("exact", 2.88e-4), ("predictive", 2.14e-3)):
        level = {"dist": "gev", "data": file, "column": "SeaLevel", "fit": fit}
        result = member({"variables.R": 5.2, "variables.S": level}, kind="form")
        yield Check(f"P(above 5.2 m), {fit}", pf, result["limits"]["pf"].item(), relative=2.5e-3)
    levels = result["details"].dataset["fit_predictive_level"].sel(fit="S")
    for period, expected in ((100, 4.792), (1000, 5.462)):
        found = levels.sel(fit_period=period).item()
        yield Check(f"predictive {period}-year level (m)", expected, found, absolute=5e-4)


def observations():
    """A survived load and a measurement. Quadrature, and the conjugate normal distribution.

    Each is given once as an observation of the input, and once of an output, which takes the other
    route. The tolerance of a sampled value is three of its standard errors.
    """
    result = member(HELD_INPUT, target_cov=0.02)
    yield sampled("before a load of 130", 2.8898e-4, result, "prior_pf")
    yield sampled("after it, as an input", 8.588e-5, result)
    yield sampled("after it, as an output", 8.588e-5, member(HELD_OUTPUT, target_cov=0.02))
    limits = member(NORMALS, MEASURED_INPUT, kind="form")["limits"]
    yield Check("before R = 11 ± 1", 3.645e-3, limits["prior_pf"].item(), relative=2e-4)
    yield Check("after it, as an input", 2.0056e-7, limits["pf"].item(), relative=2e-4)
    yield sampled("after it, as an output", 2.0056e-7, member(NORMALS, MEASURED_OUTPUT))


@slow
def years():
    """A lasting strength under yearly loads. Quadrature over the strength.

    The tolerance is three standard errors.
    """
    found = member(YEARLY, kind="importance", samples=400_000)["analysis"].dataset.isel(limit=0)
    rows = [("cumulative_pf", 1, 2.8898e-4), ("cumulative_pf", 10, 2.5893e-3)]
    rows += [("cumulative_pf", 50, 1.02508e-2), ("annual_pf", 50, 1.6541e-4)]
    for name, year, expected in rows:
        value, low, high = (
            found[name + end].sel(years=year).item() for end in ("", "_low", "_high")
        )
        words = (
            f"pf over {year}" if name == "cumulative_pf" else f"pf, given survival, in year {year}"
        )
        yield Check(
            words + " years" * (name == "cumulative_pf"),
            expected,
            value,
            absolute=0.75 * (high - low),
        )
    rising = member(YEARLY, {"variables.rise": 0.4}, target_cov=0.01)
    yield sampled("pf over 50 years, with a rise of 0.4 a year", 2.563e-2, rising)
    periods = member(reference_period=1, periods=[50], target_cov=0.01)["analysis"].dataset
    independent = periods["period_pf"].sel(period=50).item()
    yield Check(
        "the same without a rise, if years were independent", 1.435e-2, independent, relative=0.03
    )


def tails():
    """Two loads that are high together.

    Two loads both above their 1-in-100 values, with Kendall's τ = 0.5.

    Gumbel's and Clayton's copulas have closed forms; the normal one is from one route only. The
    tolerance is three standard errors.
    """
    pair, level = ("a", "b"), special.ndtri(0.99)
    cases = {
        "Gumbel": (5.887e-3, {"tails": {pair: TailCopula("gumbel", 0.5)}}),
        "normal": (2.735e-3, {"kendall": {pair: 0.5}}),
        "Clayton": (
            1 - 2 * 0.99 + (2 * 0.99**-2 - 1) ** -0.5,
            {"tails": {pair: TailCopula("clayton", 0.5)}},
        ),
    }
    for name, (expected, joined) in cases.items():
        problem = Problem(
            lambda v: {"lower": np.minimum(v["a"], v["b"])},
            RandomInputs(dict.fromkeys(pair, ot.Normal()), **joined),
            {"both": lambda v: level - v["lower"]},
        )
        yield sampled(f"{name} copula", expected, importance(problem, 100_000, workers=Workers(1)))


def design_values():
    """The slopes of β, and partial factors. Closed forms for R − S, both normal."""
    found = member(NORMALS, kind="form")["analysis"].dataset.isel(limit=0)
    spread, z = math.sqrt(5), special.ndtri(0.95)
    beta = 6 / spread
    design = 10 - 4 / spread * beta
    expected = {
        ("dβ/dmean", "beta_per_mean"): (1 / spread, -1 / spread),
        ("dβ/dsd", "beta_per_sd"): (-2 * beta / 5, -beta / 5),
        ("partial factor", "partial_factor"): ((10 - 2 * z) / design, design / (4 + z)),
    }
    for (words, key), values in expected.items():
        for name, value in zip("RS", values, strict=True):
            yield Check(
                f"{words} of {name}", value, found[key].sel(input=name).item(), relative=1e-4
            )


CASES = [few_tests, port_pirie, observations, years, tails, design_values]
