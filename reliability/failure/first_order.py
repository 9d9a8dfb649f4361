"""The first-order reliability method: each limit replaced by its tangent plane."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from scipy.special import logsumexp, ndtri

from reliability.arrays import Flags, Floats
from reliability.failure.descent import DesignPoint
from reliability.failure.design_points import FARTHEST, SearchSettings, Survey
from reliability.failure.findings import Finding
from reliability.failure.influence import design_point_table, region_table
from reliability.failure.limit_state import Ledger, LimitState, cautious, fresh_seeds, generator_for
from reliability.failure.remainder import Remainder
from reliability.failure.systems import (
    Planes,
    cut_sets,
    intersection_probability,
    union_probability,
)
from reliability.inputs.inside import opened
from reliability.problem import Problem
from reliability.workers import Workers

_CHECKS, _CHECKS_OF_FIELDS = (100, 300), (1000,)
"""Samples in each round. A field's detail scatters them, so a few could agree by chance."""
_SUSPECT, _MISFIT = 1.12, 1.3
"""Ratios of pf: the first calls for further checks, and the second for a warning."""
NEGLIGIBLE = 0.02
"""Of the probability."""
_UNFINISHED = (
    "it also fails at points that no design point explains, so pf may be higher; raise starts, or "
    "use auto"
)


def form(
    problem: Problem,
    *,
    starts: int = SearchSettings.starts,
    iterations: int = SearchSettings.iterations,
    step: float = SearchSettings.step,
    seed: int = 0,
    workers: Workers | None = None,
) -> xr.DataTree:
    """Find each limit's design point, its influence factors, and β as its distance.

    There is no sampling error, so no interval. Where no design point is found, pf is NaN. A region
    of failure that the probes miss, such as a small closed one, is left out without a warning.

    Parameters
    ----------
    starts
        How many searches: from the origin, then from the most promising of some probes.
    iterations
        The most that one search may take.
    step
        Of the finite differences, in standard deviations.
    seed
        For the directions of the probes.
    """
    ledger = Ledger.opened(problem, workers, smooth=True)
    settings = SearchSettings(starts, iterations, step, seed)
    findings = {}
    for name in problem.limits:
        surface = Surface.searched(ledger.state(name), settings)
        findings[name] = surface.finding([point.planes for point in surface.points])
    return ledger.result(findings)


