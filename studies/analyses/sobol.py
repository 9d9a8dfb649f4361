"""The `sobol` analysis."""

from typing import ClassVar, Literal

import xarray as xr

from reliability import Workers
from reliability.sampling.schemes import Scheme
from reliability.sensitivity.sobol import FEWEST_SAMPLES, SAMPLES, sobol
from studies.report.blocks import Block
from studies.report.sensitivity import sobol_blocks, sobol_explanation
from studies.schema.sensitivity import Sensitivity
from studies.study import Study


class Sobol(Sensitivity):
    """Each input's share of the variance, in `samples` (8,192) × (inputs + 2) evaluations."""

    fewest: ClassVar[int] = FEWEST_SAMPLES
    usual: ClassVar[int] = SAMPLES

    kind: Literal["sobol"]
    sampling: Scheme = "sobol"
    """How the samples are drawn. The intervals are valid for each way."""

    def ranked(self, study: Study, samples: int, workers: Workers) -> xr.DataTree:
        return sobol(
            study.problem, samples, seed=self.seed, sampling=self.sampling, workers=workers
        )

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return sobol_blocks(result)

    @staticmethod
    def explanation(result: xr.DataTree) -> list[str]:
        return sobol_explanation(result)


ANALYSIS = Sobol
