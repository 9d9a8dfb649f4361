"""What the models of a stiff body in the ground share: settings, the mesh, and the outcome."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import xarray as xr

from mechanics.fem import Construction, Outcome
from mechanics.fem.bodies import BodyInGround, BodySection
from mechanics.ground import Soil
from reliability.variables import described
from studies.fem import settings
from studies.fem.details import construction_details, mesh_details
from studies.fem.samples import Answer, built_once, with_fields
from studies.inputs.fields import field_problems
from studies.schema.model import Batch, Model, Output
from studies.schema.soil import SoilTable
from studies.schema.table import default

COLLAPSED = Output("", "1 if no equilibrium exists, which fails every limit; otherwise 0")
_COLLAPSE = "no equilibrium exists {}: this is a collapse, and fails every limit"
_UNDECIDED = (
    "not evaluated: the iterations ran out {}, showing neither equilibrium nor collapse; raise "
    "model.iterations"
)
_ELEMENTS = 250


class BodyModel(Model):
    """The keys and steps of a finite-element model that has a stiff body in the ground."""

    mesh: settings.MeshTable = default({})
    """The finite elements. If absent, there are about 250 six-node triangles, and several hundred
    more near the body."""
    unbalance: settings.Unbalance = 1e-3
    """The unbalanced force that counts as equilibrium, as a share of a step's load. FORM
    converges sooner with 1e-6."""
    iterations: settings.Iterations = 5000
    """The most iterations in one step. A step that runs out shows neither equilibrium nor
    collapse."""

    def takes_fields(self) -> bool:
        return True

    def batch_size(self) -> int:
        return 1

    def meshed(self, section: BodySection) -> BodyInGround:
        """Return the mesh of a section, which is made once."""
        return built_once((section, self.mesh.model_dump_json()), lambda: self._mesh(section))

    def ground_problems(
        self,
        section: BodySection,
        soils: Mapping[str, SoilTable],
        used: Sequence[str],
        batch: Batch,
    ) -> Iterator[str]:
        """Yield what the soils lack, and why the section cannot be meshed or take its fields."""
        yield from settings.stiffness_problems(soils, used)
        for name in dict.fromkeys(used):
            if soils[name].pore_pressure_ratio > 0:
                yield f"model.soils.{name}.pore_pressure_ratio: must be 0 in this model"
        yield from field_problems(batch, self.meshed(section).mesh.bounds)

    def _mesh(self, section: BodySection) -> BodyInGround:
        outlines = [region.outline for region in section.regions()]
        usual = settings.MeshTable(element=self.mesh.element).side(outlines, _ELEMENTS)
        refinements = section.refinements(self.mesh.side(outlines, _ELEMENTS) / usual)
        return section.meshed(self.mesh.mesh(outlines, elements=_ELEMENTS, refinements=refinements))


def layer_soils(
    soils: Mapping[str, SoilTable],
    layers: Sequence[str],
    meshed: BodyInGround,
    batch: Batch,
    sample: int,
) -> list[Soil]:
    """Return the soil of each layer in one sample, with any fields at the integration points."""
    varied = with_fields({name: soils[name].soil() for name in layers}, meshed.mesh, batch, sample)
    return [varied[name] for name in layers]


def judged(outcome: Outcome, when: str, values: Mapping[str, float], lost: Iterable[str]) -> Answer:
    """Return outputs and warnings. Without equilibrium, the `lost` outputs have no finite value."""
    if outcome == Outcome.EQUILIBRIUM:
        return {**values, "collapsed": 0.0}, []
    collapsed = outcome == Outcome.COLLAPSE
    missing = dict.fromkeys(lost, math.inf if collapsed else math.nan)
    warning = (_COLLAPSE if collapsed else _UNDECIDED).format(when)
    return {**values, **missing, "collapsed": 1.0 if collapsed else math.nan}, [warning]


def body_details(
    meshed: BodyInGround, layers: Sequence[str], body: str, ground: Construction | None = None
) -> xr.Dataset:
    """Return the mesh with the name of each region, and the fields of a construction on it."""
    names = [body if region.body else layers[region.layer] for region in meshed.regions]
    details = xr.Dataset() if ground is None else construction_details(ground, names)
    # The supports are the ground's alone: a body that was moved is held at every node.
    details.update(mesh_details(meshed.mesh, names, meshed.structure.fixed))
    stiff = 1 * meshed.by_region("body")
    return details.assign(region_body=described("region", stiff, "", f"1 in the {body}"))


def ground_cautions(
    meshed: BodyInGround, soils: Mapping[str, SoilTable], layers: Sequence[str], resting: float = 1
) -> list[str]:
    """Return warnings for soils and keys that play no part, and for elements that mislead.

    The first `resting` lifts start with their stresses at rest. The ground is the first of all.
    """
    ground = [region for region in meshed.regions if not region.body]
    used = [layers[region.layer] for region in ground]
    at_rest = [layers[region.layer] for region in ground if region.lift < resting]
    return [
        *(f"model.soils.{name} is not in the mesh" for name in soils if name not in used),
        *settings.soil_cautions(soils, used),
        *settings.k0_cautions(soils, used, at_rest),
        *settings.element_cautions(meshed.mesh),
    ]
