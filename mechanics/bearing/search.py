"""The critical circle under one load: Newton's method within each patch that might hold it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.bearing.descent import FIRST_STENCIL, HUGE, Trial, better, descend, trial
from mechanics.bearing.footing import Load, Subsoil, submerged, subsoil
from mechanics.bearing.patches import SEABED, patch_arc, patch_count, stretch_and_band
from mechanics.compiled.kernel import kernel, part, pasted, small_part
from mechanics.compiled.records import Records, over_samples, record
from mechanics.ground.strata import Strata
from mechanics.quantities import Floats
from mechanics.slip.slices import Arc

_INNER_ALONG = ((0.6, 0.85), (0.3, 0.7), (0.07, 0.27))
"""Where a fresh search looks first: on the berm, the slope and the seabed."""
_INNER_DOWN = (0.15, 0.45, 0.85)


class Effort(NamedTuple):
    """How hard to look."""

    grid: int
    """Points along each side of a patch, its edges included, for a second start; 0 for none."""
    margin: float
    """A patch is refined when its F is within this ratio of the lowest."""
    precision: float
    """The last stencil's size, in a patch's own coordinates."""
    resolution: int
    """Multiplies the numbers of load levels and of time steps."""
    afresh: int
    """The grid is tried again at every so many load levels."""
    clearance: float
    """Lower loads are taken to be safe once F is this many times F*."""
    rival: float = np.inf
    """A patch within this ratio of the lowest F is refined under every load."""
    drift: float = 0.0
    """What refining can gain, over the square of the strip's relative change since it was done."""
    probe: float = 0.0
    """A step of this share of the stencil tells if a minimum stays on its edge; 0 for none."""
    distant: float = np.inf
    """A patch beyond this ratio of the lowest F need not be tried under a nearby load."""
    hopeless: float = np.inf
    """A descent is given up if it would stay this ratio above the lowest F."""


THOROUGH = Effort(7, 3.0, 0.002, 4, 4, 1.3)
"""For regular waves."""
CAREFUL = Effort(4, 2.0, 0.01, 2, 6, 1.2, rival=1.003, drift=3.0, probe=0.125, distant=1.2)
"""For storms on layered ground or clay, where minima are many and F can rise with the load."""
QUICK = Effort(
    0, 1.3, 0.03, 1, 1000, 1.0, rival=1.003, drift=3.0, probe=0.125, distant=1.15, hopeless=1.02
)
"""For storms on one frictional soil."""


@record
class Lowest:
    """The best circle so far in one patch. A search's `state` has one for each patch."""

    factor: float
    along: float
    down: float
    tried: float
    refined: float
    """The strips under which the circle was last tried and refined, m; 0 if it never was."""


def bearing_factor(
    footings: Records, strata: Strata, V: ArrayLike, H: ArrayLike, M: ArrayLike
) -> Floats:
    """Return Bishop's F beyond the heel; 0 where the resultant has left the base.

    Parameters
    ----------
    footings, strata
        A `Footing` for each sample, and the ground under it from the mound down.
    V, H
        The forces on the mound, kN/m.
    M
        The net restoring moment about the heel, kN·m/m.
    """
    loads = (np.atleast_1d(np.asarray(each, dtype=np.float64)) for each in (V, H, M))
    return _search_each(*over_samples(footings, *submerged(strata, footings["gamma_w"]), *loads))


@kernel
def _search_each(
    footings: Records, boundaries: Floats, soils: Records, V: Floats, H: Floats, M: Floats
) -> Floats:
    factors, state = np.zeros(len(footings)), np.zeros(patch_count(boundaries[0]), Lowest)
    for each in range(len(footings)):
        if V[each] > 0 and M[each] > 0:
            load = Load(V[each], H[each], min(2 * M[each] / V[each], footings[each].B))
            ground = subsoil(footings[each], boundaries[each], soils[each])
            factors[each] = state[search_afresh(ground, load, state, THOROUGH)].factor
    return factors


@part
def search_afresh(ground: Subsoil, load: Load, state: Records, effort: Effort) -> int:
    """Search every patch, and return the one with the critical circle.

    The first start is inside the patch: a dip on its edge would hide a lower one within.
    """
    for patch in range(len(state)):
        _keep(state, patch, _inside(ground, load, patch))
        state[patch].tried, state[patch].refined = load.strip, 0.0
    least = state[_refine(ground, load, state, effort, FIRST_STENCIL, np.inf)].factor
    ceiling = min(effort.margin**2 * least, HUGE)
    for patch in range(len(state) if effort.grid else 0):
        other = _on_grid(ground, load, patch, effort.grid)
        if other.factor < ceiling:
            size = 0.3 / effort.grid
            other = descend(
                ground, load, patch, other, size, effort.precision, effort.probe, np.inf
            )
        if other.factor < state[patch].factor:
            _keep(state, patch, other)
    return lowest_patch(state)


