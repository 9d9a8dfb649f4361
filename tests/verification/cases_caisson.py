"""An embedded caisson in ground that takes no tension."""

import numpy as np
import skfem
from skfem.models.elasticity import lame_parameters, linear_elasticity

from tests.studies.models.runs import outputs_of
from tests.verification.checks import Check

TONNE = 9.80665


def _soil(modulus, poisson_ratio, weight):
    values = 1e3 * modulus * TONNE, poisson_ratio, weight * TONNE
    return dict(zip(("youngs_modulus", "poisson_ratio", "unit_weight"), values, strict=True))


GROUNDS = {
    "ground 1": ({}, 20.0),
    "ground 2": (
        {
            "soils": {"upper": _soil(9, 0.30, 1.9), "lower": _soil(150, 0.25, 2.2)},
            "ground.layers": [{"soil": "upper"}, {"soil": "lower", "top": 15.0}],
        },
        15.0,
    ),
}


def _plain_linear(push):
    """Return the top's displacement in the example's section, on a grid with no contact."""
    side = 15 + 90 * np.linspace(0, 1, 19)[1:] ** 2
    xs = np.concatenate([-side[::-1], np.linspace(-15, 15, 13), side])
    ys = np.concatenate([-20 - 60 * np.linspace(1, 0, 15)[:-1] ** 2, np.linspace(-20, 30, 21)])
    mesh = skfem.MeshQuad.init_tensor(xs, ys)
    mesh = mesh.restrict(lambda x: (abs(x[0]) < 15) | (x[1] < 0))
    element = skfem.ElementVector(skfem.ElementQuad2())
    x, y = mesh.p[:, mesh.t].mean(axis=1)
    inside = (abs(x) < 15) & (y > -20)
    stiffness = sum(
        linear_elasticity(*lame_parameters(*constants)).assemble(
            skfem.Basis(mesh, element, elements=np.flatnonzero(chosen))
        )
        for chosen, constants in ((inside, (2.06e7, 0.15)), (~inside, (441300.0, 0.25)))
    )
    top = skfem.FacetBasis(mesh, element, facets=mesh.facets_satisfying(lambda x: x[1] > 29.99))
    shares = skfem.LinearForm(lambda v, _: v[0] / 30).assemble(top)
    basis = skfem.Basis(mesh, element)
    base = basis.get_dofs(lambda x: x[1] < -79.99).all()
    ends = basis.get_dofs(lambda x: abs(x[0]) > 104.99).all("u^1")
    return shares @ skfem.solve(*skfem.condense(stiffness, push * shares, D=np.union1d(base, ends)))


def linear_ground():
    """The linear answer. A separate solution by scikit-fem alone, on another mesh."""
    ours = outputs_of("embedded-caisson", {"seismic_coefficient": 0.0, "loads.horizontal": 5000.0})
    name = "5000 kN/m on the top: its displacement (mm)"
    yield Check(name, 1e3 * _plain_linear(5000.0), 1e3 * ours["linear_displacement"], 0.01)


def more_than_linear():
    """Tada et al.'s caisson in no-tension ground.

    Tada et al.: the top moves 20 % and 15 % more than in linear ground. A trend only.

    The materials, the seismic coefficient and the buoyancy are the paper's. Its section is not
    available, and ours was not adjusted. Nor does it say whether its ground had initial stress,
    so both are shown. As in the paper, the caisson moves more, and by less in ground 2.
    """
    for name, (ground, published) in GROUNDS.items():
        for initial, words in (("k0", "at rest"), ("weightless", "weightless")):
            ours = outputs_of("embedded-caisson", {**ground, "ground.initial_stress": initial})
            gain = 100 * (ours["displacement_ratio"] - 1)
            yield Check(f"{name}, {words}: more than linear (%)", published, gain)


CASES = [linear_ground, more_than_linear]
