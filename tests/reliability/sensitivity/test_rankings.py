import math

import numpy as np
import openturns as ot
import pytest

from reliability import Problem, RandomInputs, Workers
from reliability.inputs.streams import inner_normals
from reliability.sensitivity.morris import morris
from reliability.sensitivity.sobol import sobol
from reliability.sensitivity.tornado import tornado

ONE = Workers(1)


def problem(function, marginal=None, spearman=None, **more):
    inputs = RandomInputs(dict.fromkeys("abc", marginal or ot.Normal()), spearman=spearman)
    return Problem(lambda v, *seeds: {"y": function(*seeds, **v)}, inputs, **more)


def ishigami(a, b, c):
    return np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)


def stormy(seeds, a, b, c):
    return a + 2 * inner_normals(seeds, "storm", 1)[:, 0] * (1 + b / 2)


def found(analysis, problem, *arguments, row="y", **keys):
    result = analysis(problem, *arguments, workers=ONE, **keys)
    return result["analysis"].to_dataset().sel(output=row), result.attrs["warnings"]


def test_sobol_agrees_with_openturns():
    marginal = ot.Uniform(-math.pi, math.pi)
    ot.RandomGenerator.SetSeed(0)
    points = ot.SobolIndicesExperiment(ot.JointDistribution([marginal] * 3), 30_000).generate()
    values = ishigami(*np.asarray(points).T)[:, None]
    theirs = ot.JansenSensitivityAlgorithm(points, ot.Sample(values), 30_000)
    ours, _ = found(sobol, problem(ishigami, marginal), 16384)
    assert ours["first_order"].values == pytest.approx([*theirs.getFirstOrderIndices()], abs=0.03)
    assert ours["total"].values == pytest.approx([*theirs.getTotalOrderIndices()], abs=0.03)


def test_a_huge_mean_changes_no_index():
    small, large = (
        found(sobol, problem(lambda a, b, c, m=mean: m + a + 2 * b + a * c), 1024)[0]
        for mean in (0, 1e10)
    )
    for name in ("first_order", "total", "first_order_low"):
        assert large[name].values == pytest.approx(small[name].values, abs=1e-5)


def test_a_variation_lost_in_rounding_gets_no_index():
    table, warnings = found(sobol, problem(lambda a, b, c: 1e16 + a + b), 256)
    assert table["total"].isnull().all() and "rounding" in warnings


def test_an_unused_input_is_exactly_zero_and_a_pure_interaction_cannot_be_told_from_zero():
    table, _ = found(sobol, problem(lambda a, b, c: a + a * b), 2048)
    assert table["total_high"].sel(input="c") == 0 == table["first_order_high"].sel(input="c")
    assert table["first_order_above_zero"].values.tolist() == [True, False, False]
    assert table["total_above_zero"].values.tolist() == [True, True, False]


def test_the_inner_chance_has_its_own_share():
    table, _ = found(sobol, problem(stormy, seeded=True), 40_000)
    assert list(table["input"].values) == ["a", "b", "c", "inner chance"]
    assert table["first_order"].values == pytest.approx([1 / 6, 0, 0, 4 / 6], abs=0.02)
    assert table["total"].values == pytest.approx([1 / 6, 1 / 6, 0, 5 / 6], abs=0.02)


def test_correlated_inputs_are_ranked_together():
    table, warnings = found(
        sobol, problem(lambda a, b, c: a + b + c, None, {("a", "c"): 0.5}), 4096
    )
    joint = 2 + 4 * math.sin(math.pi / 12)
    assert table["total"].sel(input="a + c") == pytest.approx(joint / (joint + 1), abs=0.01)
    assert "a, c are correlated" in warnings


@pytest.mark.parametrize("analysis", [sobol, morris])
def test_inputs_that_are_all_correlated_are_refused(analysis):
    with pytest.raises(ValueError, match="correlated with each other"):
        analysis(problem(ishigami, None, {("a", "b"): 0.5, ("b", "c"): 0.5}))


def test_a_limit_gets_the_indices_of_its_failure():
    limits = {"both": lambda known: np.maximum(known["a"], known["b"])}
    table, _ = found(sobol, problem(ishigami, limits=limits), 8192, row="limits.both")
    assert table["first_order"].values == pytest.approx([1 / 3, 1 / 3, 0], abs=0.01)


