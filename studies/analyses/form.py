"""The `form` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers
from reliability.failure.first_order import form
from studies.expression.systems import with_systems
from studies.report.blocks import Block
from studies.report.design_points import design_point_blocks
from studies.schema.failure import DesignPointAnalysis
from studies.study import Study


class Form(DesignPointAnalysis):
    """The first-order reliability method: the design point, influence factors and β."""

    kind: Literal["form"]

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        settings = self.model_dump(include={"starts", "iterations", "step", "seed"})
        return form(with_systems(study), **settings, workers=workers)

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return design_point_blocks(result)


ANALYSIS = Form
