"""Finite elements"""

import itertools
import json
from dataclasses import replace

import numpy as np

from mechanics.compiled.records import stacked
from mechanics.fem import (
    Construction,
    Refinement,
    Stage,
    Structure,
    bars,
    edge_forces,
    materials_of,
    polygon_mesh,
    sparse,
    split,
)
from mechanics.fem.equilibrium import unbalanced
from mechanics.fem.loads import body_forces
from mechanics.ground import Soil
from studies import run
from tests.mechanics.fem.by_hand import grid_mesh
from tests.verification.checks import PUBLISHED, Check, slow

ORDERS = {"tri3": 1, "tri6": 2, "quad4": 1, "quad8": 2, "quad9": 2}
_SLOPES = PUBLISHED / "slopes"
_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def soil(**changes):
    usual = {"unit_weight": 18.0, "cohesion": 0.0, "friction_angle": 0.0}
    return Soil(**usual | {"youngs_modulus": 1e4, "poisson_ratio": 0.25} | changes)


def weightless(mesh, soils):
    return materials_of(mesh, soils).weighing(0.0)


def moving(mesh, line, x=np.nan, y=np.nan):
    return np.where(mesh.nodes_on(line)[:, None], [x, y], np.nan)


def around(mesh):
    return np.isin(np.arange(len(mesh.nodes)), mesh.boundary())[:, None].repeat(2, axis=1)


def patch_tests():
    """Patch tests.

    A linear displacement on the boundary of an irregular mesh gives Hooke's uniform stress.
    Each row is the integration point that is furthest from it.
    """
    gradient = np.array([[2.0, 1.0], [-3.0, 5.0]]) * 1e-3
    exact = 4000 * np.array([7 + 2 * 2, 7 + 2 * 5, -2]) * 1e-3  # λ = G = 4,000 kPa
    for element in ORDERS:
        mesh = polygon_mesh([[(0, 0), (3, 0.4), (2.3, 2), (0.2, 1.3)]], 0.4, element)
        ground = Construction(
            Structure(mesh, around(mesh)), weightless(mesh, [soil(law="elastic")])
        )
        ground.advance(Stage(movement=np.where(around(mesh), mesh.nodes @ gradient.T, np.nan)))
        ratios = (stacked(ground.state.points, "xx", "yy", "xy") / exact).ravel()
        yield Check(f"{element}: stress over exact", 1, ratios[np.argmax(abs(ratios - 1))], 1e-9)


def _error(element, divisions):
    """The L2 error of u = (sin πx sin πy, 0) on a distorted mesh of the unit square."""
    lines = np.linspace(0, 1, divisions + 1)
    mesh = grid_mesh(lines, lines, element)
    mesh = replace(mesh, nodes=mesh.nodes + 0.05 * np.sin(np.pi * mesh.nodes).prod(1)[:, None])
    structure, (x, y) = Structure(mesh, around(mesh)), np.pi * mesh.points.T
    body = (
        4000 * np.pi**2 * np.column_stack([4 * np.sin(x) * np.sin(y), -2 * np.cos(x) * np.cos(y)])
    )
    ground = Construction(structure, weightless(mesh, [soil(law="elastic")]))
    ground.advance(Stage(forces=body_forces(mesh, structure.elements, body), steps=1))
    places, weights = mesh.shape.rule(6)
    nodes, values = mesh.nodes[mesh.cells], mesh.shape.values(places)
    miss = values @ ground.displacement[mesh.cells]
    miss[..., 0] -= np.sin(np.pi * values @ nodes).prod(axis=-1)
    areas = np.linalg.det(mesh.shape.slopes(places) @ nodes[:, None]) * weights
    return np.sqrt((areas * (miss**2).sum(axis=-1)).sum())


def convergence_rates():
    """Rates of convergence.

    The L2 error of a manufactured displacement, on distorted meshes of 16 and 32 divisions,
    falls with the size to the power of the element's order plus one.
    """
    for element, order in ORDERS.items():
        rate = np.log2(_error(element, 16) / _error(element, 32))
        yield Check(f"{element}: rate", order + 1, rate, absolute=0.1)


def _truss(most_tension):
    """Corners 0 to 3 anticlockwise from the pin, beside an element that nothing loads."""
    block = grid_mesh([5, 6], [0, 1], "quad4")
    mesh = replace(block, nodes=np.vstack([_SQUARE, block.nodes]), cells=block.cells + 4)
    pairs = [(0, 1), (2, 3), (3, 0), (1, 2), (1, 3), (0, 2)]
    links = bars(mesh.nodes, pairs, 1.0, [np.inf] * 5 + [most_tension])
    fixed = np.array([(1, 1), (0, 1), (0, 0), (0, 0)] + [(1, 1)] * 4, dtype=bool)
    materials = weightless(mesh, [soil(law="elastic")])
    forces = np.zeros((8, 2))
    forces[2, 0] = 1.0
    return Construction(
        Structure(mesh, fixed, links.pairs), materials, links, unbalance=1e-8
    ), forces