def test_an_output_undefined_on_part_of_the_space_gets_no_index_but_its_cause_does():
    undefined = problem(lambda a, b, c: np.sqrt(a + 1) + b)
    table, warnings = found(sobol, undefined, 1024, row=["y", "no value"])
    assert table["total"].sel(output="y").isnull().all() and "no indices for y" in warnings
    assert table["total"].sel(output="no value").values == pytest.approx([1, 0, 0], abs=0.1)


def test_a_few_samples_that_raise_are_counted_and_stored():
    def fragile(a, b, c):
        if (a > 3.1).any():
            raise ValueError("too far")
        return a + b

    result = sobol(problem(fragile), 4096, workers=ONE)
    assert "leave out" in result.attrs["warnings"] and "too far" in result.attrs["warnings"]
    assert (result["analysis"]["unevaluated_inputs"].sel(random_input="a") > 3.1).all()


@pytest.mark.parametrize(("analysis", "name"), [(sobol, "first_order_low"), (morris, "sigma")])
def test_batches_and_workers_change_nothing(analysis, name):
    whole = analysis(problem(stormy, seeded=True), 200, workers=ONE)
    split = analysis(
        problem(stormy, seeded=True, batch_size=90, threads=True), 200, workers=Workers(2)
    )
    np.testing.assert_allclose(split["analysis"][name], whole["analysis"][name], atol=1e-10)


def test_morris_gives_the_slopes_of_a_plane():
    table, _ = found(morris, problem(lambda a, b, c: 1e6 + 3 * a - b, ot.Uniform(0, 2)), 10)
    assert table["mu"].values == pytest.approx([6, -2, 0])
    assert table["mu_star"].values == pytest.approx([6, 2, 0])
    assert table["sigma"].values == pytest.approx([0, 0, 0], abs=1e-6)


def test_morris_shows_an_interaction_in_sigma():
    table, _ = found(morris, problem(lambda a, b, c: a * b, ot.Uniform(-1, 1)), 2000, levels=4)
    row = table.sel(input="a")  # Its effect is 2 b, and b is ±0.25 or ±0.75.
    assert row["mu_star_low"] < 1 < row["mu_star_high"]
    assert [row["mu"], row["sigma"]] == pytest.approx([0, math.sqrt(1.25)], abs=0.06)


def test_morris_holds_the_inner_chance_still_while_an_input_moves():
    table, _ = found(morris, problem(stormy, ot.Uniform(0, 1), seeded=True), 20)
    assert table["mu_star"].sel(input=["a", "c"]).values == pytest.approx([1, 0])
    assert table["mu_star_low"].sel(input="inner chance") > 2


def test_morris_counts_the_steps_without_a_value():
    table, warnings = found(morris, problem(lambda a, b, c: np.sqrt(a + 1) + b), 40)
    assert (table["effects"] < 40).all() and "no finite value at an end of" in warnings


def test_the_tornado_swings_between_the_fractiles():
    table, _ = found(tornado, problem(lambda a, b, c: 5 + a - 2 * b))
    assert table["at_medians"] == 5
    assert table["at_high"].values - 5 == pytest.approx(1.64485 * np.array([1, -2, 0]), abs=1e-4)


def test_the_tornado_of_a_seeded_model_shares_its_seeds():
    table, _ = found(tornado, problem(stormy, seeded=True), repeats=4000)
    swings = (table["at_high"] - table["at_low"]).values
    assert swings[[0, 2]] == pytest.approx([3.2897, 0], abs=1e-4)
    assert swings[3] == pytest.approx(2 * 3.2897, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("sampling", ["sobol", "random", "latin-hypercube"])
def test_the_intervals_cover_the_truth(sampling):
    exact = {"first_order": [0.31391, 0.44241, 0], "total": [0.55759, 0.44241, 0.24368]}
    case, covered = problem(ishigami, ot.Uniform(-math.pi, math.pi)), []
    for seed in range(100):
        table, _ = found(sobol, case, 1024, seed=seed, sampling=sampling)
        covered += [(table[f"{k}_low"] <= v) & (table[f"{k}_high"] >= v) for k, v in exact.items()]
    print(np.mean(covered))
    assert np.mean(covered) > 0.92  # Three standard errors below 95 %.


def test_wide_intervals_make_one_warning():
    inputs = RandomInputs({"a": ot.Normal(), "b": ot.Normal()})
    problem = Problem(lambda x: {"y": x["a"] * x["b"], "z": (x["a"] * x["b"]) ** 2}, inputs)
    assert "indices of y, z have intervals over" in sobol(problem, 64).attrs["warnings"]
