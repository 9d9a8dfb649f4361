"""The safety factors of circles between all stations, from which a search starts.

There is a sheet of them over entry and exit for each kind of circle: the shallowest, those that
touch each layer, the deepest, and the best of a few between. Reinforcement adds three sheets: the
deepest circles that cut none of it, those behind all of it, and the best of those through a few of
its tails.

The circles, and where each is cut into panels, depend on the geometry alone. They are worked out
for one sample and kept for the next, which gets the very numbers that it would have got alone.
"""

from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, pasted, small_part
from mechanics.compiled.lanes import LANES, eight
from mechanics.compiled.records import Records, record
from mechanics.quantities import Flags
from mechanics.slip.oriented import OrientedSection, OrientedSlope
from mechanics.slip.searches.chords import Chord, chord_of, radius_of, reaching, rear_of
from mechanics.slip.searches.circle_descent import FREE, SHALLOWEST, kink_of
from mechanics.slip.searches.stations import Plan, allowed, driven, surveyed
from mechanics.slip.slices import Arc, fill_arc_panel
from mechanics.slip.surface import Balance, Cut, cut_surface, solve_cut

WORTH_DESCENDING = 1.5
"""A circle whose F is so many times the lowest starts no descent, and is only estimated."""
_MOST_SHAPES, _TAILS, _MOST_KEPT = 32, 4, 500_000


@record
class _Lowest:
    """Of the circles on one sheet between two stations. NaN marks a pair that is passed over."""

    factor: float
    bulge: float
    held: int


@record
class _Circle:
    sheet: int
    first: int
    last: int
    """Its place in the sheets."""
    bulge: float
    held: int
    rear_x: float
    rear_y: float
    front_x: float
    front_y: float
    radius: float
    kept: int
    """Where its panels start among those kept, or -1. The rest is its `Cut`."""
    slices: int
    x: float
    y: float
    start_x: float
    start_y: float
    cracked: bool


@record
class _Kept:
    """What places a `Panel` on its arc."""

    upper: float
    step: float
    cell: int


class Survey(NamedTuple):
    """Room for the surveys of a batch."""

    sheets: Records
    """By sheet, entry and exit."""
    circles: Records
    kept: Records
    fresh: Flags
    """By sample, whether its circles may differ from those of the sample before."""
    shapes: int
    """The circles on each chord that nothing holds."""
    slices: int


