"""Which nodes are saturated, and the pressure in them, on a fixed mesh of linear triangles.

The flux is −K (∇p + χ e_y), where p is the pressure head and χ the share of the pores that conduct.
Soil is either saturated (p ≥ 0, χ = 1) or at the pressure of the air (p = 0, χ < 1), where water
can only fall. So the free surface is sharp, and water may leave a core and drop through a shell.
One unknown serves both states: χ = 1 + min(p, 0)/ε, for a suction ε too small to matter.

Gravity carries the χ of an element's upper nodes to its lower ones. The equations are then linear
once each node's state is known, and Newton's method ends exactly, in about ten steps.

References
----------
The formulation is that of Brezis, Kinderlehrer and Stampacchia (1978) and Alt (1980), which we
have at second hand.
"""

import numpy as np

from mechanics.compiled.kernel import kernel, part
from mechanics.quantities import Floats, Ints
from mechanics.seepage.elimination import Pair, Sparsity, solve

_DRY, _WET, _AT_LEAST, _AT_MOST = range(4)
_MOST_STEPS, _PATIENCE = 120, 12


@kernel
def element_matrices(
    gradients: Floats, areas: Floats, horizontal: Floats, vertical: Floats
) -> tuple[Floats, Floats]:
    """Return each element's A and B: the water that its nodes give to it is A p + B χ."""
    A, B = np.empty((len(areas), 3, 3)), np.zeros((len(areas), 3, 3))
    for cell in range(len(areas)):
        dN, k_x, k_y = gradients[cell], areas[cell] * horizontal[cell], areas[cell] * vertical[cell]
        falling = max(dN[0, 1], 0.0) + max(dN[1, 1], 0.0) + max(dN[2, 1], 0.0)
        for i in range(3):
            for j in range(3):
                A[cell, i, j] = k_x * dN[i, 0] * dN[j, 0] + k_y * dN[i, 1] * dN[j, 1]
                B[cell, i, j] = k_y * min(dN[i, 1], 0.0) * max(dN[j, 1], 0.0) / falling
            B[cell, i, i] = k_y * max(dN[i, 1], 0.0)
    return A, B


@kernel
def balanced_pressures(
    pattern: Sparsity,
    A: Floats,
    B: Floats,
    least: Floats,
    most: Floats,
    epsilon: float,
    margin: float,
) -> tuple[Floats, Floats, int]:
    """Return p and the inflow at each node, and the steps taken: 0 if they did not end.

    Parameters
    ----------
    A, B
        The assembled `element_matrices`.
    least, most
        Bounds on p. Water enters only at a node on its lower bound, and leaves only at one on its
        upper bound. A fixed head has both the same; a seepage face has an upper bound of 0.
    margin
        A pressure head that is lost in rounding.
    """
    count = len(least)
    state, p, inflow = np.empty(count, np.int64), np.empty(count), np.empty(count)
    matrix, pivots, excess = np.empty(len(A)), np.empty(count), np.empty(count)
    factors, work = np.empty(len(pattern.later), Pair), np.zeros(count, Pair)
    for node in range(count):
        state[node] = _AT_MOST if most[node] < np.inf else _WET
    fewest, stalled = count + 1, 0
    for step in range(1, _MOST_STEPS):
        _linearise(pattern, A, B, state, least, most, epsilon, matrix, p)
        solve(pattern, matrix, factors, work, pivots, p)
        changes = 0
        for node in range(count):
            inflow[node] = conductance = 0.0
            for entry in range(pattern.starts[node], pattern.starts[node + 1]):
                other = pattern.columns[entry]
                dry = state[other] == _DRY or (state[other] != _WET and p[other] < 0)
                inflow[node] += A[entry] * p[other] + B[entry] * (1 + dry * p[other] / epsilon)
                conductance += abs(A[entry])
            excess[node] = inflow[node] / conductance
        for node in range(count):
            new = _next_state(state[node], p[node], excess[node], least[node], most[node], margin)
            changes += new != state[node]
            # States may go round in a cycle, which changing only some of them breaks.
            if stalled < _PATIENCE or ((node + 1) * (step + 7) * 2654435761 >> 13) % 3 == 0:
                state[node] = new
        if changes == 0:
            for node in range(count):
                p[node] = max(p[node], 0.0) if state[node] == _WET else p[node]
                inflow[node] = inflow[node] if state[node] >= _AT_LEAST else 0.0
            return p, inflow, step
        fewest, stalled = (changes, 0) if changes < fewest else (fewest, stalled + 1)
    return p, inflow, 0


@part
def _linearise(
    pattern: Sparsity,
    A: Floats,
    B: Floats,
    state: Ints,
    least: Floats,
    most: Floats,
    epsilon: float,
    matrix: Floats,
    right: Floats,
) -> None:
    """Write the equations of no net flow at each free node, and of its bound at any other."""
    for node in range(len(state)):
        held, right[node] = state[node] >= _AT_LEAST, 0.0
        for entry in range(pattern.starts[node], pattern.starts[node + 1]):
            other = pattern.columns[entry]
            bound = least[other] if state[other] == _AT_LEAST else most[other]
            if held:
                matrix[entry] = 1.0 if other == node else 0.0
                right[node] += bound if other == node else 0.0
            elif state[other] >= _AT_LEAST:
                matrix[entry] = 0.0
                right[node] -= A[entry] * bound + B[entry] * (1 + min(bound, 0.0) / epsilon)
            else:
                matrix[entry] = A[entry] + (B[entry] / epsilon if state[other] == _DRY else 0.0)
                right[node] -= B[entry]


@part
def _next_state(
    state: int, p: float, excess: float, least: float, most: float, margin: float
) -> int:
    """`excess` is the node's inflow over its conductance."""
    if least == most:
        return state
    if state == _AT_MOST:
        return _DRY if excess > margin else state
    if state == _AT_LEAST:
        return _DRY if excess < -margin else state
    if state == _WET:
        return _DRY if p < -margin else state
    return _AT_MOST if p > most else _AT_LEAST if p < least else _WET if p > 0 else state
