"""The critical circle of each sample: a survey between all stations, then descents from its dips.

Each sheet of the survey has its own dips, so a seam or a rival mechanism gets a descent of its own.
No sample's result depends on another sample.
"""

import numpy as np

from mechanics.compiled.kernel import inner, part, pasted, small_part
from mechanics.compiled.records import Records, record
from mechanics.compiled.references import by_reference
from mechanics.slip.oriented import (
    BISHOP,
    SPENCER,
    OrientedSection,
    OrientedSlope,
    Room,
    room_for,
    section_of,
)
from mechanics.slip.searches.chords import chord_of, radius_of, rear_of
from mechanics.slip.searches.circle_descent import FREE, Trial, descend, repeats, solved
from mechanics.slip.searches.guides import choose_seams
from mechanics.slip.searches.stations import Plan
from mechanics.slip.searches.survey import (
    WORTH_DESCENDING,
    Survey,
    empty_survey,
    fill_sheets,
    list_circles,
)

_WORTH_POLISHING, _MOST_DESCENTS = 1.02, 24
_AGREEMENT = 1e-6
"""Rough slices place a minimum as well as all of them do, if they give its F this closely."""
_FIRST_REACH, _ROUGH_REACH, _FINEST_REACH = 0.05, 0.01, 2e-5


@record
class CriticalCircle:
    """What a search found in one sample."""

    entry: float
    exit: float
    """Its ends, as distances along the ground."""
    rear_x: float
    rear_y: float
    front_x: float
    front_y: float
    radius: float
    """NaN where no circle can slide."""
    converged: bool


def search_circles(oriented: OrientedSlope, plan: Plan) -> Records:
    """Return each sample's `CriticalCircle`."""
    found = np.empty(len(oriented.soils), CriticalCircle)
    _search(oriented, room_for(oriented, 2), plan, empty_survey(oriented, plan), found)
    return found


@inner
def _search(
    oriented: OrientedSlope, room: Room, planned: Plan, survey: Survey, found: Records
) -> None:
    plan, sheets, listed = by_reference(planned), survey.sheets, 0
    for sample in range(len(found)):
        # On circles, Bishop's factor dips where those of the dearer methods do.
        quick = BISHOP if oriented.method >= SPENCER else oriented.method
        section = by_reference(section_of(oriented, room, sample, quick))
        if survey.fresh[sample]:
            choose_seams(section.cells, len(section.tops), plan.seams)
            listed = list_circles(section, plan, survey)
        fill_sheets(section, survey, listed, survey.fresh[sample])
        _mark_dips(sheets)
        if quick != oriented.method:
            section = by_reference(section_of(oriented, room, sample, oriented.method))
        best, converged = _lowest_circle(section, plan, sheets, survey.slices, oriented.slices)
        chord, circle = chord_of(section, best.entry, best.exit, 0.0), found[sample]
        circle.entry, circle.exit, circle.converged = best.entry, best.exit, converged
        circle.rear_x, circle.rear_y = rear_of(section, chord, best.bulge)
        circle.front_x, circle.front_y = chord.front
        circle.radius = radius_of(chord, best.bulge)


@pasted
def _lowest_circle(
    section: OrientedSection, plan: Plan, sheets: Records, rough: int, slices: int
) -> tuple[Trial, bool]:
    """Descend from each promising dip. Return the best circle, and whether its descent ended."""
    best, converged = Trial(0.0, 1.0, np.nan, FREE, np.inf), True
    for _ in range(_MOST_DESCENTS):
        trial, count = _take_lowest_dip(plan, sheets), rough
        if not trial.factor < WORTH_DESCENDING * best.factor:
            break
        reach, finest = _FIRST_REACH, _ROUGH_REACH
        while True:  # Roughly; then finely; and again if the rough slices turn out too few.
            trial, done = descend(section, plan, trial, best, count, reach, finest)
            polished = finest == _FINEST_REACH
            promising = trial.factor < _WORTH_POLISHING * best.factor and not repeats(trial, best)
            if not (polished or promising):
                break
            full = trial if count == slices else solved(section, plan, trial, slices)
            if count < slices and not abs(full.factor - trial.factor) < _AGREEMENT * trial.factor:
                count = slices
            elif polished:
                if full.factor < best.factor:
                    best, converged = full, done
                break
            reach, finest = _ROUGH_REACH, _FINEST_REACH
    return best, converged


@part
def _mark_dips(sheets: Records) -> None:
    """Clear the bulge of every circle that a neighbour on its sheet undercuts."""
    for sheet in range(len(sheets)):
        for first in range(sheets.shape[1]):
            for last in range(first + 1, sheets.shape[1]):
                factor = sheets[sheet, first, last].factor
                if not (factor < np.inf and _is_dip(sheets[sheet], first, last)):
                    sheets[sheet, first, last].bulge = 0.0


@part
def _take_lowest_dip(plan: Plan, sheets: Records) -> Trial:
    """Return the lowest circle that still has its bulge, and clear that."""
    lowest, at = np.inf, (0, 0, 0)
    for sheet in range(len(sheets)):
        for first in range(len(plan.stations)):
            for last in range(first + 1, len(plan.stations)):
                cell = sheets[sheet, first, last]
                if cell.bulge > 0 and cell.factor < lowest:
                    lowest, at = cell.factor, (sheet, first, last)
    cell = sheets[at[0], at[1], at[2]]
    bulge, cell.bulge = cell.bulge, 0.0
    return Trial(plan.stations[at[1]], plan.stations[at[2]], bulge, cell.held, lowest)


@small_part
def _is_dip(sheet: Records, first: int, last: int) -> bool:
    """Of neighbours that are equal, as all are on a uniform face of sand, only the longest is."""
    factor = sheet[first, last].factor
    for back in range(-1, 2):
        entry = _neighbour(sheet, first, last, back, 0)[0]
        for ahead in range(-1, 2):
            exit = _neighbour(sheet, first, last, 0, ahead)[1]
            margin = 1e-9 if exit - entry > last - first else -1e-9
            if sheet[entry, exit].factor < factor * (1 + margin):
                return False
    return True


@small_part
def _neighbour(sheet: Records, first: int, last: int, back: int, ahead: int) -> tuple[int, int]:
    """Return the next pair in a direction that was not passed over, or else the pair itself."""
    entry, exit = first + back, last + ahead
    while entry >= 0 and exit < len(sheet):
        if sheet[entry, exit].factor >= 0:
            return entry, exit
        if back == ahead:
            break
        entry, exit = entry + back, exit + ahead
    return first, last
