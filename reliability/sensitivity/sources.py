"""The independent sources of a problem's chance, among which its variance can be shared out."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.sparse.csgraph import connected_components

from reliability.problem import Problem
from reliability.variables import described

INNER = "inner chance"
"""What a seeded model draws by itself: storms and waves, a random field, a record."""
NO_VALUE = "no value"
"""The row that ranks the causes of samples which could not be evaluated."""


class Source(NamedTuple):
    """One input, a group of correlated ones, or (with none) the chance inside the model."""

    label: str
    inputs: tuple[str, ...]


def sources_of(problem: Problem) -> list[Source]:
    """Return the sources. Raises ValueError if there is nothing to tell apart."""
    names, sources = np.array(problem.inputs.names), []
    count, groups = connected_components(problem.inputs.correlation != 0) if len(names) else (0, 0)
    for group in range(count):
        members = tuple(names[groups == group].tolist())
        sources.append(Source(" + ".join(members), members))
    if problem.seeded:
        sources.append(Source(INNER, ()))
    if not sources:
        raise ValueError("no input is random, so there is nothing to rank")
    if len(sources) == 1 and len(names) > 1:
        raise ValueError(
            f"all the random inputs ({', '.join(names[:10])}) are correlated with each other, so "
            "none has a share of its own; use the rank correlations of monte-carlo, or write the "
            "inputs as expressions of independent variables"
        )
    return sources


def source_labels(sources: list[Source]) -> dict[str, xr.Variable]:
    """Return the coordinate `input`."""
    labels = [source.label for source in sources]
    return {"input": described("input", labels, "", "random input, or group of correlated ones")}


def grouping_warnings(sources: list[Source]) -> list[str]:
    """Return a warning for each group of correlated inputs."""
    return [
        f"{', '.join(each.inputs)} are correlated, so they are ranked together as one input"
        for each in sources
        if len(each.inputs) > 1
    ]
