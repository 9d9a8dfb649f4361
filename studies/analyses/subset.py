"""The `subset` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers
from reliability.failure.subset_simulation import SAMPLES, subset
from studies.expression.systems import with_systems
from studies.report.blocks import Block
from studies.report.rare_events import subset_blocks
from studies.schema.failure import FailureAnalysis, Samples
from studies.study import Study


class Subset(FailureAnalysis):
    """Subset simulation: Markov chains that approach failure level by level."""

    kind: Literal["subset"]
    samples: Samples | None = None
    """On each level; 10,000 if absent."""

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        return subset(
            with_systems(study),
            self.samples or SAMPLES,
            target_cov=self.target_cov,
            seed=self.seed,
            workers=workers,
        )

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return subset_blocks(result)


ANALYSIS = Subset