def truss():
    """A truss that takes no tension.

    Tada et al.: a square truss with both diagonals under a unit load, elastic, and when the
    stretched diagonal takes no tension.
    """
    names = ("bottom", "top", "left", "right", "squeezed diagonal", "stretched diagonal")
    elastic, limit = (0.3964, 0.3964, 0.3964, -0.6036, -0.5607, 0.8536), (1, 1, 1, 0, -1.4142, 0)
    for case, most, published in (("elastic", np.inf, elastic), ("no tension", 0.0, limit)):
        ground, forces = _truss(most)
        ground.advance(Stage(forces=forces, steps=1))
        for name, value, ours in zip(names, published, ground.state.links["normal"], strict=True):
            yield Check(f"{case}: {name}", value, ours, absolute=5e-5)
    ground, forces = _truss(0.0)
    step, excess, sizes = np.zeros((8, 2)), np.zeros((8, 2)), []
    for _ in range(4):
        unbalanced(ground.system, ground.state, step, forces, ground.state.copy(), excess)
        sparse.solve(ground.system.factors, excess, excess)
        step -= excess
        sizes.append(abs(excess).max())
    yield Check(
        "decay in an iteration of plain stress transfer", 0.7071, sizes[3] / sizes[2], 0, 5e-5
    )


def _wall_thrust(law, friction, cohesion, movement, dilation):
    mesh = grid_mesh(np.linspace(0, 20, 21), np.linspace(-5, 0, 9), "quad8")
    fixed = np.column_stack([np.isin(mesh.nodes[:, 0], (0, 20)), mesh.nodes[:, 1] == -5])
    fill = soil(
        law=law, friction_angle=friction, cohesion=cohesion, dilation_angle=dilation, k0=0.5
    )
    ground = Construction(Structure(mesh, fixed), materials_of(mesh, [fill]))
    ground.start("k0")
    wall = [(0, 0), (0, -5)]
    assert not ground.advance(Stage(movement=moving(mesh, wall, x=movement), steps=10)).outcome
    return ground.reactions[mesh.nodes_on(wall), 0].sum()


def rankine():
    """Rankine's thrust on a smooth wall.

    Rankine's thrust, in kN/m, on a smooth wall 5 m high that is translated in perfectly plastic
    soil of 18 kN/m³ on a smooth base.
    """
    soils = [("mohr-coulomb", 30, 0), ("mohr-coulomb", 40, 40), ("drucker-prager", 40, 40)]
    for (law, friction, dilation), way in itertools.product(soils, (-1, 1)):
        ratio, cohesion = np.tan(np.radians(45 + way * friction / 2)) ** 2, 10.0 * (way > 0)
        exact = ratio * 18 * 25 / 2 + way * 2 * cohesion * 5 * ratio**0.5
        ours = _wall_thrust(law, friction, cohesion, 2.0 if way > 0 else -0.3, dilation)
        side = "passive" if way > 0 else "active"
        yield Check(
            f"{side}, {law}, c {cohesion:g}, φ {friction}°, ψ {dilation}°", exact, ours, 0.02
        )


def _footing(element, **strength):
    edge = Refinement([(1, 0)], 0.02, 0.03)
    outline = [(0, 0), (1, 0), (8, 0), (8, -4), (0, -4)]
    mesh = polygon_mesh([outline], 0.5, element, [edge, Refinement([(1, 0)], 0.2, 1.5)])
    materials = weightless(mesh, [soil(cohesion=10.0, poisson_ratio=0.3, **strength)])
    return mesh, Construction(Structure(mesh, mesh.held_at_base_and_sides()), materials)


def _pushed(element, **strength):
    mesh, ground = _footing(element, **strength)
    footing = [(0, 0), (1, 0)]
    assert not ground.advance(Stage(movement=moving(mesh, footing, y=-0.1), steps=10)).outcome
    return -ground.reactions[mesh.nodes_on(footing), 1].sum() / 10


def prandtl():
    """Prandtl's footing.

    Prandtl's bearing capacity of weightless clay, (2 + π) c, under a smooth strip footing.
    """
    for element in ("tri6", "quad8"):
        yield Check(f"{element}, pushed: q/c", 2 + np.pi, _pushed(element), 0.03)


