"""The `form` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers
from reliability.failure.first_order import form
from studies.schema.failure import DesignPointAnalysis
from studies.study import Study


class Form(DesignPointAnalysis):
    """The first-order reliability method: the design point, influence factors and β."""

    kind: Literal["form"]

    def estimate(self, study: Study, workers: Workers) -> xr.DataTree:
        return self.searched(form, study, workers)


ANALYSIS = Form
