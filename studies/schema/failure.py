"""What the analyses of a probability of failure share."""

import math
from collections.abc import Iterator
from typing import Annotated, ClassVar

import xarray as xr
from pydantic import Field

from reliability import Workers
from reliability.failure.design_points import SearchSettings
from reliability.failure.limit_state import CHANCE_INSIDE, NO_INPUTS, NO_LIMITS
from reliability.failure.systems import cut_sets
from reliability.layout import add_warnings
from studies.expression.systems import with_systems
from studies.schema.periods import ReferencePeriods
from studies.schema.table import Count, Number
from studies.study import Study


class FailureAnalysis(ReferencePeriods):
    """An analysis of each limit's probability of failure."""

    smooth: ClassVar[bool] = False
    """Whether the margin must be a function of the random inputs alone."""
    unused: ClassVar[tuple[str, ...]] = ()
    """The common keys that mean nothing to it."""
    most_inputs: ClassVar[float] = math.inf

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        """Return the result over the study's own period."""
        raise NotImplementedError

    def run(self, study: Study, workers: Workers) -> xr.DataTree:
        result = self.with_periods(self.estimate(study, workers))
        given = [key for key in self.unused if getattr(self, key) is not None]
        add_warnings(result, (f"analysis.{k} is not used by a {self.kind} analysis" for k in given))
        return result

    def problems(self, study: Study) -> Iterator[str]:
        if not study.frame.limits:
            yield f'limits: {NO_LIMITS}: under [limits], a line such as failure = "g < 0"'
        if study.problem.seeded and self.smooth:
            yield f"analysis.kind: {self.kind} cannot run: {CHANCE_INSIDE}"
        elif self.kind in ("form", "sorm") and (why := study.model.roughness()):
            yield (
                f"analysis.kind: {self.kind} needs gradients, and {why}; use monte-carlo, subset "
                "or surrogate"
            )
        elif not study.problem.seeded and not study.joint.names:
            yield f"analysis.kind: {NO_INPUTS}; give a quantity a distribution with a spread"
        elif (count := len(study.joint.names)) > self.most_inputs:
            yield (
                f"analysis.kind: {self.kind} takes at most {self.most_inputs} random inputs; found "
                f"{count}; use auto"
            )


class DesignPointAnalysis(FailureAnalysis):
    """An analysis that searches for design points."""

    smooth = True
    unused = ("samples", "target_cov")

    starts: Annotated[Count, Field(ge=1, le=100)] = SearchSettings.starts
    """How many searches: from the medians, then from the most promising of some probes."""
    iterations: Annotated[Count, Field(ge=1, le=10_000)] = SearchSettings.iterations
    """The most iterations of one search."""
    step: Annotated[Number, Field(ge=1e-6, le=0.5)] = SearchSettings.step
    """Of the finite differences, in standard deviations. Raise it for a noisy model."""

    def problems(self, study: Study) -> Iterator[str]:
        yield from super().problems(study)
        for name, limit in with_systems(study).limits.items():
            try:
                cut_sets(limit)
            except ValueError as error:
                yield f"limits.{name}: {error}"
