"""Bishop's bearing factor under any eccentric, inclined load."""

import numpy as np
from numpy.typing import ArrayLike

from mechanics.breakwater.body import body_of, body_table, buoyant_soils, over_samples
from mechanics.breakwater.foundation import foundation
from mechanics.breakwater.loads import Load
from mechanics.breakwater.patches import patch_count
from mechanics.breakwater.search import FACTOR, THOROUGH, search_afresh
from mechanics.breakwater.structure import Breakwater
from mechanics.compiled.kernel import kernel
from mechanics.quantities import Floats, per_sample


def bearing_factor(
    breakwater: Breakwater, vertical: ArrayLike, horizontal: ArrayLike, moment: ArrayLike
) -> Floats:
    """Return F on the harbour side; 0 where the resultant has left the base.

    Parameters
    ----------
    vertical, horizontal
        The forces on the mound, kN/m.
    moment
        The net restoring moment about the heel, kN·m/m.
    """
    loads = per_sample(vertical, horizontal, moment)
    ground = breakwater.boundaries(), buoyant_soils(breakwater)
    return _search_each(*over_samples(body_table(breakwater), loads, *ground))


@kernel
def _search_each(bodies: Floats, loads: Floats, boundaries: Floats, soils: Floats) -> Floats:
    factors = np.zeros(len(bodies))
    state = np.zeros((patch_count(boundaries[0]), 3))
    for each in range(len(bodies)):
        body, vertical, moment = body_of(bodies[each]), loads[each, 0], loads[each, 2]
        if vertical > 0 and moment > 0:
            load = Load(vertical, loads[each, 1], min(2 * moment / vertical, body.width))
            ground = foundation(body, boundaries[each], soils[each])
            factors[each] = state[search_afresh(ground, load, state, THOROUGH), FACTOR]
    return factors
