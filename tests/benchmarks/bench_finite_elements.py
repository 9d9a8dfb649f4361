"""Strength reduction of Griffiths and Lane's first slope to ±0.01, beside xslope on one mesh."""

import contextlib
import io
import tracemalloc

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.sparse import triu
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from mechanics.fem import Construction, Structure, materials_of, polygon_mesh, sparse
from mechanics.fem.reduction import reduce_strength
from mechanics.ground import Soil
from tests.benchmarks.timing import Ratio, best_time
from tests.mechanics.fem.by_hand import as_scipy

OUTLINE = [(0.0, 0.0), (32.0, 0.0), (12.0, 10.0), (0.0, 10.0)]
SOIL = Soil(unit_weight=20, cohesion=10, friction_angle=20, youngs_modulus=1e5, poisson_ratio=0.3)
SIZE = 0.9


def ours(size):
    """Mesh, order, factorise and reduce."""
    mesh = polygon_mesh([OUTLINE], size)
    structure = Structure(mesh, mesh.held_at_base_and_sides())
    return mesh, reduce_strength(Construction(structure, materials_of(mesh, [SOIL]))).safety_factor


def xslope(mesh):
    """Its defaults, on our mesh, with our bracket and without its extra solve for a figure."""
    from shapely import LineString, Polygon
    from xslope.fem import build_fem_data, solve_ssrm

    material = {"name": "soil", "option": "mc", "u": "none"}
    material |= {"gamma": 20.0, "c": 10.0, "phi": 20.0, "E": 1e5, "nu": 0.3}
    slope = {
        "materials": [material],
        "gamma_water": 9.81,
        "max_depth": 0.0,
        "ground_surface": LineString(OUTLINE[:0:-1]),
        "domain_polygon": Polygon(OUTLINE),
    }
    theirs = {
        "nodes": mesh.nodes.copy(),
        "elements": np.pad(mesh.cells, ((0, 0), (0, 3))),
        "element_types": np.full(len(mesh.cells), 6),
        "element_materials": np.ones(len(mesh.cells), dtype=int),
    }
    with contextlib.redirect_stdout(io.StringIO()):
        data = build_fem_data(slope, theirs)
        return solve_ssrm(data, tolerance=0.02, capture_failure_state=False)["FS"]


def peak_megabytes(size):
    tracemalloc.start()
    ours(size)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def solvers(size):
    """One factorisation and fifty solves, as a trial of strength reduction needs, in three ways."""
    mesh = polygon_mesh([OUTLINE], size)
    structure = Structure(mesh, mesh.held_at_base_and_sides())
    ground = Construction(structure, materials_of(mesh, [SOIL]))
    properties = ground.materials.table(1.0, ground.modulus)
    matrix = structure.stiffness(structure.elements, properties, ground.links)
    free = ~structure.fixed.ravel()
    whole = as_scipy(structure.pattern, matrix)[free][:, free]
    order = reverse_cuthill_mckee(whole, symmetric_mode=True)
    upper = triu(whole[order][:, order]).tocoo()
    band = np.zeros(((upper.col - upper.row).max() + 1, len(order)))
    band[len(band) - 1 + upper.row - upper.col, upper.col] = upper.data
    forces, moved = np.ones_like(mesh.nodes), np.zeros_like(mesh.nodes)
    loads = forces.ravel()[free]

    def blocks():
        factors = structure.factorised(matrix, structure.fixed)
        for _ in range(50):
            sparse.solve(factors, forces, moved)
        return moved.ravel()[free].sum()

    def superlu():
        factors = splu(whole.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        return [factors.solve(loads) for _ in range(50)][-1].sum()

    def banded():
        factors = cholesky_banded(band), False
        return [cho_solve_banded(factors, loads, check_finite=False) for _ in range(50)][-1].sum()

    (ours, answer), *others = (best_time(way) for way in (blocks, superlu, banded))
    assert np.allclose([theirs for _, theirs in others], answer)
    for name, (seconds, _) in zip(("SuperLU", "LAPACK's banded Cholesky"), others, strict=True):
        job = f"sparse solver, {len(mesh.cells):,} elements"
        yield Ratio(job, f"{1e3 * ours:.3g} ms", f"{name}, {1e3 * seconds:.3g} ms", seconds / ours)


def measure():
    ours(SIZE)
    seconds, (mesh, factor) = best_time(lambda: ours(SIZE))
    xslope(polygon_mesh([OUTLINE], 8.0))
    peer_seconds, peer_factor = best_time(lambda: xslope(mesh), repeats=1)
    yield Ratio(
        f"strength reduction, {len(mesh.cells)} six-node triangles",
        f"{seconds:.3f} s, F = {factor:.2f}",
        f"xslope {peer_seconds:.1f} s, F = {peer_factor:.2f}",
        peer_seconds / seconds,
        50,
    )
    fine = SIZE / 10**0.5
    longer, (larger, factor) = best_time(lambda: ours(fine), repeats=1)
    yield Ratio(
        f"the same on {len(larger.cells):,} elements: time over that on {len(mesh.cells)}",
        f"{longer:.2f} s, {peak_megabytes(fine):.0f} MB of arrays, F = {factor:.2f}",
        f"revet {seconds:.3f} s, {peak_megabytes(SIZE):.1f} MB",
        longer / seconds,
    )
    yield from solvers(SIZE)
    yield from solvers(fine)
