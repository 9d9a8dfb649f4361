"""What acts on slices besides their weight: loads, an earthquake, ponded water, water in a crack.

The pond's pressure on the ground, p(x), is taken off the whole column beneath it: off its top, its
base and its sides. That leaves equilibrium as it was, if the soil is given the body force −dp/dx.
Interslice shear then goes with what remains of the side forces, and deeper water over a submerged
slope changes nothing in any method.
"""

from mechanics.compiled.kernel import part, small_part
from mechanics.compiled.lanes import LANES, Lanes, larger, load, spread, store
from mechanics.ground.cells import STRESS_Y, TOP_0, TOP_X
from mechanics.slip.face import COUPLE, FORCE, INERTIA, PRESSURE, THRUST, Face, level_at, line_in
from mechanics.slip.slices import CELL, COS, PORE_PRESSURE, SIN, WEIGHT, WIDTH, X, Y, column_at

Point = tuple[float, float]
_NUDGE = 1e-9


@small_part
def load_slices(face: Face, count: int, rear: Point, front: Point, cracked: bool) -> None:
    """Add every load to the slices between the surface's two ends."""
    table, edges = face.table, face.cells.edges
    column = behind = column_at(edges, rear[0] - _NUDGE)
    if rear[0] < _NUDGE:
        _add_line_load(face, 0, 0)
    for at in range(0, count, LANES):
        while column < len(edges) - 2 and edges[column + 1] < table[X, at + LANES // 2]:
            column += 1
        _load_panel(face, column, at)
        if face.wetted and at == 0:
            _add_rear_water(face, behind, column, rear, cracked)
        elif face.wetted and column != behind:
            _add_step_water(face, behind, column, at)
        if column != behind:
            _add_line_load(face, column, at)
        behind = column
    if face.wetted:
        level = level_at(edges, face.water, column_at(edges, front[0] + _NUDGE), front[0])
        _add_side(face, column, count - 1, front, level, 1.0)


@small_part
def clear_loads(face: Face, count: int) -> None:
    """Start the rows that loads are added to."""
    for at in range(0, count, LANES):
        store(face.table, INERTIA, at, 0.0)
        store(face.table, COUPLE, at, 0.0)


@small_part
def soil_moments(face: Face, column: int, at: int) -> tuple[Lanes, Lanes]:
    """Return the weight of a panel's soil, and its first moment about each base."""
    table, cells = face.table, face.cells.table
    x, y = load(table, X, at), load(table, Y, at)
    weight, moment, above = spread(0.0), spread(0.0), 0.0
    for cell in range(face.cells.first[column], int(table[CELL, at]) + 1):
        height = larger(cells[cell, TOP_0] + cells[cell, TOP_X] * x - y, 0.0)
        gained = (-cells[cell, STRESS_Y] - above) * height
        weight += gained
        moment += gained * height * 0.5
        above = -cells[cell, STRESS_Y]
    width = load(table, WIDTH, at)
    return weight * width, moment * width


@small_part
def _load_panel(face: Face, column: int, at: int) -> None:
    table = face.table
    if face.loads[column, PRESSURE] > 0:
        _add(face, WEIGHT, at, face.loads[column, PRESSURE] * load(table, WIDTH, at))
    if face.seismic > 0:
        weight, moment = soil_moments(face, column, at)
        _add(face, INERTIA, at, face.seismic * weight)
        _add(face, COUPLE, at, face.seismic * moment)
    store(table, THRUST, at, load(table, INERTIA, at))
    water, ground = face.water[column], face.tops[0, column]
    if water[0] + water[1] > ground[0] + ground[1]:
        _remove_pond(face, column, at)


@small_part
def _remove_pond(face: Face, column: int, at: int) -> None:
    table, edges = face.table, face.cells.edges
    ground, water = line_in(edges, face.tops[0], column), line_in(edges, face.water, column)
    x, width = load(table, X, at), load(table, WIDTH, at)
    gradient = face.water_weight * (water[1] - ground[1])
    pressure = face.water_weight * (water[0] - ground[0]) + gradient * x
    height = ground[0] + ground[1] * x - load(table, Y, at)
    thrust = -gradient * height * width
    _add(face, WEIGHT, at, 0.0 - pressure * width)
    _add(face, PORE_PRESSURE, at, 0.0 - pressure)
    _add(face, THRUST, at, thrust)
    _add(face, COUPLE, at, thrust * height * 0.5)


@small_part
def _add(face: Face, row: int, at: int, more: Lanes) -> None:
    store(face.table, row, at, load(face.table, row, at) + more)


@small_part
def _add_line_load(face: Face, column: int, at: int) -> None:
    force = face.loads[column, FORCE]
    face.table[WEIGHT, at] += force
    face.table[COUPLE, at] += force * (face.cells.edges[column] - face.table[X, at])


@small_part
def _add_rear_water(face: Face, behind: int, column: int, rear: Point, cracked: bool) -> None:
    """Water stands behind the mass to the water table, or higher in a crack that holds more."""
    edges = face.cells.edges
    level = level_at(edges, face.water, behind, rear[0])
    if cracked:
        depth = level_at(edges, face.tops[0], column, rear[0]) - rear[1]
        level = max(level, rear[1] + face.crack_water * min(depth, face.crack_depth))
    _add_side(face, column, 0, rear, level, -1.0)


@small_part
def _add_step_water(face: Face, behind: int, column: int, at: int) -> None:
    """Add the thrust on a vertical step in the ground, and that of a step in the water table."""
    rear, front = face.tops[0, behind, 1], face.tops[0, column, 0]
    if max(face.water[behind, 1], face.water[column, 0]) > min(rear, front):
        table, x = face.table, face.cells.edges[column]
        y = table[Y, at] + (table[X, at] - x) * table[SIN, at] / table[COS, at]
        level = face.water[column, 0] if front < rear else face.water[behind, 1]
        _add_side(face, behind, at, (x, y), level, 1.0)
        _add_side(face, column, at, (x, y), level, -1.0)


@part
def _add_side(face: Face, column: int, at: int, foot: Point, level: float, side: float) -> None:
    """Add to one slice the water against a column's front (`side` 1) or rear (-1), less p(x)."""
    edges, head = face.cells.edges, level - foot[1]
    ground = level_at(edges, face.tops[0], column, foot[0])
    pond = max(level_at(edges, face.water, column, foot[0]) - ground, 0.0)
    height = max(ground - foot[1], 0.0)
    wet = max(min(height, head), 0.0)
    force = pond * height - wet * (head - wet / 2)
    moment = pond * height * height / 2 - wet * wet * (head / 2 - wet / 3)
    scale = side * face.water_weight
    face.table[THRUST, at] += scale * force
    face.table[COUPLE, at] += scale * (moment + force * (foot[1] - face.table[Y, at]))