@dataclass(frozen=True)
class Surface:
    """The design points of a limit: a survey for each way in which it can fail."""

    state: LimitState
    surveys: list[Survey]
    remainders: list[Remainder]
    """For each of `owned`."""

    @staticmethod
    def searched(state: LimitState, settings: SearchSettings) -> "Surface":
        """Search a limit, or each cut set of a system."""
        parts = [LimitState(state.ledger, state.name, each) for each in cut_sets(state.parts[0])]
        surface = Surface(state, [Survey(part, settings).run() for part in parts], [])
        remainders = [Remainder.at(each.state, at, settings.seed) for each, at in surface.owned]
        return replace(surface, remainders=remainders)

    @property
    def owned(self) -> list[tuple[Survey, DesignPoint]]:
        """Each design point with its survey. Around a failing origin, only the nearest counts."""
        return [
            (survey, point)
            for survey in self.surveys
            for point in survey.points[: 1 if survey.origin_fails else None]
        ]

    @property
    def points(self) -> list[DesignPoint]:
        """The design points, survey by survey, with what the detail of any fields does to β."""
        pairs = zip(self.owned, self.remainders, strict=True)
        return [remainder.applied(point) for (_, point), remainder in pairs]

    def finding(self, regions: Sequence[Planes], *, whole: bool = False) -> Finding:
        """Return the answer, given the region that stands for each of `points`.

        pf is that of the likeliest region, or with `whole`, and for a system, that of them all.
        """
        if not regions or any(each.origin_fails and not each.points for each in self.surveys):
            row = dict.fromkeys(("pf", "beta", "pf_all_regions"), math.nan)
            return self._tabled(row | {"converged": 0.0, "doubted": 1.0}, [], [], [])
        points, regions, single = _likeliest_first(self.points, regions)
        weighty = points[: sum(pf >= NEGLIGIBLE * single[0] for pf in single)]
        union, unknown = union_probability(regions), self._unevaluated(weighty)
        whole = whole or len(self.surveys) > 1 or unknown
        pf = union if whole else single[0]
        plane = len(regions[0].betas) == 1 and pf == single[0]
        row = {
            "pf": pf,
            "beta": float(regions[0].betas[0] if plane else -ndtri(pf)),
            "pf_all_regions": union,
            "converged": float(all(point.converged for point in weighty)),
        }
        doubts = [*_doubts(weighty, unknown), *self._checked(weighty, union, unknown)]
        if any(survey.unfinished or survey.stalled for survey in self.surveys):
            doubts.append(_UNFINISHED)
        row["doubted"] = float(bool(doubts))
        if len(self.surveys) == 1 and union > (1 + NEGLIGIBLE) * single[0]:
            doubts.append(
                f"there are at least {len(points)} design points: the likeliest alone gives pf = "
                f"{single[0]:.3g} and together they give {union:.3g}. The "
                f"{'second' if whole else 'first'} is reported; check it with auto"
            )
        return self._tabled(row, points, [each / (sum(single) or 1) for each in single], doubts)

    def _tabled(
        self,
        row: dict[str, float],
        points: list[DesignPoint],
        shares: list[float],
        doubts: list[str],
    ) -> Finding:
        ledger = self.state.ledger
        table, cautions = design_point_table(ledger, points[0] if points else None)
        normals = np.array([point.normal for point in points]).reshape(-1, self.state.dimension)
        table = table.assign(region_table(ledger.closed, normals, shares))
        return Finding(row, table, [*self._missing(), *doubts, *cautions])

    def _missing(self) -> Iterator[str]:
        for number, survey in enumerate(self.surveys, start=1):
            which = f" for way {number} of failing" if len(self.surveys) > 1 else ""
            if not survey.points and survey.stalled:
                yield (
                    f"no design point was found{which}: the margin jumps or is flat, and a random "
                    "field has too many modes to follow its sign alone; use auto"
                )
            elif not survey.points:
                met = "failed or could not be evaluated" if survey.origin_fails else "was safe"
                verdict = "certain" if survey.origin_fails else "impossible"
                yield (
                    f"no design point was found{which}: every point tried, out to {FARTHEST:g} "
                    f"standard deviations, {met}. Failure may be {verdict}, or the search may have "
                    "missed a region; auto gives a bound"
                )

    def _unevaluated(self, points: list[DesignPoint]) -> bool:
        """Return whether some design point is only the edge of what the model can evaluate."""
        edges = [point.normal + 0.02 * point.direction for point in points if point.abrupt]
        return bool(edges) and bool(np.isnan(self.state.margin(np.array(edges))).any())

    def _checked(self, points: list[DesignPoint], pf: float, unknown: bool) -> Iterator[str]:
        """Compare the planes with the limit itself, on a few samples where it matters."""
        generator = generator_for(self.surveys[0].settings.seed, "check")
        centres = np.array([point.normal * (point.planes.betas.max() > 0) for point in points])
        first_order = union_probability([point.planes for point in points])
        normals, margin = np.empty((0, self.state.dimension)), np.empty(0)
        whole = replace(self.state, variant=opened(self.state.ledger.closed))
        for count in _CHECKS_OF_FIELDS if self.state.has_fields else _CHECKS:
            offsets = generator.standard_normal((count // 2, self.state.dimension))
            more = centres[np.arange(count) % len(centres)] + np.vstack([offsets, -offsets])
            seeds = fresh_seeds(generator, count) if whole.seeded else None
            normals = np.vstack([normals, more])
            margin = np.append(margin, whole.margin(more, seeds))
            planar = np.any([point.planes.contain(normals) for point in points], axis=0)
            ratio = _ratio(normals, centres, cautious(margin) < 0, planar)
            rough = pf if ratio is None else min(first_order * ratio, 1.0)
            if pf / _SUSPECT <= rough <= _SUSPECT * pf:
                break
        if (np.isnan(margin) & ~planar).any() and not unknown:
            yield (
                "it cannot be evaluated at some points on the safe side of the design point, and "
                "pf is higher if they fail; auto gives bounds"
            )
        if not pf / _MISFIT <= rough <= _MISFIT * pf:
            found = f"suggest a pf nearer to {rough:.2g}" if rough else "hold no failure"
            yield (
                f"the approximation fits the limit badly: {len(normals)} samples drawn to check it "
                f"{found}; use auto"
            )


def _ratio(normals: Floats, centres: Floats, real: Flags, planar: Flags) -> float | None:
    """Return the real pf over the planes', from samples around centres; None if they agree."""
    if (real != planar).sum() < 4 or not planar.any():
        return None
    logs = -logsumexp(normals @ centres.T - (centres**2).sum(axis=1) / 2, axis=1)
    weights = np.exp(logs - logs.max())
    return float(weights[real].sum() / weights[planar].sum())


def _likeliest_first(
    points: list[DesignPoint], regions: Sequence[Planes]
) -> tuple[list[DesignPoint], list[Planes], list[float]]:
    """Return the points that count at all, their regions, and the probability of each."""
    single = [intersection_probability([region]) for region in regions]
    order = [
        i for i in np.argsort(np.negative(single), kind="stable") if single[i] >= 1e-3 * max(single)
    ]
    return [points[i] for i in order], [regions[i] for i in order], [single[i] for i in order]


def _doubts(points: list[DesignPoint], unknown: bool) -> Iterator[str]:
    if not all(point.converged for point in points):
        yield (
            "the search for the design point did not converge: the point reported lies on the "
            "limit, but a nearer one may exist and pf may be higher; raise iterations, or step if "
            "the model is noisy, or use auto"
        )
    if unknown:
        yield (
            "it cannot be evaluated in part of the space, which is counted as failing: pf is an "
            "upper bound, and a design point lies on the edge of that part; auto gives both bounds"
        )
    elif any(point.abrupt for point in points):
        yield (
            "the margin jumps, is flat or has a corner at a design point, which was found from "
            "its sign alone; check pf with auto"
        )
