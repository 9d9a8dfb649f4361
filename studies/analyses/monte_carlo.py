"""The `monte-carlo` analysis."""

import importlib
from typing import Annotated, Any, Literal

import xarray as xr
from pydantic import Field

from reliability import Workers, monte_carlo
from reliability.sampling.schemes import Scheme
from studies.report.blocks import Block
from studies.report.sampling import sampling_blocks
from studies.schema.analysis import Analysis
from studies.schema.table import Count
from studies.study import Study

SAMPLES = 10_000
_BATCHES_FOR_A_TARGET = 1000
_MOST_KEPT = 10**8


class MonteCarlo(Analysis):
    """Means, distributions and probabilities by sampling."""

    kind: Literal["monte-carlo"]
    sampling: Scheme = "random"
    """How the samples are drawn. The errors are valid for each way."""
    keep: Annotated[Count, Field(ge=1, le=_MOST_KEPT)] | None = None
    """How many samples to store: by default a million, or as many as make ten million values."""

    def model_post_init(self, context: Any) -> None:
        if self.sampling == "sobol":  # Slow, and no part of the analysis's time.
            importlib.import_module("scipy.stats")

    def run(self, study: Study, workers: Workers) -> xr.DataTree:
        most = _BATCHES_FOR_A_TARGET * study.problem.batch_size if self.target_cov else 0
        return monte_carlo(
            study.problem,
            self.samples or max(SAMPLES, most),
            seed=self.seed,
            sampling=self.sampling,
            target_cov=self.target_cov,
            keep=self.keep,
            workers=workers,
        )

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return sampling_blocks(result)


ANALYSIS = MonteCarlo
