"""Correlations and streams."""

import math

import numpy as np
import openturns as ot
import pytest
from scipy import stats

from reliability import RandomInputs
from reliability.inputs.marginals import truncated
from reliability.inputs.streams import inner_normals, sample_seeds, standard_normals


def _normal_correlation(first, second, pearson):
    return RandomInputs({"a": first, "b": second}, pearson={("a", "b"): pearson}).correlation[0, 1]


@pytest.mark.parametrize("pearson", [-0.3, 0, 0.5, 0.999, 0.999999])
def test_nataf_matches_the_closed_forms(pearson):
    normal, lognormal = ot.Normal(1e9, 2), ot.LogNormal(1, 0.8)
    expected = math.log1p(pearson * math.expm1(0.64)) / 0.64
    assert _normal_correlation(lognormal, lognormal, pearson) == pytest.approx(expected, abs=1e-10)
    assert _normal_correlation(normal, normal, pearson) == pytest.approx(pearson, abs=1e-10)
    assert _normal_correlation(ot.Uniform(), ot.Uniform(), pearson) == pytest.approx(
        2 * math.sin(math.pi * pearson / 6), abs=1e-10
    )


def test_samples_have_the_correlations_asked_for():
    inputs = RandomInputs(
        {"a": ot.Gumbel(), "b": truncated(ot.Normal(), 0)[0], "c": ot.Triangular(0, 1, 5)},
        pearson={("a", "b"): -0.6},
        spearman={("c", "b"): 0.5},
    )
    a, b, c = inputs.from_normal(standard_normals(1, inputs.names, 0, 100_000)).values()
    assert np.corrcoef(a, b)[0, 1] == pytest.approx(-0.6, abs=0.006)
    assert stats.spearmanr(b, c).statistic == pytest.approx(0.5, abs=0.008)


def test_an_unattainable_correlation_is_refused_with_its_range():
    # Two exponential variables cannot go below 1 - π²/6.
    with pytest.raises(ValueError, match=r"a and b cannot be attained.*-0\.6449 and 1\.0000"):
        _normal_correlation(ot.Exponential(), ot.Exponential(3), -0.7)
    with pytest.raises(ValueError, match="b has too heavy a tail"):
        _normal_correlation(ot.Normal(), ot.GeneralizedPareto(1, 0.5, 0), 0.1)


def test_contradictory_correlations_are_named():
    pairs = {("a", "b"): 0.9, ("b", "c"): 0.9}
    with pytest.raises(ValueError, match="among a, b, c contradict"):
        RandomInputs(dict.fromkeys("abcd", ot.Normal()), spearman=pairs)


@pytest.mark.parametrize("pairs", [{("a", "z"): 0.1}, {("a", "a"): 0.1}, {("a", "b"): 1.2}])
def test_meaningless_correlations_are_refused(pairs):
    with pytest.raises(ValueError, match="correlat"):
        RandomInputs(dict.fromkeys("ab", ot.Normal()), spearman=pairs)


def test_a_stream_depends_only_on_seed_name_and_number():
    whole = standard_normals(0, ["a", "b"], 0, 100)
    assert (standard_normals(0, ["b"], 37, 10)[:, 0] == whole[37:47, 1]).all()
    assert (sample_seeds(0, 37, 10) == sample_seeds(0, 0, 100)[37:47]).all()
    assert not np.isin(standard_normals(1, ["a", "b"], 0, 100), whole).any()


def test_streams_are_normal_and_independent():
    seeds = sample_seeds(0, 0, 20_000)
    columns = np.hstack(
        [
            standard_normals(0, ["a", "b"], 0, len(seeds)),
            standard_normals(1, ["a"], 0, len(seeds)),
            inner_normals(seeds, "height", 3),
            inner_normals(seeds, "tide", 3),
        ]
    )
    assert min(stats.kstest(column, "norm").pvalue for column in columns.T) > 1e-3
    assert np.abs(np.corrcoef(columns.T) - np.eye(9)).max() < 4 / math.sqrt(len(seeds))
