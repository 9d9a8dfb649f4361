"""A slope's safety factor and its yield coefficient, on a given surface or on the critical one."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mechanics.compiled.records import Records, stacked
from mechanics.quantities import Flags, Floats, Ints
from mechanics.slip.assessment import assess
from mechanics.slip.building import LAW_SYMBOLS
from mechanics.slip.built import NOT_CUT, Built
from mechanics.slip.given import firm_levels, sliding_masses
from mechanics.slip.governing import SlipSurface, lower_of, replaced
from mechanics.slip.grids import Direction
from mechanics.slip.holds import fill_holds
from mechanics.slip.oriented import BISHOP, METHODS, OrientedSlope, both_ways, shaken
from mechanics.slip.searches.circles import search_circles
from mechanics.slip.searches.polylines import search_polylines
from mechanics.slip.searches.stations import Plan, may_slide, plan_search
from mechanics.slip.slope import Circle, Polyline, Search, Slope

Surface = Circle | Polyline | Search
_STEPS_TO_DOUBLE = 64
_SAMPLED = {
    "laws": (*LAW_SYMBOLS.values(), "gradient", "minimum"),
    "members": ("capacity", "head_hold", "head_rate", "tail_hold", "tail_rate"),
}
"""The strengths in `Built`."""
_HIGHEST, _TOLERANCE, _MOST_STEPS = 10.0, 1e-8, 60


def stability(
    slope: Slope, surface: Surface | None = None, *, method: str = "bishop", slices: int = 50
) -> SlipSurface:
    """Return the least safety factor of each sample, sliding to either side.

    Parameters
    ----------
    surface
        A given one, or a search. If absent, circles are searched.
    method
        `ordinary`, `bishop`, `janbu`, `janbu-corrected`, `spencer` or `morgenstern-price`. The
        first two need a circle.
    slices
        At least this many.
    """
    return SlipAnalysis(slope, surface or Search(), method, slices).solve()


@dataclass(frozen=True)
class Yielding:
    """The onset of sliding in each sample."""

    coefficient: Floats
    """The least seismic coefficient that brings F to 1: 0 if F is below 1 at rest."""
    surface: SlipSurface
    """The surface that slides at that coefficient."""


def yielding(
    slope: Slope, surface: Surface | None = None, *, method: str = "bishop", slices: int = 50
) -> Yielding:
    """Return the yield coefficient, with a fresh search at each trial coefficient.

    The arguments are those of `stability`. The slope's own seismic coefficient plays no part.
    """
    analysis = SlipAnalysis(slope, surface or Search(), method, slices)
    coefficient = np.zeros(analysis.size)
    sliding = analysis.solve(np.arange(analysis.size), coefficient)
    excess = _excess(sliding)
    low, high = np.zeros(analysis.size), np.full(analysis.size, np.inf)
    trial, active = 0.01 - 0.4 * excess, np.flatnonzero(excess < 0)
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        k, found = trial[active], analysis.solve(active, trial[active])
        sliding, now = replaced(sliding, active, found), _excess(found)
        low[active], high[active] = np.where(now < 0, [k, high[active]], [low[active], k])
        with np.errstate(all="ignore"):  # 1/F is nearly straight in k, which suits the secant.
            secant = k - now * (k - coefficient[active]) / (now - excess[active])
        upper = np.minimum(high[active], 4 * k)
        inside = (secant > low[active]) & (secant < upper)
        trial[active] = np.where(inside, secant, (low[active] + upper) / 2)
        coefficient[active], excess[active] = k, now
        open_ended = high[active] - low[active] > 100 * _TOLERANCE
        active = active[(np.abs(now) > _TOLERANCE) & open_ended & (low[active] < _HIGHEST)]
    sliding.converged[active] = False
    coefficient[low >= _HIGHEST] = np.inf
    return Yielding(np.where(np.isnan(excess), np.nan, coefficient), sliding)


def _excess(found: SlipSurface) -> Floats:
    """Return 1/F − 1, which is negative while the slope stands."""
    return 1 / np.maximum(found.safety_factor, 1e-9) - 1


class SlipAnalysis:
    """A slope made ready to be solved, perhaps under several seismic coefficients."""

    def __init__(self, slope: Slope, surface: Surface, method: str, slices: int) -> None:
        self._oriented = both_ways(slope, method, slices)
        self.size = len(next(iter(self._oriented.values())).soils)
        circular = isinstance(surface, Circle) or (isinstance(surface, Search) and surface.circular)
        if not circular and METHODS.index(method) <= BISHOP:
            raise ValueError(
                f"the {method} method needs a circle; use {', '.join(METHODS[BISHOP + 1 :])}"
            )
        self._slope, self._surface = slope, surface
        self._plans: dict[Direction, Plan] = {}
        self._masses = {
            direction: []
            if isinstance(surface, Search)
            else sliding_masses(surface, direction, oriented)
            for direction, oriented in self._oriented.items()
        }
        if not isinstance(surface, Search) and not any(self._masses.values()):
            raise ValueError("the slip surface must come out of the ground at one end at least")
        self._unfilled = [each for each in self._oriented.values() if each.built is not None]
        for oriented in self._unfilled:
            oriented.built.rules["checked"] = not isinstance(surface, Search)

    def solve(self, samples: Ints | None = None, seismic: Floats | None = None) -> SlipSurface:
        """Return the governing surfaces: of all samples, or of some under other coefficients."""
        found: list[SlipSurface] = []
        while self._unfilled:
            if (oriented := self._unfilled.pop()).built.holds.size:
                fill_holds(oriented)
        for direction, oriented in self._oriented.items():
            if samples is not None and seismic is not None:
                oriented = shaken(oriented, samples, seismic)
            if not isinstance(self._surface, Search):
                found += self._given(direction, oriented)
            elif may_slide(oriented) or (direction.sign < 0 and not found):
                found += self._searched(self._surface, direction, oriented)
        return functools.reduce(lower_of, found)

    def _given(self, direction: Direction, oriented: OrientedSlope) -> Iterator[SlipSurface]:
        size = len(oriented.soils)
        radius = np.full(size, getattr(self._surface, "radius", np.inf), dtype=float)
        for corners in self._masses[direction]:
            yield _assessed(direction, oriented, np.tile(corners, (size, 1, 1)), radius)

    def _searched(
        self, search: Search, direction: Direction, oriented: OrientedSlope
    ) -> Iterator[SlipSurface]:
        if direction not in self._plans:
            self._plans[direction] = plan_search(self._slope, search, direction, oriented)
        plan = self._plans[direction]
        # Overhanging circles are a search of their own: among them it can lose a common minimum.
        for overhang in (False, True)[: 1 + oriented.actions["crack_depth"].any()]:
            circles = search_circles(oriented._replace(overhang=overhang), plan)
            ends = stacked(circles, "rear_x", "rear_y", "front_x", "front_y").reshape(-1, 2, 2)
            found = _assessed(direction, oriented, ends, circles["radius"])
            yield _flagged(found, direction, oriented, plan, circles["converged"])
        if not search.circular:
            rounded = _rounded(oriented)
            circles = search_circles(rounded, plan)
            corners, converged = search_polylines(rounded, plan, circles)
            found = _assessed(direction, oriented, corners, np.full(len(converged), np.inf))
            yield _flagged(found, direction, oriented, plan, converged)


def _rounded(oriented: OrientedSlope) -> OrientedSlope:
    """Return the soils and loads on a scale with steps of about 1 %.

    A pattern search ends a little differently for every change in its input. The polyline that it
    finds for rounded values stays put, and its safety factor at the true values is smooth.
    """

    def rounded(table: Records) -> Records:
        values = table.view(np.float64)
        with np.errstate(divide="ignore"):
            steps = np.rint(np.log2(np.abs(values)) * _STEPS_TO_DOUBLE)
        return np.copysign(np.exp2(steps / _STEPS_TO_DOUBLE), values).view(table.dtype)

    if (built := oriented.built) is not None:
        tables = {name: getattr(built, name).copy() for name in _SAMPLED}
        for name, table in tables.items():
            for field in _SAMPLED[name]:
                table[field] = rounded(table[field].copy())
        oriented = oriented._replace(built=built._replace(holds=rounded(built.holds), **tables))
    return oriented._replace(
        soils=rounded(oriented.soils),
        actions=rounded(oriented.actions),
        loads=rounded(oriented.loads),
    )


def _assessed(
    direction: Direction, oriented: OrientedSlope, corners: Floats, radius: Floats
) -> SlipSurface:
    """Solve a surface in each sample, and turn it back to the user's axes."""
    corners, radius = corners.copy(), radius.copy()
    rows = assess(oriented, corners, radius)
    figures = {name: rows[name] for name in rows.dtype.names or ()}
    figures["safety_factor"] = np.abs(rows["safety_factor"])  # With no strength it is minus zero.
    figures["start"] = direction.outward(rows["start"])
    corners[..., 0] = direction.outward(corners[..., 0])
    return SlipSurface(
        corners=corners,
        radius=radius,
        at_edge=np.zeros(len(radius), dtype=bool),
        at_minimum_depth=np.zeros(len(radius), dtype=bool),
        converged=np.ones(len(radius), dtype=bool),
        **figures,
        **_as_built(direction, oriented.built, np.isfinite(rows["safety_factor"])),
    )


