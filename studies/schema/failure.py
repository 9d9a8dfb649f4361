"""What the analyses of a probability of failure share."""

import math
from collections.abc import Callable, Iterator
from typing import Annotated, ClassVar

import xarray as xr
from pydantic import Field

from reliability import Workers
from reliability.failure.design_points import SearchSettings
from reliability.failure.estimate import LEAST_SAMPLES
from reliability.failure.limit_state import CHANCE_INSIDE, NO_INPUTS, NO_LIMITS, has_gradients
from reliability.failure.systems import cut_sets
from reliability.layout import add_warnings
from studies.expression.systems import with_systems
from studies.report.blocks import Block
from studies.report.design_points import design_point_blocks
from studies.report.methods import failure_explanation
from studies.results.weak_zones import add_weak_zones
from studies.schema.periods import ReferencePeriods
from studies.schema.table import Count, Number
from studies.study import MOST_SAMPLES, Study

Samples = Annotated[Count, Field(ge=LEAST_SAMPLES, le=MOST_SAMPLES)]


class FailureAnalysis(ReferencePeriods):
    """An analysis of each limit's probability of failure."""

    smooth: ClassVar[bool] = False
    """Whether the margin must be a function of the random inputs alone."""
    takes_fields: ClassVar[bool] = True
    """Whether the modes of random fields may be among those."""
    most_inputs: ClassVar[float] = math.inf

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        """Return the result over the study's own period."""
        raise NotImplementedError

    def run(self, study: Study, workers: Workers) -> xr.DataTree:
        result = self.with_periods(self.estimate(study, workers))
        add_weak_zones(result, study)
        add_warnings(result, self.unused_warnings())
        return result

    @staticmethod
    def explanation(result: xr.DataTree) -> list[str]:
        return failure_explanation(result)

    def problems(self, study: Study) -> Iterator[str]:
        yield from super().problems(study)
        if not study.frame.limits:
            yield (
                f'limits: {NO_LIMITS}: under [limits], a line such as failure = "g < 0". For '
                'expected values, use kind = "monte-carlo" with sampling = "importance"'
            )
        fits = self.takes_fields and has_gradients(study.problem)
        if study.problem.seeded and self.smooth and not fits:
            yield f"analysis.kind: {self.kind} cannot run: {CHANCE_INSIDE}"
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

    starts: Annotated[Count, Field(ge=1, le=100)] = SearchSettings.starts
    """How many searches for a design point. The first starts with every input at its median, and
    the others from the most promising of some trial points."""
    iterations: Annotated[Count, Field(ge=1, le=10_000)] = SearchSettings.iterations
    """The most iterations of one search for a design point."""
    step: Annotated[Number, Field(ge=1e-6, le=0.5)] = SearchSettings.step
    """The step for the margin's gradient, in standard deviations. Raise it for a noisy model."""

    def searched(
        self, method: Callable[..., xr.DataTree], study: Study, workers: Workers
    ) -> xr.DataTree:
        """Return the result of `form` or `sorm` with these settings."""
        settings = self.model_dump(include={"starts", "iterations", "step", "seed"})
        return method(with_systems(study), **settings, workers=workers)

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return design_point_blocks(result)

    def problems(self, study: Study) -> Iterator[str]:
        yield from super().problems(study)
        if why := study.model.roughness():
            last = "auto" if study.problem.seeded else "surrogate"
            yield (
                f"analysis.kind: {self.kind} needs gradients, and {why}; use monte-carlo, subset "
                f"or {last}"
            )
        for name, limit in with_systems(study).limits.items():
            try:
                cut_sets(limit)
            except ValueError as error:
                yield f"limits.{name}: {error}"
