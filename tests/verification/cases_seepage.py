"""Steady seepage"""

import numpy as np

from mechanics.seepage import steady_flow
from tests.mechanics.seepage import problems
from tests.verification.cases_slopes import _checks
from tests.verification.checks import PUBLISHED, Check


def dupuit():
    """Dupuit's discharge through a rectangular dam. It is exact, as Charny showed, for upright
    zones and any anisotropy: (H₁² − H₂²) / (2 Σ L / k), with k the horizontal permeability. The
    usual mesh, whose error at the free surface is of first order, should give it to 1 %."""
    dam = problems.rectangular_dam()
    for tail, ratio in ((2.0, 1.0), (0.0, 1.0), (6.0, 1.0), (2.0, 0.1)):
        case = f"10 m wide, heads of 8 and {tail:g} m, vertical k {ratio:g} of horizontal: q / k"
        ours = steady_flow(dam, [8.0, tail], 1.0, ratio).discharge
        yield Check(case, (64 - tail**2) / 20, ours, relative=0.01)
    zoned = problems.rectangular_dam((6.0, 4.0, 6.0))
    ours = steady_flow(zoned, [8.0, 0.0], np.array([1e4, 1.0, 1e4])[zoned.mesh.regions]).discharge
    case = "a core 4 m wide between shells 10,000 times as permeable: q / k"
    yield Check(case, 32 / (4 + 12e-4), ours, relative=0.01)


def sheet_pile():
    """Flow under a sheet pile.

    A sheet pile in a layer of thickness T, driven to a depth s. With m = sin(π s / 2T) and K the
    complete elliptic integral, q = k H K′/(2K) and the exit gradient is π H / (4 T m K).
    """
    for depth in (2.5, 5.0, 7.5):
        flow = steady_flow(problems.sheet_pile(depth), [10.5, 10.0], 1.0)
        discharge, gradient = problems.under_a_sheet_pile(depth)
        yield Check(f"s / T = {depth / 10:g}: q / (k H)", discharge, flow.discharge, relative=0.015)
        ours = flow.exit_gradient(0.5)[0]
        yield Check(f"s / T = {depth / 10:g}: exit gradient / H", gradient, ours, relative=0.015)


def kozeny():
    """Kozeny's flow to a level drain. Flow lines and equipotentials are confocal parabolas."""
    flow = steady_flow(problems.kozeny_dam(), [8.0], 1.0)
    yield Check("q / k", 2.0, flow.discharge, relative=0.01)
    for head in (3.0, 6.0):
        x, y = problems.kozeny(head, 2.0)
        ours = np.interp(x, *flow.water_table(200).T)
        yield Check(f"the free surface at x = {x:g} m", y, ours, absolute=0.08)
        place = problems.kozeny(head, 1.0)
        ours = flow.pressure_head_at(place[None])[0]
        yield Check(f"pressure head at half that height, x = {place[0]:g} m", y / 2, ours, 0.015)


def refinement():
    """Finer meshes. Four times the elements should halve the error of a discharge, which the free
    surface and the pile's tip make of first order."""
    for elements, error in ((500, 0.03), (2000, 0.015), (8000, 0.0075)):
        ours = steady_flow(problems.sheet_pile(5.0, elements), [10.5, 10.0], 1.0).discharge
        yield Check(f"sheet pile, {elements:,} elements: q / (k H)", 0.5, ours, relative=error)
        ours = steady_flow(problems.kozeny_dam(elements), [8.0], 1.0).discharge
        yield Check(f"Kozeny's dam, {elements:,} elements: q / k", 2.0, ours, relative=error)


def slopes():
    """Slopes with seepage. ACADS 5 (Giam and Donald, 1989), Duncan and Wright (2005) and a dam from
    Smith's Elements of Soil Mechanics; at second hand, from the manual of XSLOPE 1.1.2."""
    yield from _checks(folder=PUBLISHED / "seepage")


CASES = [dupuit, sheet_pile, kozeny, refinement, slopes]
