"""The second-order reliability method: each limit replaced by a paraboloid."""

import contextlib
import math

import numpy as np
import openturns as ot
import xarray as xr
from scipy.special import ndtr, ndtri

from reliability.arrays import Floats
from reliability.failure.descent import DesignPoint
from reliability.failure.design_points import SearchSettings
from reliability.failure.first_order import NEGLIGIBLE, Surface
from reliability.failure.limit_state import Finding, Ledger, LimitState, described
from reliability.failure.systems import Planes, intersection_probability, union_probability
from reliability.problem import Problem
from reliability.workers import Workers

MOST_INPUTS = 200
"""The curvatures cost about as many evaluations as the square of this."""
_FORMULAS = ("Tvedt", "Hohenbichler", "Breitung")


def sorm(
    problem: Problem,
    *,
    starts: int = SearchSettings.starts,
    iterations: int = SearchSettings.iterations,
    step: float = SearchSettings.step,
    seed: int = 0,
    workers: Workers | None = None,
) -> xr.DataTree:
    """Correct `form`, whose parameters it takes, for the curvatures at each design point.

    pf is Tvedt's; where that formula does not hold, Hohenbichler's and then Breitung's. It covers
    all of the design points found.
    """
    ledger = Ledger.opened(problem, workers, smooth=True)
    if (count := len(problem.inputs.names)) > MOST_INPUTS:
        raise ValueError(f"SORM takes at most {MOST_INPUTS} random inputs; found {count}")
    settings = SearchSettings(starts, iterations, step, seed)
    surfaces = {name: Surface.searched(ledger.state(name), settings) for name in problem.limits}
    return ledger.result({name: _curved(each, 10 * step) for name, each in surfaces.items()})


def _curved(surface: Surface, step: float) -> Finding:
    planes = [point.planes for point in surface.points]
    fits = [_paraboloid(survey.state, point, step) for survey, point in surface.owned]
    estimates = [each for _, each in fits]
    regions = _moved(planes, [next(iter(each.values()), None) for each in estimates])
    finding = surface.finding(regions, whole=True)
    finding.row |= {f"pf_{name.lower()}": math.nan for name in ("form", *_FORMULAS)}
    if math.isnan(finding.row["pf"]):
        return finding
    single = np.array([intersection_probability([region]) for region in regions])
    finding.row["pf_form"] = union_probability(planes)
    for name in estimates[single.argmax()]:
        moved = _moved(planes, [each.get(name) for each in estimates])
        finding.row[f"pf_{name.lower()}"] = union_probability(moved)
    if not all(estimates[index] for index in np.flatnonzero(single >= NEGLIGIBLE * single.max())):
        finding.warnings.append(
            "no second-order formula holds at a design point (the limit has a corner or a jump "
            "there, or curves too sharply), so its first-order probability is used; use auto"
        )
    finding.tables["curvature"] = described("axis", fits[single.argmax()][0], "principal curvature")
    return finding


def _moved(planes: list[Planes], probabilities: list[float | None]) -> list[Planes]:
    """Return the planes moved to where they cut off these probabilities, so that they can join."""
    return [
        plane if pf is None else Planes(plane.directions, np.array([-ndtri(pf)]))
        for plane, pf in zip(planes, probabilities, strict=True)
    ]


def _paraboloid(
    state: LimitState, point: DesignPoint, step: float
) -> tuple[Floats, dict[str, float]]:
    """Return the principal curvatures, and pf by each of OpenTURNS's formulas that holds."""
    if point.abrupt or not point.converged or len(state.parts) > 1:
        return np.empty(0), {}
    beta, size = float(point.planes.betas[0]), state.dimension
    if size == 1 or ndtr(-abs(beta)) < 1e-250:
        return np.empty(0), dict.fromkeys(_FORMULAS, float(ndtr(-beta)))
    slope, hessian = _derivatives(state, point, min(step, 0.5))
    if not (slope > 0 and np.isfinite(hessian).all()):
        return np.empty(0), {}
    centre = point.direction * (beta or 1e-12)
    gradient, tensor = ot.Matrix(-point.direction[None]), (hessian / slope).ravel()
    margin = ot.QuadraticFunction(centre, [0.0], gradient, ot.SymmetricTensor(size, 1, tensor))
    vector = ot.CompositeRandomVector(margin, ot.RandomVector(ot.Normal(size)))
    result = ot.SORMResult(centre, ot.ThresholdEvent(vector, ot.Less(), 0.0), beta < 0)
    estimates = {}
    for name in _FORMULAS:
        with contextlib.suppress(RuntimeError, TypeError):
            estimates[name] = getattr(result, f"getEventProbability{name}")()
    tangents = np.linalg.svd(point.direction[None])[2][1:]
    curvatures = np.linalg.eigvalsh(tangents @ hessian @ tangents.T / slope)
    return curvatures, {name: pf for name, pf in estimates.items() if 0 < pf < 1}


def _derivatives(state: LimitState, point: DesignPoint, step: float) -> tuple[float, Floats]:
    """Return the margin's slope and its Hessian, by central differences in one batch."""
    size = state.dimension
    axes, (rows, columns) = np.eye(size), np.triu_indices(size, 1)
    offsets = step * np.vstack([point.direction, axes, axes[rows] + axes[columns]])
    margin = state.margin(point.normal + np.vstack([np.zeros(size), offsets, -offsets]))
    ahead, behind = np.split(margin[1:], 2)
    with np.errstate(invalid="ignore"):
        second = (ahead + behind - 2 * margin[0])[1:] / step**2
        hessian = np.diag(second[:size])
        mixed = (second[size:] - second[rows] - second[columns]) / 2
        hessian[rows, columns] = hessian[columns, rows] = mixed
        return float(behind[0] - ahead[0]) / (2 * step), hessian
