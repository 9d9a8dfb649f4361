"""The second-order reliability method: each limit replaced by a paraboloid."""

import contextlib
import math
from typing import NamedTuple

import numpy as np
import openturns as ot
import xarray as xr
from scipy.special import ndtr, ndtri

from reliability.arrays import Floats
from reliability.failure.descent import DesignPoint
from reliability.failure.design_points import SearchSettings
from reliability.failure.findings import Finding
from reliability.failure.first_order import NEGLIGIBLE, Surface
from reliability.failure.limit_state import Ledger, LimitState, generator_for
from reliability.failure.remainder import Remainder
from reliability.failure.systems import Planes, intersection_probability, union_probability
from reliability.problem import Problem
from reliability.variables import described
from reliability.workers import Workers

MOST_INPUTS = 200
"""The curvatures cost about as many evaluations as the square of this."""
_MOST_CURVED, _MOST_JOINED = 50, 16
"""Among the modes of fields: the curvatures that enter the formulas one by one, and the directions
between which the mixed derivatives are measured."""
_FORMULAS = ("Tvedt", "Hohenbichler", "Breitung")
_NO_FORMULA = (
    "no second-order formula holds at a design point (the limit has a corner there, as a parallel "
    "system does, or jumps, or curves too sharply), so its first-order probability is used; check "
    "it with auto"
)
_UNSTEADY = (
    "its curvatures depend on the step over which they are measured, so it is noisy or no "
    "paraboloid; raise step, or use auto"
)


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
    return ledger.result({name: _curved(each, step) for name, each in surfaces.items()})


class _Paraboloid(NamedTuple):
    curvatures: Floats
    estimates: dict[str, float]
    """pf by each formula that holds, the best first."""
    steady: bool = True
    """Whether pf is much the same when the curvatures are measured over a longer step."""


def _curved(surface: Surface, step: float) -> Finding:
    planes = [point.planes for point in surface.points]
    fits = [_paraboloid(survey.state, point, step) for survey, point in surface.owned]
    estimates = [*map(_with_detail, fits, surface.remainders)]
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
    weighty = [fits[index] for index in np.flatnonzero(single >= NEGLIGIBLE * single.max())]
    if not all(fit.estimates for fit in weighty):
        finding.warnings.append(_NO_FORMULA)
    if not all(fit.steady for fit in weighty):
        finding.doubt(_UNSTEADY)
    curvatures = fits[single.argmax()].curvatures
    finding.tables["curvature"] = described("axis", curvatures, "", "principal curvature")
    return finding


def _with_detail(fit: _Paraboloid, remainder: Remainder) -> dict[str, float]:
    """Return a paraboloid's estimates, with the fields' detail as a further normal variable."""
    spread, shift = float(remainder.spread[0]), float(remainder.shift[0])
    if not (spread or shift) or not math.isfinite(spread + shift):
        return fit.estimates
    return {
        name: float(ndtr((ndtri(pf) - shift) / math.hypot(1, spread)))
        for name, pf in fit.estimates.items()
    }


def _moved(planes: list[Planes], probabilities: list[float | None]) -> list[Planes]:
    """Return the planes moved to where they cut off these probabilities, so that they can join."""
    return [
        plane if pf is None else Planes(plane.directions, np.array([-ndtri(pf)]))
        for plane, pf in zip(planes, probabilities, strict=True)
    ]


def _paraboloid(state: LimitState, point: DesignPoint, step: float) -> _Paraboloid:
    """Measure the principal curvatures, and again over a longer step to see if they hold."""
    if point.abrupt or not point.converged or len(state.parts) > 1:
        return _Paraboloid(np.empty(0), {})
    beta = float(point.planes.betas[0])
    if state.dimension == 1 or ndtr(-abs(beta)) < 1e-250:
        return _Paraboloid(np.empty(0), dict.fromkeys(_FORMULAS, float(ndtr(-beta))))
    tangents, reach = _tangents(point.direction), min(10 * step, 0.5)
    joined = len(tangents)
    if state.has_fields and joined > 3 * _MOST_JOINED:
        tangents, joined = _most_curved_first(state, point, tangents, reach), _MOST_JOINED
    rows, columns = np.triu_indices(joined, 1)
    along = np.vstack([tangents, tangents[rows] + tangents[columns]])
    second = _bending(state, point, along, step, reach)
    if not np.isfinite(second).all():
        return _Paraboloid(np.empty(0), {})
    hessian = np.diag(second[: len(tangents)])
    mixed = (second[len(tangents) :] - second[rows] - second[columns]) / 2
    hessian[rows, columns] = hessian[columns, rows] = mixed
    curvatures, axes = np.linalg.eigh(hessian)
    probabilities = _of_many_modes if state.has_fields else _probabilities
    estimates = probabilities(beta, curvatures)
    wider = probabilities(beta, _bending(state, point, axes.T @ tangents, step, 3 * reach))
    simplest = next(reversed(estimates), None)
    steady = simplest is None or 0.8 < wider.get(simplest, 0) / estimates[simplest] < 1.25
    return _Paraboloid(curvatures, estimates, steady)