@part
def search_again(
    ground: Subsoil, load: Load, state: Records, effort: Effort, ceiling: float
) -> int:
    """Search from the circles of a nearby load. An F above `ceiling` is left rough.

    A distant patch is taken to keep its ratio to the lowest, until the strip has changed by enough
    to have closed the gap.
    """
    first, growth = lowest_patch(state), 1.0
    before = state[first].factor
    whole = load.strip >= ground.cells.edges[1]  # Then the strip no longer tells the load.
    for turn in range(len(state)):
        patch = _in_turn(first, turn)
        kept = state[patch]
        change = max(load.strip / kept.tried, kept.tried / load.strip)
        if whole:
            kept.refined = 0.0
        elif kept.factor > effort.distant * change * before:
            kept.factor *= growth
            continue
        found = trial(ground, load, patch, kept.along, kept.down, growth * kept.factor)
        kept.factor, kept.tried = found.factor, load.strip
        growth = state[first].factor / before
    best = lowest_patch(state)
    if state[best].factor > 1.05 * ceiling:
        return best
    _hand_over(ground, load, state, best, effort)
    return _refine(ground, load, state, effort, QUICK.precision, ceiling)


@pasted
def _hand_over(ground: Subsoil, load: Load, state: Records, best: int, effort: Effort) -> None:
    """Let the next band start from the lowest circle as that nears it, if its own is far worse.

    A band can be empty under a narrow strip, and its circle is then anywhere when it opens.
    """
    lowest = state[best]
    patch, edge = (best + 1, 0.0) if lowest.down > 0.5 else (best - 1, 1.0)
    near = abs(lowest.down - edge) > 0.7 and 0 <= patch < len(state)
    beside = stretch_and_band(ground.depths, patch)[0] == stretch_and_band(ground.depths, best)[0]
    if near and beside and state[patch].factor > effort.margin * lowest.factor:
        other = trial(ground, load, patch, lowest.along, edge, lowest.factor)
        if other.factor < state[patch].factor:
            _keep(state, patch, other)
            state[patch].tried, state[patch].refined = load.strip, 0.0


@part
def look_around(ground: Subsoil, load: Load, state: Records, effort: Effort) -> None:
    """Move each patch's circle to a point of the grid, if there is a better one."""
    for patch in range(len(state)):
        here = trial(ground, load, patch, state[patch].along, state[patch].down, 1.0)
        other = _on_grid(ground, load, patch, effort.grid)
        _keep(state, patch, better(here, other))
        state[patch].tried = load.strip
        if other.factor < here.factor:
            state[patch].refined = 0.0


@part
def _inside(ground: Subsoil, load: Load, patch: int) -> Trial:
    best = Trial(np.inf, 0.5, 0.5)
    for along in _INNER_ALONG[stretch_and_band(ground.depths, patch)[0]]:
        for down in _INNER_DOWN:
            best = better(best, trial(ground, load, patch, along, down, best.factor))
    return best


@part
def _on_grid(ground: Subsoil, load: Load, patch: int, grid: int) -> Trial:
    best = Trial(np.inf, 0.5, 0.5)
    for column in range(grid):
        for row in range(grid):
            along, down = column / (grid - 1), row / (grid - 1)
            if stretch_and_band(ground.depths, patch)[0] == SEABED:
                # Its far end is many widths away, and its near end is the slope's as well.
                along = 0.6 * ((column + 1) / grid) ** 2
            best = better(best, trial(ground, load, patch, along, down, best.factor))
    return best


@small_part
def lowest_patch(state: Records) -> int:
    """Return the patch with the lowest F."""
    best = 0
    for patch in range(1, len(state)):
        if state[patch].factor < state[best].factor:
            best = patch
    return best


@small_part
def _in_turn(first: int, turn: int) -> int:
    """Return the patch whose turn it is, if one comes first and the others keep their order."""
    return first if turn == 0 else turn - (turn <= first)


@small_part
def state_arc(ground: Subsoil, strip: float, state: Records, patch: int) -> Arc:
    """Return the best circle of a patch."""
    along, down = state[patch].along, state[patch].down
    return patch_arc(ground.cells.edges, ground.depths, strip, patch, along, down)


@small_part
def at_the_edge(ground: Subsoil, state: Records, patch: int) -> bool:
    """Return whether a patch's best circle leaves the seabed as far out as the search goes."""
    return stretch_and_band(ground.depths, patch)[0] == SEABED and state[patch].along > 0.999


@part
def _refine(
    ground: Subsoil, load: Load, state: Records, effort: Effort, size: float, ceiling: float
) -> int:
    """Descend in each patch that could then be the lowest and below `ceiling`, the lowest first.

    A circle that was a minimum under one strip is off the next by the square of their difference.
    So the longer a patch is passed over, the more it is taken to gain, until it is refined again.
    """
    first = lowest_patch(state)
    widest, least = effort.margin * state[first].factor, min(state[first].factor, ceiling)
    for turn in range(len(state)):
        patch = _in_turn(first, turn)
        kept = state[patch]
        change = (load.strip - kept.refined) ** 2 / (load.strip * max(kept.refined, 1e-9))
        if kept.factor <= min((effort.rival + effort.drift * change) * least, widest, HUGE / 2):
            here = Trial(kept.factor, kept.along, kept.down)
            hopeless = effort.hopeless * least
            here = descend(
                ground, load, patch, here, size, effort.precision, effort.probe, hopeless
            )
            _keep(state, patch, here)
            kept.refined, least = load.strip, min(least, kept.factor)
    return lowest_patch(state)


@small_part
def _keep(state: Records, patch: int, best: Trial) -> None:
    state[patch].factor, state[patch].along, state[patch].down = best
