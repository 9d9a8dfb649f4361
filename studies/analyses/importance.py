"""The `importance` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers
from reliability.failure.importance_sampling import importance
from studies.report.blocks import Block
from studies.report.rare_events import importance_blocks
from studies.schema.failure import FailureAnalysis, Samples
from studies.study import Study


class Importance(FailureAnalysis):
    """Importance sampling around each limit's design points and regions of failure."""

    kind: Literal["importance"]
    samples: Samples | None = None
    """For each limit; 10,000 if absent. With `target_cov`, the most; a million if absent."""

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        return importance(
            study.problem, self.samples, target_cov=self.target_cov, seed=self.seed, workers=workers
        )

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return importance_blocks(result)


ANALYSIS = Importance