def _tangents(direction: Floats) -> Floats:
    """Return unit vectors square to a direction. An input without influence keeps its own axis."""
    pivot = int(np.abs(direction).argmax())
    mirror = direction.copy()
    mirror[pivot] += np.sign(direction[pivot])
    reflection = np.eye(len(mirror)) - 2 * np.outer(mirror, mirror) / (mirror @ mirror)
    return np.delete(reflection, pivot, axis=0)


def _most_curved_first(
    state: LimitState, point: DesignPoint, tangents: Floats, reach: float
) -> Floats:
    """Return the tangents turned so that the first few hold nearly all that curves sharply.

    Those span the products of the Hessian with some random vectors, which cost a gradient each.
    """
    count = len(tangents)
    random = generator_for(0, "curvatures").standard_normal((count, _MOST_JOINED))
    asides = np.vstack([0 * point.normal, np.linalg.qr(random)[0].T @ tangents])
    steps = np.vstack([0 * point.normal, tangents])
    margins = np.array([state.margin(point.normal + reach * (steps + each)) for each in asides])
    with np.errstate(all="ignore"):
        products = margins[1:, 1:] - margins[1:, :1] - margins[:1, 1:] + margins[0, 0]
    products[~np.isfinite(products)] = 0
    return np.linalg.qr(products.T, mode="complete")[0].T @ tangents


def _bending(
    state: LimitState, point: DesignPoint, along: Floats, step: float, reach: float
) -> Floats:
    """Return the margin's second derivatives along some tangents over its slope, in one batch."""
    offsets = np.vstack([step * point.direction, reach * along])
    margin = state.margin(point.normal + np.vstack([0 * offsets[0], offsets, -offsets]))
    ahead, behind = np.split(margin[1:], 2)
    with np.errstate(all="ignore"):
        slope = (behind[0] - ahead[0]) / (2 * step)
        return (ahead + behind - 2 * margin[0])[1:] / reach**2 / slope


def _of_many_modes(beta: float, curvatures: Floats) -> dict[str, float]:
    """Return `_probabilities`, whose cost grows as the fourth power of the count of curvatures.

    All but the largest are slight, and only move the limit by half of their sum.
    """
    slight, largest = np.split(curvatures[np.argsort(np.abs(curvatures))], [-_MOST_CURVED])
    return _probabilities(beta + float(slight.sum()) / 2, largest)


def _probabilities(beta: float, curvatures: Floats) -> dict[str, float]:
    """Return the probability beyond a paraboloid by each of OpenTURNS's formulas that holds."""
    if not np.isfinite(curvatures).all():
        return {}
    size = len(curvatures) + 1
    centre, names = np.eye(size)[0] * (beta or 1e-12), [f"u{axis}" for axis in range(size)]
    # Not a QuadraticFunction, whose linear term is transposed in OpenTURNS 1.25.
    bends = (f" + ({float(k) / 2!r}) * {u}^2" for k, u in zip(curvatures, names[1:], strict=True))
    margin = ot.SymbolicFunction(names, [f"{float(centre[0])!r} - u0{''.join(bends)}"])
    vector = ot.CompositeRandomVector(margin, ot.RandomVector(ot.Normal(size)))
    result = ot.SORMResult(centre, ot.ThresholdEvent(vector, ot.Less(), 0.0), beta < 0)
    estimates = {}
    for name in _FORMULAS:
        with contextlib.suppress(RuntimeError, TypeError):
            estimates[name] = getattr(result, f"getEventProbability{name}")()
    return {name: pf for name, pf in estimates.items() if 0 < pf < 1}
