"""`[model.mesh]`, and soils as finite elements need them."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pydantic import ConfigDict, Field, model_validator

from mechanics.fem import Mesh, Refinement, polygon_mesh
from mechanics.fem.mesh import MOST_ELEMENTS
from mechanics.fem.mesher import element_area
from mechanics.fem.polygons import Outline, area_of
from mechanics.fem.shapes import Element
from studies.errors import StudyError
from studies.schema.soil import SoilTable
from studies.schema.table import Count, Number, Table, default

Size = Annotated[Number, Field(ge=1e-6, le=1e6)]
Iterations = Annotated[Count, Field(ge=1, le=10**7)]
Bracket = Annotated[Number, Field(ge=1e-4, le=0.1)]
Unbalance = Annotated[Number, Field(ge=1e-10, le=1e-2)]
Place = tuple[Number, Number]

STIFFNESSES = ("youngs_modulus", "n_value", "shear_wave_speed")
_UNREAD = {
    "elastic": ("dilation_angle", "tensile_strength", "hardening_ratio"),
    "no-tension": ("dilation_angle", "hardening_ratio"),
    "drucker-prager": ("tensile_strength",),
    "mohr-coulomb": ("hardening_ratio",),
}


class RefineTable(Table):
    """Smaller elements in one place."""

    at: Annotated[list[Place], Field(min_length=1)]
    """Where the elements are smaller: one point [[x, y]], or the points of a line."""
    size: Size
    """The side of an element there, m."""
    radius: Annotated[Number, Field(ge=0)] = 0.0
    """How far from that point or line the size holds, in m. Beyond it, elements grow gradually."""


class MeshTable(Table):
    """How the section is divided into finite elements."""

    element: Element | None = None
    """Triangles or quadrilaterals, by their number of nodes. If absent, the model's choice."""
    size: Size | None = None
    """The side of an element away from any refinement, m."""
    elements: Annotated[Count, Field(ge=1, le=MOST_ELEMENTS)] | None = None
    """In place of `size`: about how many elements, before any refinement."""
    refine: list[RefineTable] = default([])
    """Places that need smaller elements."""

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.size is not None and self.elements is not None:
            raise ValueError("give size or elements, not both")
        return self

    def side(self, outlines: Sequence[Outline], elements: int, element: str = "tri6") -> float:
        """Return the side of an element, given the model's own choices of number and kind."""
        area = sum(area_of(outline).area for outline in outlines) / (self.elements or elements)
        return self.size or math.sqrt(area / element_area(1.0, self.element or element))

    def mesh(
        self,
        outlines: Sequence[Outline],
        *,
        elements: int = 1000,
        element: str = "tri6",
        refinements: Sequence[Refinement] = (),
        marks: ArrayLike = (),
        lines: Sequence[ArrayLike] = (),
    ) -> Mesh:
        """Mesh some polygons. The keywords are the model's own choices."""
        size, whole = self.side(outlines, elements, element), [area_of(each) for each in outlines]
        own = [Refinement(each.at, each.size, each.radius) for each in self.refine]
        for index, refinement in enumerate(own):
            if not shapely.dwithin(whole, refinement.zone(), 1e-3 * size).any():
                raise StudyError(f"model.mesh.refine.{index}.at: lies outside the section")
        try:
            kind = self.element or element
            return polygon_mesh(whole, size, kind, [*refinements, *own], marks, lines)
        except ValueError as error:
            raise StudyError(f"model.mesh: {error}") from None


class MaterialTable(SoilTable):
    """A soil, or concrete. Under the laws `elastic` and `no-tension` it needs no strength."""

    model_config = ConfigDict(json_schema_extra={"required": ["unit_weight"]})

    @model_validator(mode="before")
    @classmethod
    def _no_strength(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("law") in ("elastic", "no-tension"):
            return {"cohesion": 0.0, "friction_angle": 0.0, **data}
        return data


def stiffness_problems(
    soils: Mapping[str, SoilTable], used: Iterable[str], optional: bool = False
) -> Iterator[str]:
    """Yield what finite elements lack, or cannot take, in the soils that are used."""
    for name in dict.fromkeys(used):
        soil, key = soils[name], f"model.soils.{name}"
        given = [each for each in STIFFNESSES if getattr(soil, each) is not None]
        if not given and not optional:
            yield f"{key}.youngs_modulus: is missing; or give n_value or shear_wave_speed"
        elif len(given) > 1:
            yield f"{key}: give only one of {' and '.join(given)}"
        if soil.poisson_ratio is None and not optional:
            yield f"{key}.poisson_ratio: is missing; finite elements need it"


def soil_cautions(soils: Mapping[str, SoilTable], used: Iterable[str]) -> Iterator[str]:
    """Yield a warning for each key that a soil's law does not read as it is written."""
    for name in dict.fromkeys(used):
        soil, key = soils[name], f"model.soils.{name}"
        for unread in soil.given(*_UNREAD[soil.law]):
            yield f"{key}.{unread} is not used by the law {soil.law}"
        strength = soil.cohesion + soil.cohesion_gradient + soil.friction_angle
        if soil.law in ("elastic", "no-tension") and np.any(strength):
            yield f"{key} never yields in shear under the law {soil.law}: its strength is not used"
        elif soil.dilation_angle is not None and np.any(soil.dilation_angle > soil.friction_angle):
            yield f"{key}.dilation_angle is above the friction angle, and is cut down to it"
        if soil.given("reference_pressure") and not np.any(soil.stiffness_exponent):
            yield f"{key}.reference_pressure is not used without a stiffness_exponent"
        if np.any(_unstable(soil)):
            yield (
                f"{key} has friction, little dilation and a poisson_ratio above 0.45: it is "
                "unstable once it yields, and its stresses depend on the steps; give the drained "
                "poisson_ratio, or an undrained strength with no friction"
            )


def _unstable(soil: SoilTable) -> ArrayLike:
    if soil.law in ("elastic", "no-tension") or soil.poisson_ratio is None:
        return False
    usual = soil.friction_angle if soil.law == "drucker-prager" else 0.0
    dilation = usual if soil.dilation_angle is None else soil.dilation_angle
    return (soil.poisson_ratio > 0.45) & (dilation < np.minimum(soil.friction_angle, 5.0))


def k0_cautions(
    soils: Mapping[str, SoilTable], used: Iterable[str], at_rest: Collection[str]
) -> Iterator[str]:
    """Yield a warning for the `k0` of each soil that is nowhere given its stresses at rest."""
    for name in dict.fromkeys(used):
        if soils[name].k0 is not None and name not in at_rest:
            yield f"model.soils.{name}.k0 is not used: this soil starts free of stress"


def element_cautions(mesh: Mesh) -> Iterator[str]:
    """Yield a warning for an element that is known to mislead."""
    if mesh.element == "tri3":
        yield (
            "three-node triangles are too stiff in bending and lock in plastic flow: they "
            "overstate strength and safety, and near a Poisson's ratio of 0.5 their stresses "
            "mean nothing; use tri6 or quad8"
        )
