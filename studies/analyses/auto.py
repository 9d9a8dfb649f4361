"""The `auto` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers
from reliability.failure.automatic import TARGET_COV, auto
from studies.expression.systems import with_systems
from studies.report.blocks import Block
from studies.report.rare_events import auto_blocks
from studies.schema.failure import FailureAnalysis, Samples
from studies.study import Study


class Auto(FailureAnalysis):
    """Chooses a method for each limit, checks it against others, and meets `target_cov` (0.05)."""

    kind: Literal["auto"]
    samples: Samples | None = None
    """About the most evaluations for a limit; if absent, 30,000 to two million, by their cost."""

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        return auto(
            with_systems(study),
            self.samples,
            target_cov=self.target_cov or TARGET_COV,
            seed=self.seed,
            workers=workers,
        )

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return auto_blocks(result)


ANALYSIS = Auto
