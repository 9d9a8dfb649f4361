"""The `deterministic` analysis."""

from typing import Literal

import xarray as xr

from reliability import Workers
from reliability.deterministic import deterministic
from studies.schema.analysis import Analysis
from studies.study import Study


class Deterministic(Analysis):
    """One evaluation, with every input at its mean."""

    kind: Literal["deterministic"]

    def run(self, study: Study, workers: Workers) -> xr.DataTree:
        return deterministic(study.problem, seed=self.seed)


ANALYSIS = Deterministic
