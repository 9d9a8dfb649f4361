"""Design of several sizes to all of a study's targets and checks."""

import math

import numpy as np
import pytest
from scipy.special import betaincinv, ndtri

from reliability.decisions.cheapest import Trial, cheapest
from reliability.decisions.readings import Estimate
from reliability.decisions.requirements import Standing, of_beta

# β ≥ 2 asks for a ≥ 1.4, the mean for a·b ≥ 4, and the check for b ≥ 1.2.
STUDY = """
[variables]
a = 2.0
b = 2.0
S = { dist = "normal", mean = 1.0, sd = 0.2 }
[model]
kind = "formula"
outputs.margin = "a - S"
outputs.sag = "S / (a * b)"
[limits]
failure = "margin < 0"
[targets]
failure = { beta = 2 }
sag = { mean = 0.25 }
[checks.code]
require = "b >= gamma * S"
factors.gamma = 1.2
[analysis]
kind = "design"
solve_for = ["a", "b"]
between = [[1, 6], [1, 6]]
cost = "9 * a + b"
"""


@pytest.mark.slow
def test_a_design_may_weight_its_samples_for_means_that_rare_ones_rule(run, write):
    """E max(S − 3, 0) = 3.8215e-4 for a standard normal S. Of 2,000 plain samples, 3 pass it."""
    path = write(STUDY.partition("[limits]")[0] + '[analysis]\nkind = "design"\n')
    keys = ["variables.S={dist='normal', mean=0, sd=1}", "model.outputs.sag='max(S - a, 0)'"]
    keys += [f"analysis.{each}" for each in ("solve_for='a'", "between=[2, 4]", "samples=2000")]
    keys += ["analysis.sampling='importance'"]
    found = run(path, *keys, "targets.sag.mean=3.8215e-4").json["analysis"]
    assert found["value"] == pytest.approx(3, abs=0.04)
    assert found["value_high"] - found["value_low"] < 0.08
    pf = "limits.sags='sag > 0'", "targets.sags.pf=0.1"
    assert "on an expected value" in run(path, *keys, *pf).err
    assert "for the method monte-carlo" in run(path, *keys, *pf, "analysis.method='form'").err


def searched(gaps, between, cost):
    def assess(sizes):
        return Trial({str(i): Standing(Estimate(g), g) for i, g in enumerate(gaps(*sizes))})

    names = [str(i) for i in range(len(gaps(*(low for low, _ in between))))]
    return cheapest(assess, between, lambda sizes: cost(*sizes), names)


@pytest.mark.parametrize("scale", [1e-3, 1e4])
def test_a_minimum_on_a_curved_edge_does_not_depend_on_units(scale):
    """The least x + 2y + 4z with xyz ≥ 1 has its three terms equal."""
    found = searched(
        lambda x, y, z: [math.log(x * y * z / scale), y],
        [(0.1 * scale, 5 * scale), (0.1, 5), (0.1, 5)],
        lambda x, y, z: x + scale * (2 * y + 4 * z),
    )
    assert found.sizes == pytest.approx([2 * scale, 1, 0.5], rel=2e-3)
    assert found.met and found.settled and found.governs == {"0": True, "1": False}


def test_a_cheaper_region_is_found_beyond_a_dearer_one():
    def gaps(x, y):
        return [max(0.2 - math.hypot(x - 0.6, y - 0.6), 0.2 - math.hypot(x - 0.25, y - 0.1))]

    found = searched(gaps, [(0, 1), (0, 1)], lambda x, y: x + y)
    assert found.sizes == pytest.approx([0.25 - math.sqrt(0.03), 0], abs=1e-3)


def test_a_requirement_that_jumps_is_met_on_its_safe_side():
    found = searched(lambda x: [1.0 if x >= 0.37 else math.nan], [(0, 1)], lambda x: x)
    assert 0.37 <= found.sizes[0] < 0.3701 and found.governs == {"0": True}


@pytest.mark.slow
def test_the_interval_of_the_cost_holds_the_truth():
    """A load normal (1, 0.2) on a·b, with β ≥ 2: the least a + 2b is 2 √2.8."""
    held, count = 0, 10_000
    for seed in range(200):
        loads = np.sort(np.random.default_rng(seed).normal(1, 0.2, count))

        def assess(sizes, loads=loads):
            k = count - np.searchsorted(loads, sizes[0] * sizes[1])
            low = betaincinv(k, count - k + 1, 0.025) if k else 0
            high = betaincinv(k + 1, count - k, 0.975) if k < count else 1
            beta = Estimate(*(-ndtri([k / count, high, low])).tolist())
            return Trial({"f": of_beta(beta, 2)})

        found = cheapest(assess, [(0.5, 3), (0.5, 3)], lambda x: x[0] + 2 * x[1], ["f"])
        held += abs(found.sizes @ [1, 2] - 2 * math.sqrt(2.8)) <= found.reach
    assert held >= 186


@pytest.mark.slow
def test_a_design_over_years_meets_the_pf_of_the_life(run, write):
    analysis = "analysis={kind='design', solve_for='a', between=[1.2, 2], target.pf=0.1, years=10}"
    settings = analysis, "variables.S.each_year=true", "targets={}", "checks={}"
    found = run(write(STUDY), *settings, "analysis.samples=4000").json["analysis"]
    assert found["value"] == pytest.approx(1 + 0.2 * ndtri(0.9**0.1), abs=0.015)