def empty_survey(oriented: OrientedSlope, plan: Plan) -> Survey:
    """Return room for a plan's survey."""
    # One panel of Gauss's rule on each piece is ample, unless the soil varies within the piece.
    slices = oriented.slices if oriented.nodes.shape[1] else min(LANES, oriented.slices)
    shapes, count = min(max(slices // 10, 2), _MOST_SHAPES), len(plan.stations)
    sheets = np.empty((len(plan.seams) + (6 if len(plan.guides) else 3), count, count), _Lowest)
    circles = np.empty(count * (count - 1) // 2 * (shapes + len(sheets) + _TAILS), _Circle)
    actions, loads, fresh = oriented.actions, oriented.loads, np.ones(len(oriented.soils), bool)
    if len(fresh) > 1 and len(plan.seams) == len(oriented.columns.tops) - 1:
        shaping = [actions["crack_depth"], actions["k"] > 0, loads["q"] + loads["Q"] > 0]
        fresh[1:] = np.diff(np.column_stack(shaping), axis=0).any(axis=1)
    kept = np.empty(0 if fresh.all() else _MOST_KEPT, _Kept)
    return Survey(sheets, circles, kept, fresh, shapes, slices)


@part
def list_circles(section: OrientedSection, plan: Plan, survey: Survey) -> int:
    """Blank the sheets, list the circles to be tried, and return how many they are."""
    stations, layers, bottom = plan.stations, len(section.tops), len(plan.seams) + 1
    members, sheets, shapes, count = len(plan.guides), survey.sheets, survey.shapes, 0
    for first in range(len(stations)):
        for last in range(len(stations)):
            entry, exit, wanted = stations[first], stations[last], surveyed(plan, first, last)
            blank = np.nan if allowed(plan, entry, exit) and not wanted else np.inf
            for sheet in range(len(sheets)):
                sheets[sheet, first, last].factor = blank
            if not (wanted and driven(section, plan, first, last)):
                continue
            chord = chord_of(section, entry, exit, plan.minimum_depth)
            low, high, previous = chord.shallowest, chord.deepest, np.nan
            for shape in range(-shapes, bottom + (3 + min(members, _TAILS) if members else 1)):
                held, sheet = max(shape, FREE), min(max(shape, FREE) + 1, len(sheets) - 1)
                if held == FREE:
                    bulge = low + (high - low) * -shape / (shapes + 1)
                elif shape == SHALLOWEST:
                    bulge = np.nan if chord.pinched else low
                elif shape == bottom:
                    held, bulge = layers, high
                else:
                    if shape < bottom:
                        held = plan.seams[shape - 1]
                    else:
                        held = layers + 1 + _guided(plan, chord, shape - bottom - 1)
                    bulge = kink_of(section, plan, chord, held)
                if low <= bulge <= high and bulge != previous:
                    circle = survey.circles[count]
                    circle.sheet, circle.first, circle.last = sheet, first, last
                    circle.bulge, circle.held, circle.kept = bulge, held, -1
                    circle.rear_x, circle.rear_y = rear_of(section, chord, bulge)
                    circle.front_x, circle.front_y = chord.front
                    circle.radius = radius_of(chord, bulge)
                    count += 0 if np.isnan(circle.rear_x) else 1
                previous = bulge
    return count


@small_part
def _guided(plan: Plan, chord: Chord, which: int) -> int:
    """Return a kink of the members: the first cut (0), the deepest tail (1), or another tail."""
    members = len(plan.guides)
    if which > 1:
        return 2 * ((2 * which - 3) * members // (2 * min(members, _TAILS))) + 1
    best, found = -np.inf, which
    for member in range(members):
        bulge = reaching(chord, plan.guides[member], which == 1)
        score = bulge if which else -bulge
        if chord.shallowest <= bulge <= chord.deepest and score > best:
            best, found = score, 2 * member + which
    return found


@pasted
def fill_sheets(section: OrientedSection, survey: Survey, count: int, fresh: bool) -> None:
    """Solve the circles that are listed. If the list is `fresh`, keep as many cuts as fit."""
    sheets, points, lowest, used = survey.sheets, section.points, np.inf, 0
    for at in range(count):
        circle = survey.circles[at]
        sheets[circle.sheet, circle.first, circle.last].factor = np.inf
    for at in range(count):
        circle = survey.circles[at]
        points[0, 0], points[0, 1] = circle.rear_x, circle.rear_y
        points[1, 0], points[1, 1] = circle.front_x, circle.front_y
        if circle.kept >= 0:
            cut = _cut_again(section, survey.kept, circle)
        else:
            cut = cut_surface(section, 2, circle.radius, survey.slices)
            if fresh and used + cut.slices // LANES < len(survey.kept):
                used = _keep(section, cut, circle, survey.kept, used)
        factor = solve_cut(section, 2, cut, Balance(WORTH_DESCENDING * lowest, np.nan)).factor
        cell, lowest = sheets[circle.sheet, circle.first, circle.last], min(lowest, factor)
        if factor < cell.factor:
            cell.factor, cell.bulge, cell.held = factor, circle.bulge, circle.held


@small_part
def _keep(section: OrientedSection, cut: Cut, circle: _Circle, kept: Records, used: int) -> int:
    """Keep a cut after the panels that are `used`, and return how many then are."""
    circle.kept, circle.slices, circle.cracked = used, cut.slices, cut.cracked
    circle.x, circle.y, (circle.start_x, circle.start_y) = cut.arc.x, cut.arc.y, cut.rear
    for at in range(0, cut.slices, LANES):
        s, panel = eight(section.panels, at), kept[used + at // LANES]
        panel.upper, panel.step, panel.cell = s.upper, s.step, s.cell
    return used + cut.slices // LANES


@small_part
def _cut_again(section: OrientedSection, kept: Records, circle: _Circle) -> Cut:
    arc = Arc(circle.x, circle.y, circle.radius, circle.start_x, circle.front_x)
    for at in range(0, circle.slices, LANES):
        s, panel = eight(section.panels, at), kept[circle.kept + at // LANES]
        fill_arc_panel(s, section.cells.table, panel.cell, arc, panel.upper, panel.step)
    return Cut(circle.slices, arc, (circle.start_x, circle.start_y), circle.cracked)
