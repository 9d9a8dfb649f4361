"""Spearman's correlation of each output with each input: a sensitivity that costs no evaluation."""

import numpy as np
import xarray as xr

from reliability.arrays import Floats, Values

MOST_RANKED = 50_000
"""Enough to fix a correlation to about 0.01."""
_MOST_VALUES = 2_000_000
_LEAST_RANKED = 5


def rank_correlations(inputs: Values, outputs: Values) -> xr.Dataset:
    """Return the correlations over the first samples, with their 95 % intervals.

    The interval is Fisher's, with the variance of Bonett and Wright. An output that does not vary
    has no correlation, and one that is NaN in some samples is ranked over the others.
    """
    if not inputs:
        return xr.Dataset()
    most = min(MOST_RANKED, _MOST_VALUES // (len(inputs) + len(outputs)))
    columns = np.array([each[:most] for each in inputs.values()])
    all_ranks = np.array([_unit_ranks(each) for each in columns])
    correlation, counts = np.full((len(outputs), len(inputs)), np.nan), np.zeros(len(outputs), int)
    for row, output in enumerate(outputs.values()):
        known = ~np.isnan(output[:most])
        counts[row] = known.sum()
        if counts[row] >= _LEAST_RANKED:
            ranks = all_ranks if known.all() else np.array([*map(_unit_ranks, columns[:, known])])
            correlation[row] = np.clip((ranks * _unit_ranks(output[:most][known])).sum(1), -1, 1)
    with np.errstate(all="ignore"):
        reach = 1.96 * np.sqrt((1 + correlation**2 / 2) / (counts[:, None] - 3))
        low, high = (np.tanh(np.arctanh(correlation) + side * reach) for side in (-1, 1))
    dims, name = ("output", "input"), "Spearman's rank correlation"
    return xr.Dataset(
        {
            "rank_correlation": (dims, correlation, {"long_name": name}),
            "rank_correlation_low": (dims, low),
            "rank_correlation_high": (dims, high),
            "ranked_samples": ("output", counts, {"long_name": "samples that were ranked"}),
        },
        coords={"output": list(outputs), "input": np.array(list(inputs), dtype=str)},
    )


def _unit_ranks(values: Floats) -> Floats:
    """Return the ranks, ties sharing theirs, centred and scaled to a length of one."""
    _, group, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2 - len(values) / 2)[group]
    with np.errstate(invalid="ignore"):
        return ranks / np.sqrt(np.square(ranks).sum())
