"""The critical circle of each sample: a survey between all stations, then descents from its dips.

The survey has a sheet of safety factors over entry and exit for each kind of circle: the
shallowest, those that touch each layer, the deepest, and the best of a few between. So a seam or
a rival mechanism gets a descent of its own. Nothing passes from one sample to the next.
"""

import numpy as np

from mechanics.compiled.kernel import kernel, part, pasted, small_part
from mechanics.compiled.lanes import LANES
from mechanics.quantities import Floats
from mechanics.slip.chords import chord_of, radius_of, touching
from mechanics.slip.circle_descent import (
    FREE,
    SHALLOWEST,
    Trial,
    allowed,
    arc_factor,
    descend,
    repeats,
)
from mechanics.slip.face import BISHOP, FORCE, PRESSURE, SPENCER, Face, Faces, face_of, ground_point
from mechanics.slip.slices import column_at
from mechanics.slip.stations import Plan

# The columns of a found circle.
ENTRY, EXIT, REAR_X, REAR_Y, FRONT_X, FRONT_Y, RADIUS, CONVERGED = range(8)

_FACTOR, _BULGE = range(2)
_WORTH_DESCENDING, _WORTH_POLISHING, _MOST_DESCENTS = 1.5, 1.02, 24
_MOST_SHAPES = 32
_FIRST_REACH, _ROUGH_REACH, _FINEST_REACH = 0.05, 0.01, 2e-5


