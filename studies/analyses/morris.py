"""The `morris` analysis."""

from typing import Annotated, ClassVar, Literal

import xarray as xr
from pydantic import Field

from reliability import Workers
from reliability.sensitivity.morris import FEWEST_SAMPLES, LEVELS, SAMPLES, morris
from studies.report.blocks import Block
from studies.report.sensitivity import morris_blocks, morris_explanation
from studies.schema.sensitivity import Sensitivity
from studies.schema.table import Count
from studies.study import Study


class Morris(Sensitivity):
    """A cheap ranking of the inputs, in `samples` (50) × (inputs + 1) evaluations."""

    fewest: ClassVar[int] = FEWEST_SAMPLES
    usual: ClassVar[int] = SAMPLES

    kind: Literal["morris"]
    levels: Annotated[Count, Field(ge=2, le=1000, multiple_of=2)] = LEVELS
    """How many equally likely values each input takes. More reach farther into the tails."""

    def ranked(self, study: Study, samples: int, workers: Workers) -> xr.DataTree:
        return morris(study.problem, samples, levels=self.levels, seed=self.seed, workers=workers)

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return morris_blocks(result)

    @staticmethod
    def explanation(result: xr.DataTree) -> list[str]:
        return morris_explanation(result)


ANALYSIS = Morris
