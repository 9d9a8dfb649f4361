"""The `sorm` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers
from reliability.failure.second_order import MOST_INPUTS, sorm
from studies.schema.failure import DesignPointAnalysis
from studies.study import Study


class Sorm(DesignPointAnalysis):
    """FORM, corrected for the curvatures of each limit at its design point."""

    most_inputs = MOST_INPUTS

    kind: Literal["sorm"]

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        return self.searched(sorm, study, workers)


ANALYSIS = Sorm