@kernel
def search_circles(faces: Faces, plan: Plan) -> Floats:
    """Return a row for each sample. Its radius is NaN where no circle can slide."""
    found, count = np.empty((len(faces.soils), CONVERGED + 1)), len(plan.stations)
    sheets = np.empty((len(faces.columns.tops) + 2, count, count, 2))
    for sample in range(len(found)):
        # On circles, Bishop's factor dips where those of the dearer methods do.
        quick = BISHOP if faces.method >= SPENCER else faces.method
        face = face_of(faces, sample, np.int64(2), quick)
        # One panel of Gauss's rule on each piece is ample, unless the soil varies within the piece.
        rough = faces.slices if len(face.nodes) else min(LANES, faces.slices)
        shapes = min(max(rough // 10, 2), _MOST_SHAPES)
        _survey(face, plan, sheets, shapes, rough)
        _mark_dips(sheets)
        if quick != faces.method:
            face = face_of(faces, sample, np.int64(2), faces.method)
        best, converged = _lowest_circle(face, plan, sheets, rough, faces.slices)
        chord, row = chord_of(face, best.entry, best.exit, 0.0), found[sample]
        row[ENTRY], row[EXIT], row[CONVERGED] = best.entry, best.exit, converged
        (row[REAR_X], row[REAR_Y]), (row[FRONT_X], row[FRONT_Y]) = chord.rear, chord.front
        row[RADIUS] = radius_of(chord, best.bulge)
    return found


@pasted
def _lowest_circle(
    face: Face, plan: Plan, sheets: Floats, rough: int, slices: int
) -> tuple[Trial, bool]:
    """Descend from each promising dip. Return the best circle, and whether its descent ended."""
    best, converged = Trial(0.0, 1.0, np.nan, FREE, np.inf), True
    for _ in range(_MOST_DESCENTS):
        start = _take_lowest_dip(plan, sheets)
        if not start.factor < _WORTH_DESCENDING * best.factor:
            break
        trial, _ = descend(face, plan, start, best, rough, _FIRST_REACH, _ROUGH_REACH)
        if trial.factor < _WORTH_POLISHING * best.factor and not repeats(trial, best):
            trial, done = descend(face, plan, trial, best, slices, _ROUGH_REACH, _FINEST_REACH)
            if trial.factor < best.factor:
                best, converged = trial, done
    return best, converged


@small_part
def surveyed(plan: Plan, first: int, last: int) -> bool:
    """Return whether surfaces between two stations are allowed, and worth trying."""
    entry, exit = plan.stations[first], plan.stations[last]
    return allowed(plan, entry, exit) and exit - entry <= min(plan.spans[first], plan.spans[last])


@small_part
def driven(face: Face, plan: Plan, first: int, last: int) -> bool:
    """Return whether anything could push the mass between two stations towards +x."""
    rear_x, rear_y, _ = ground_point(face.path, plan.stations[first])
    front_x, front_y, _ = ground_point(face.path, plan.stations[last])
    if face.seismic > 0 and rear_y > front_y - 1e-9:
        return True
    for station in range(first, last):
        if ground_point(face.path, plan.stations[station])[1] > front_y + 1e-9:
            return True
    edges = face.cells.edges
    for column in range(column_at(edges, rear_x), column_at(edges, front_x - 1e-9) + 1):
        if face.loads[column, PRESSURE] + face.loads[column, FORCE] > 0:
            return True
    return False


@pasted
def _survey(face: Face, plan: Plan, sheets: Floats, shapes: int, slices: int) -> None:
    """Fill sheet `held + 1` for each way of holding the bulge. NaN marks a pair passed over."""
    stations, layers = plan.stations, len(face.tops)
    for first in range(len(stations)):
        for last in range(len(stations)):
            entry, exit, wanted = stations[first], stations[last], surveyed(plan, first, last)
            blank = np.nan if allowed(plan, entry, exit) and not wanted else np.inf
            for sheet in range(len(sheets)):
                sheets[sheet, first, last, _FACTOR] = blank
            if not (wanted and driven(face, plan, first, last)):
                continue
            chord = chord_of(face, entry, exit, plan.minimum_depth)
            low, high, previous = chord.shallowest, chord.deepest, np.nan
            for shape in range(-shapes, layers + 1):
                held = max(shape, FREE)
                if held == FREE:
                    bulge = low + (high - low) * -shape / (shapes + 1)
                elif held in (SHALLOWEST, layers):
                    bulge = high if held else np.nan if chord.pinched else low
                else:
                    bulge = touching(face, chord, held, 0.0)
                if low <= bulge <= high and bulge != previous:
                    factor, cell = (
                        arc_factor(face, chord, bulge, slices),
                        sheets[held + 1, first, last],
                    )
                    if factor < cell[_FACTOR]:
                        cell[_FACTOR], cell[_BULGE] = factor, bulge
                previous = bulge


@part
def _mark_dips(sheets: Floats) -> None:
    """Clear the bulge of every circle that a neighbour on its sheet undercuts."""
    for sheet in range(len(sheets)):
        for first in range(sheets.shape[1]):
            for last in range(first + 1, sheets.shape[1]):
                factor = sheets[sheet, first, last, _FACTOR]
                if not (factor < np.inf and _is_dip(sheets[sheet], first, last)):
                    sheets[sheet, first, last, _BULGE] = 0.0


@part
def _take_lowest_dip(plan: Plan, sheets: Floats) -> Trial:
    """Return the lowest circle that still has its bulge, and clear that."""
    lowest, at = np.inf, (0, 0, 0)
    for sheet in range(len(sheets)):
        for first in range(len(plan.stations)):
            for last in range(first + 1, len(plan.stations)):
                cell = sheets[sheet, first, last]
                if cell[_BULGE] > 0 and cell[_FACTOR] < lowest:
                    lowest, at = cell[_FACTOR], (sheet, first, last)
    cell = sheets[at[0], at[1], at[2]]
    bulge, cell[_BULGE] = cell[_BULGE], 0.0
    return Trial(plan.stations[at[1]], plan.stations[at[2]], bulge, at[0] - 1, lowest)


@small_part
def _is_dip(sheet: Floats, first: int, last: int) -> bool:
    """Of neighbours that are equal, as all are on a uniform face of sand, only the longest is."""
    factor = sheet[first, last, _FACTOR]
    for back in range(-1, 2):
        entry = _neighbour(sheet, first, last, back, 0)[0]
        for ahead in range(-1, 2):
            exit = _neighbour(sheet, first, last, 0, ahead)[1]
            margin = 1e-9 if exit - entry > last - first else -1e-9
            if sheet[entry, exit, _FACTOR] < factor * (1 + margin):
                return False
    return True


@small_part
def _neighbour(sheet: Floats, first: int, last: int, back: int, ahead: int) -> tuple[int, int]:
    """Return the next pair in a direction that was not passed over, or else the pair itself."""
    entry, exit = first + back, last + ahead
    while entry >= 0 and exit < len(sheet):
        if sheet[entry, exit, _FACTOR] >= 0:
            return entry, exit
        if back == ahead:
            break
        entry, exit = entry + back, exit + ahead
    return first, last
