"""The `monte-carlo` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers, monte_carlo
from studies.report.blocks import Block
from studies.report.sampling import sampling_plots
from studies.schema.analysis import Analysis
from studies.study import Study

SAMPLES = 10_000


class MonteCarlo(Analysis):
    """Means, distributions and probabilities by sampling."""

    kind: Literal["monte-carlo"]

    def run(self, study: Study, workers: Workers) -> xr.DataTree:
        return monte_carlo(study.problem, self.samples or SAMPLES, seed=self.seed, workers=workers)

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return sampling_plots(result)


ANALYSIS = MonteCarlo
