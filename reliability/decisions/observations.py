"""Observed cases, and what the model predicts for them at a trial value."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import xarray as xr

from reliability.arrays import Floats
from reliability.decisions.readings import Z95, mean_in
from reliability.decisions.trials import Assess, Trials

_DRAWS = 20_000
"""How many times the observations are simulated from the samples."""


@dataclass(frozen=True)
class Case:
    """Something that happened, and the model of it."""

    assess: Assess
    """Runs Monte Carlo (or one deterministic evaluation) at a trial value, with one seed."""
    observed: Mapping[str, float | Sequence[float]]
    """By output. A list holds independent repetitions of the case."""
    error: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    """The standard deviation of the measurement, by output, in the output's unit."""

    def __post_init__(self) -> None:
        if not self.observed:
            raise ValueError("observed must hold one or more outputs")
        for output, values in self.observed.items():
            if not np.size(values) or not np.isfinite(values).all():
                raise ValueError(f"the observed {output} must be finite numbers; found {values}")
        for output, sd in self.error.items():
            if output not in self.observed:
                raise ValueError(f"error names '{output}', which is not observed")
            if not 0 <= sd < np.inf:
                raise ValueError(f"the error of {output} must be at least 0; found {sd}")


class _Prediction(NamedTuple):
    mean: float
    se: float
    variance: float
    samples: Floats


class Row(NamedTuple):
    """One observed number."""

    case: str
    output: str
    repetition: int
    observed: float
    error: float


class Observations:
    """Every observed number of every case, in one order."""

    def __init__(self, cases: Mapping[str, Case], seed: int) -> None:
        self.rows = [
            Row(name, output, repetition, float(value), case.error.get(output, 0.0))
            for name, case in cases.items()
            for output, values in case.observed.items()
            for repetition, value in enumerate(np.atleast_1d(values))
        ]
        self.trials = {
            name: Trials(case.assess, functools.partial(_predictions, list(case.observed)))
            for name, case in cases.items()
        }
        self.observed = np.array([row.observed for row in self.rows])
        self._seed = seed

    @property
    def values(self) -> list[float]:
        """Those tried so far, in rising order."""
        return next(iter(self.trials.values())).values

    def means(self, value: float) -> Floats:
        """Return the expectation of each observation."""
        return np.array([each.mean for each in self._predicted(value)])

    def variances(self, value: float) -> Floats:
        """Return the variance of each observation, by the model and by the measurement."""
        pairs = zip(self._predicted(value), self.rows, strict=True)
        return np.array([each.variance + row.error**2 for each, row in pairs])

    def sampling_errors(self, value: float) -> Floats:
        """Return the standard error of each expectation."""
        return np.array([each.se for each in self._predicted(value)])

    def simulated(self, value: float) -> Floats:
        """Return draws of the observations, a row each. The outputs of one event stay together."""
        drawn = np.empty((len(self.rows), _DRAWS))
        for at, (row, each) in enumerate(zip(self.rows, self._predicted(value), strict=True)):
            event = [self._seed, list(self.trials).index(row.case), row.repetition + 1]
            order = np.random.default_rng(event).permutation(len(each.samples))
            noise = np.random.default_rng([*event, at + 1]).standard_normal(_DRAWS)
            drawn[at] = each.samples[np.resize(order, _DRAWS)] + row.error * noise
        return drawn

    def resolution(self, value: float) -> float:
        """Return the smallest step in a probability that the samples can show."""
        counts = [len(each.samples) for each in self._predicted(value) if each.variance > 0]
        return 1 / min([_DRAWS, *counts])

    def _predicted(self, value: float) -> list[_Prediction]:
        return [self.trials[row.case](value)[row.output] for row in self.rows]


def _predictions(outputs: list[str], result: xr.DataTree) -> dict[str, _Prediction]:
    found = {}
    for name in outputs:
        mean, samples = mean_in(result, name), result["outputs"].dataset[name].values
        finite = samples[np.isfinite(samples)]
        variance = float(np.var(finite - finite[0])) if len(finite) else np.nan
        found[name] = _Prediction(mean.value, mean.reach / Z95, variance, samples[:_DRAWS].copy())
    return found