@pytest.mark.slow
def test_a_design_takes_in_what_was_observed(run, write):
    """Measured as 1.4 with an error of 0.2, S is normal (1.2, 0.2 / √2)."""
    analysis = "analysis={kind='design', solve_for='a', between=[1, 2], meet=['failure']}"
    found = run(write(STUDY), analysis, "observations=[{measured='S', value=1.4, error=0.2}]").json
    assert found["analysis"]["value"] == pytest.approx(1.2 + 0.4 / math.sqrt(2), abs=0.015)
    assert "do not change the characteristic values" in str(found["warnings"])


def test_targets_on_beta_and_on_a_mean_govern_together(run, write):
    found = run(write(STUDY)).json
    design = found["analysis"]
    assert design["value"] == pytest.approx([1.4, 4 / 1.4], rel=0.02)
    assert design["governs"] == {"failure": True, "sag": True, "check code": False}
    assert design["total_low"] < 9 * 1.4 + 4 / 1.4 < design["total_high"]
    assert found["limits"]["failure"]["beta"] >= 2 and found["outputs"]["sag"]["mean"] <= 0.25


@pytest.mark.slow
def test_meet_chooses_and_a_sweep_keeps_the_order_of_the_keys(revet, run, write, tmp_path):
    settings = "analysis.meet=['code']", "sweep.checks.code.factors.gamma=[1.2, 2, 3]"
    flags = [word for each in settings for word in ("--set", each)]
    found = revet("run", write(STUDY), "--json", "--jobs", 1, "--out", ".", *flags).json
    assert np.allclose(found["analysis"]["value"], [[1, 1.2], [1, 2], [1, 3]], atol=1e-3)
    assert found["limits"]["failure"]["verdict"] == ["not met"] * 3
    assert "Governed by: check code" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_an_expected_loss_adds_to_the_cost(run, write):
    """The least a + b + 27 / (a·b) is at a = b = 3."""
    loss = "analysis.cost='a + b'", "analysis.loss_per_unit.sag=27", "targets={}", "checks={}"
    found = run(write(STUDY), *loss, "analysis.method=deterministic").json["analysis"]
    assert found["value"] == pytest.approx([3, 3], rel=1e-3)


def test_a_single_load_is_the_greatest_that_meets_the_check(run, write):
    analysis = "analysis={kind='design', solve_for='S.mean', between=[0.5, 3], meet=['code']}"
    assert run(write(STUDY), analysis).json["analysis"]["value"] == pytest.approx(2 / 1.2, 1e-4)


@pytest.mark.slow
def test_a_single_sampled_size_has_an_interval(run, write):
    analysis = "analysis={kind='design', solve_for='a', between=[1, 3], meet=['failure']}"
    found = run(write(STUDY), analysis).json["analysis"]
    error = 0.2 * 1.96 * math.sqrt(0.02275 * 0.97725 / found["trial_samples"]) / 0.05399
    assert found["value_low"] < 1.4 < found["value_high"]
    assert found["value_high"] - found["value"] == pytest.approx(error, rel=0.25)


@pytest.mark.slow
def test_ranges_too_narrow_give_no_design(run, write):
    narrow = "analysis.between=[[1, 1.5], [1, 2]]", "analysis.samples=1000"
    found = run(write(STUDY), *narrow).json
    assert found["analysis"]["value"] == [None, None] and not found["analysis"]["reached"]
    assert "the nearest misses sag" in found["warnings"][0]


@pytest.mark.parametrize(
    ("target", "verdict"),
    [
        ("mean=0.26", "met"),
        ("mean=0.25", "undecided"),
        ("mean=0.24", "not met"),
        ("least_mean=0.24", "met"),
        ("least_mean=0.26", "not met"),
    ],
)
def test_a_target_on_a_mean_is_judged_by_its_interval(run, write, target, verdict):
    settings = f"targets={{low={{output='sag', {target}}}}}", "analysis={kind='monte-carlo'}"
    assert run(write(STUDY), *settings).json["outputs"]["sag"]["verdict"] == verdict


def test_a_value_at_the_means_is_not_judged_as_an_expected_value(run, write):
    found = run(write(STUDY), "analysis={kind='deterministic'}").json
    assert "verdict" not in found["outputs"]["sag"]
    assert "gives no expected value" in str(found["warnings"])


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("analysis.between=[1, 6]", "a list of as many such ranges"),
        ("analysis.between=[[1, 6], [6, 1]]", "analysis.between.1: must be a lower"),
        ("analysis.solve_for=['a', 'variables.a']", "names a key twice"),
        ("analysis.solve_for=['a', 'c']", "unknown variable 'c'"),
        ("analysis.solve_for=['a', 'S']", "such as variables.S.mean"),
        ("analysis.cost='a + c'", "analysis.cost: unknown name 'c'"),
        ("analysis.target.beta=2", "state it under [targets]"),
        ("analysis.meet=['cod']", "did you mean 'code'"),
        ("analysis.method=form", "gives no mean"),
        ("analysis.method=deterministic", "gives no probability"),
        ("analysis.samples=100", "cannot resolve a probability"),
        ("targets.failure.beta=30", "cannot resolve a probability"),
        ("targets.sagg.mean=1", "did you mean 'sag'"),
        ("checks.code.characteristic.b=2", "is what the analysis solves for"),
        ("sweep.variables.b=[1, 2]", "is what the analysis solves for"),
    ],
)
def test_a_mistake_is_named(run, write, setting, words):
    outcome = run(write(STUDY), setting)
    assert outcome.status == 2 and words in outcome.err, outcome.err
