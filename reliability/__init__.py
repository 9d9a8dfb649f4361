"""Probability over any function of a batch of samples. Every analysis returns an xarray tree."""

from reliability.inputs.joint import RandomInputs
from reliability.problem import Problem, Response
from reliability.sampling.monte_carlo import monte_carlo
from reliability.workers import Workers

__all__ = [
    "Problem",
    "RandomInputs",
    "Response",
    "Workers",
    "monte_carlo",
]
