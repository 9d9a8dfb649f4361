"""The `sorm` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers
from reliability.failure.second_order import MOST_INPUTS, sorm
from studies.expression.systems import with_systems
from studies.report.blocks import Block
from studies.report.design_points import design_point_blocks
from studies.schema.failure import DesignPointAnalysis
from studies.study import Study


class Sorm(DesignPointAnalysis):
    """FORM, corrected for the curvatures of each limit at its design point."""

    most_inputs = MOST_INPUTS

    kind: Literal["sorm"]

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        settings = self.model_dump(include={"starts", "iterations", "step", "seed"})
        return sorm(with_systems(study), **settings, workers=workers)

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return design_point_blocks(result)


ANALYSIS = Sorm
