"""The `importance` analysis."""

from typing import Annotated, Literal

import xarray as xr
from pydantic import Field

from reliability import Workers
from reliability.failure.estimate import LEAST_SAMPLES
from reliability.failure.importance_sampling import importance
from studies.report.blocks import Block
from studies.report.rare_events import importance_blocks
from studies.schema.analysis import MOST_SAMPLES
from studies.schema.failure import FailureAnalysis
from studies.schema.table import Count
from studies.study import Study


class Importance(FailureAnalysis):
    """Importance sampling around each limit's design points and regions of failure."""

    kind: Literal["importance"]
    samples: Annotated[Count, Field(ge=LEAST_SAMPLES, le=MOST_SAMPLES)] | None = None
    """For each limit; 10,000 if absent. With `target_cov`, the most; a million if absent."""

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        return importance(
            study.problem, self.samples, target_cov=self.target_cov, seed=self.seed, workers=workers
        )

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return importance_blocks(result)


ANALYSIS = Importance
