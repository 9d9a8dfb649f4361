"""Probability over any function of a batch of samples. Every analysis returns an xarray tree."""

from reliability.decisions.back_analysis import back_analysis
from reliability.decisions.calibration import calibration
from reliability.decisions.design import design
from reliability.decisions.least_cost import least_cost
from reliability.decisions.observations import Case
from reliability.decisions.situation import Situation
from reliability.decisions.target import Target
from reliability.failure.active_learning import surrogate
from reliability.failure.automatic import auto
from reliability.failure.first_order import form
from reliability.failure.importance_sampling import importance
from reliability.failure.periods import convert_beta
from reliability.failure.second_order import sorm
from reliability.failure.subset_simulation import subset
from reliability.failure.systems import parallel, series
from reliability.inputs.joint import RandomInputs
from reliability.problem import Problem, Response
from reliability.sampling.monte_carlo import monte_carlo
from reliability.sensitivity.morris import morris
from reliability.sensitivity.sobol import sobol
from reliability.workers import Workers

__all__ = [
    "Case",
    "Problem",
    "RandomInputs",
    "Response",
    "Situation",
    "Target",
    "Workers",
    "auto",
    "back_analysis",
    "calibration",
    "convert_beta",
    "design",
    "form",
    "importance",
    "least_cost",
    "monte_carlo",
    "morris",
    "parallel",
    "series",
    "sobol",
    "sorm",
    "subset",
    "surrogate",
]