@slow
def prandtl_further():
    """Prandtl's footing on other elements, and with friction.

    The same on the other elements (the three-node triangle locks), by loading to collapse, and
    with friction: Nc = (exp(π tan φ) tan²(45° + φ/2) − 1) / tan φ.
    """
    for element in ("quad4", "quad9"):
        yield Check(f"{element}, pushed: q/c", 2 + np.pi, _pushed(element), 0.03)
    yield Check("tri3, pushed: q/c", 2 + np.pi, _pushed("tri3"))
    mesh, ground = _footing("tri6")
    result = ground.advance(Stage(forces=edge_forces(mesh, mesh.edges_on([(0, 0), (1, 0)]), 60.0)))
    yield Check("tri6, loaded to collapse: q/c", 2 + np.pi, 6 * result.steps[-1].share, 0.03)
    ours = _pushed("tri6", friction_angle=20, dilation_angle=20)
    yield Check("tri6, φ = ψ = 20°: Nc", 14.835, ours, 0.03)


def block_and_column():
    """A block and a column.

    Closed forms: a block slides at μW and tips at WB/2H; a column of soil whose modulus is
    E (p′/100)^0.5 compresses under a surcharge as the integral of its compliance.
    """
    outlines = [[(-2, 0), (4, 0), (4, -1), (-2, -1)], [(0, 0), (2, 0), (2, 2), (0, 2)]]
    whole = polygon_mesh(outlines, 0.4, refinements=[Refinement([(2, 0)], 0.04)])
    mesh, joint = split(whole, whole.regions == 1)
    materials = materials_of(mesh, [soil(law="elastic", youngs_modulus=1e6)] * 2)
    for name, friction, exact in (("slides", 0.3, 0.3 * 72), ("tips", 2.0, 72 / 2)):
        links = joint.contact(mesh, friction, joint.stiffness(mesh, materials))
        structure = Structure(mesh, mesh.held_at_base_and_sides(), links.pairs)
        ground, forces = Construction(structure, materials, links), np.zeros(mesh.nodes.shape)
        ground.start("gravity")
        forces[mesh.nearest_node((0, 2)), 0] = 1.1 * exact
        share = ground.advance(Stage(forces=forces, steps=4)).steps[-1].share
        yield Check(f"the block {name} at, kN/m", exact, 1.1 * exact * share, 0.015)
    mesh = grid_mesh([0, 1], np.linspace(-10, 0, 41))
    sand = soil(law="elastic", stiffness_exponent=0.5, k0=0.5)
    ground = Construction(
        Structure(mesh, mesh.held_at_base_and_sides()), materials_of(mesh, [sand])
    )
    ground.start("k0")
    ground.advance(Stage(forces=edge_forces(mesh, mesh.edges_on([(0, 0), (1, 0)]), 10.0)))
    # p′ = 12 z, and is taken as 1 kPa at least; the constrained modulus is 1.2 E.
    exact = 10 / 1.2e3 * (2 * 120**0.5 - 1) / 12
    yield Check("the column settles, m", exact, -ground.displacement[:, 1].min(), 0.005)


def _factor(name, settings):
    result = run(_SLOPES / f"{name}.toml", set=settings, jobs=1)
    ours = result["statistics"]["value"].sel(output="safety_factor")
    return float(ours), int(result["details"]["element_count"])


def strength_reduction():
    """Slopes by strength reduction.

    Griffiths and Lane (1999), examples 1, 4 and 5, and ACADS 1(a) by RS2; at second hand, from
    the XSLOPE verification corpus. Default settings.
    """
    cases = json.loads((_SLOPES / "expected.json").read_text(encoding="utf-8"))
    for name, case in cases.items():
        for expected in case["expect"]:
            settings = expected["set"]
            if settings.get("model.method") == "strength-reduction":
                changed = [f"{k[6:]} = {v}" for k, v in settings.items() if k != "model.method"]
                ours, _ = _factor(name, settings)
                label = ", ".join([name, *changed, "F"])
                yield Check(label, expected["value"], ours, absolute=expected["tolerance"])


@slow
def mesh_refinement():
    """Strength reduction on finer meshes.

    Griffiths and Lane's example 1 on finer and finer meshes, to ±0.005. They found equilibrium
    at 1.35 and none at 1.40; Bishop and Morgenstern's chart gives 1.38.
    """
    for element, count in itertools.product(("tri6", "quad8"), (150, 600, 2400)):
        settings = {"model.mesh": {"element": element, "elements": count}, "model.tolerance": 0.005}
        ours, elements = _factor("griffiths-lane-1", settings)
        yield Check(f"{elements:,} {element}: F", 1.4, ours, absolute=0.06)


CASES = [
    patch_tests,
    convergence_rates,
    truss,
    rankine,
    prandtl,
    prandtl_further,
    block_and_column,
    strength_reduction,
    mesh_refinement,
]
