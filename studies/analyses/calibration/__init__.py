"""The `calibration` analysis."""

from studies.analyses.calibration.analysis import Calibration

ANALYSIS = Calibration