def _as_built(direction: Direction, built: Built | None, solved: Flags) -> dict[str, np.ndarray]:
    """Return what the last surface of each sample left in the tables."""
    if built is None:
        none = np.empty((len(solved), 0))
        return {
            "member_forces": none,
            "member_limits": none.astype(int),
            "member_places": np.empty((len(solved), 0, 2)),
            "stage_factors": np.full((len(solved), 2), np.nan),
        }
    members, stages = built.members, stacked(built.rules, "F_before", "F_undrained")
    limits = np.where(solved[:, None], members["limit"], NOT_CUT)
    places = np.dstack([direction.outward(members["x"]), members["y"]])
    return {
        "member_forces": np.where(limits == NOT_CUT, 0.0, members["force"]),
        "member_limits": limits,
        "member_places": np.where(limits[..., None] == NOT_CUT, np.nan, places),
        "stage_factors": np.where(solved[:, None], stages, np.nan),
    }


def _flagged(
    found: SlipSurface, direction: Direction, oriented: OrientedSlope, plan: Plan, converged: Flags
) -> SlipSurface:
    """Mark the searches that something other than a minimum brought to an end."""
    x, slides = direction.inward(found.corners[..., 0]), np.isfinite(found.safety_factor)
    floor = firm_levels(oriented)
    for end in (0, -1):
        if oriented.ground["y"][end] > floor[end, end] + 1e-6:  # Or else no soil lies beyond.
            gap = np.abs(x[:, end] - oriented.ground["x"][end])
            found.at_edge[slides & (gap < 1e-3 * (x[:, -1] - x[:, 0]))] = True
    found.at_minimum_depth[:] = slides & (found.depth < 1.02 * plan.minimum_depth)
    found.converged[:] = converged
    return found
