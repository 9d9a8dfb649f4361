"""Finite elements in plane strain. Stress is effective and positive in tension; y is up.

A static analysis goes in stages::

    mesh = polygon_mesh([[(0, 0), (20, 0), (20, 10), (0, 10)]], size=1.0, marks=[(4, 10)])
    structure = Structure(mesh, mesh.held_at_base_and_sides())  # once for all samples
    ground = Construction(structure, materials_of(mesh, [soil]), water=Water(8.0))
    ground.start("k0")
    footing = edge_forces(mesh, mesh.edges_on([(0, 10), (4, 10)]), pressure=100.0)
    result = ground.advance(Stage(forces=footing))  # result.outcome, result.steps
    ground.displacement, ground.reactions, ground.state.points[:, laws.YY]

A body that slides on the ground is cut from it, and joined again by a contact::

    mesh, joint = split(mesh, mesh.regions == 1)
    materials = materials_of(mesh, soils)
    links = joint.contact(mesh, friction=0.6, stiffness=joint.stiffness(mesh, materials.modulus))
    ground = Construction(Structure(mesh, fixed, links.pairs), materials, links)

A kernel that steps in time calls these, none of which allocates. Vectors are (nodes, 2).

- `equilibrium.unbalanced`, or its parts `elements.add_internal_forces` and `links.add_link_forces`:
  the stress update and internal forces, from `Structure.elements` and `Materials.table()`.
- `sparse.assemble`, `multiply`, `factorise` and `solve`, on `Structure.pattern` or any other from
  `sparse.pattern_of`, with `stiffness_matrices`, `mass_matrices` and `link_matrices`.
  Matrices on one pattern are arrays that add; `sparse.as_scipy` converts one.
"""

from mechanics.fem.construction import Construction, Stage
from mechanics.fem.equilibrium import Outcome
from mechanics.fem.joints import split
from mechanics.fem.links import bars
from mechanics.fem.loads import edge_forces
from mechanics.fem.mapped import Block, mapped_mesh
from mechanics.fem.materials import materials_of
from mechanics.fem.mesh import Mesh
from mechanics.fem.mesher import Refinement, polygon_mesh
from mechanics.fem.structure import Structure
from mechanics.fem.weight import Water

__all__ = [
    "Block",
    "Construction",
    "Mesh",
    "Outcome",
    "Refinement",
    "Stage",
    "Structure",
    "Water",
    "bars",
    "edge_forces",
    "mapped_mesh",
    "materials_of",
    "polygon_mesh",
    "split",
]
