"""The polar moment of a sliding mass, for Newmark's rotation on its circle."""

from mechanics.compiled.kernel import inner
from mechanics.compiled.lanes import LANES, load, spread, total
from mechanics.ground.cells import STRESS_Y, TOP_0, TOP_X, Cells
from mechanics.quantities import GRAVITY, Floats
from mechanics.slip.slices import CELL, WIDTH, Arc, X, Y, column_at


@inner
def polar_moment(cells: Cells, arc: Arc, table: Floats, count: int, added_weight: float) -> float:
    """Return the soil's moment of inertia about the circle's centre, t·m² per metre.

    `added_weight` joins every unit weight: that of water, where the cells hold buoyant weights.
    """
    moment = spread(0.0)
    for at in range(0, count, LANES):
        x, lower = load(table, X, at), load(table, Y, at) - arc.y
        first = cells.first[column_at(cells.edges, table[X, at + LANES // 2])]
        for cell in range(int(table[CELL, at]), first - 1, -1):
            upper = cells.table[cell, TOP_0] - arc.y + cells.table[cell, TOP_X] * x
            squared = (x - arc.x) * (x - arc.x) + (upper * (upper + lower) + lower * lower) / 3.0
            weight = added_weight - cells.table[cell, STRESS_Y]
            moment += weight * load(table, WIDTH, at) * (upper - lower) * squared
            lower = upper
    return total(moment) / GRAVITY
