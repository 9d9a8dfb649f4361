"""The `slope` model by finite elements and strength reduction."""

import functools
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import xarray as xr
from pydantic import field_validator
from pydantic.json_schema import SkipJsonSchema

from mechanics.fem import Construction
from mechanics.fem.links import Links
from mechanics.fem.reduction import Reduction, reduce_strength
from mechanics.fem.reinforced import Chains
from mechanics.ground import Soil
from mechanics.slip.members import Reinforcement
from reliability import Response
from reliability.variables import all_described
from studies.fem import reduction, settings
from studies.fem.details import construction_details, mesh_details
from studies.fem.plots import FINITE_ELEMENTS, field_plots
from studies.fem.samples import (
    Answer,
    gathered,
    kept_for_details,
    recalled,
    with_fields,
    without_fields,
)
from studies.models.slope.flow_checks import coarse_flow_cautions, flow_cautions, flow_problems
from studies.models.slope.flow_net import flow_blocks, flow_explanation, section_with_flow
from studies.models.slope.flows import flow_answers, flow_of, flow_outputs
from studies.models.slope.meshed import meshed
from studies.models.slope.report import draw_section, section_height
from studies.models.slope.soils import of_samples
from studies.models.slope.tables import SlopeTables
from studies.report.blocks import Block, Listing, Plot, number
from studies.report.section import (
    add_legend,
)
from studies.schema.model import Batch, Output
from studies.schema.soil import SoilTable
from studies.schema.table import default

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOMINAL_MODULUS, _NOMINAL_POISSON = 1e5, 0.3
_FOR_SLICES = ("slices", "circle", "surface", "search", "entry", "exit", "minimum_depth")
_MODELLED = re.compile(
    r"model\.(zones|base|seepage|reinforcement|loads\.\d+\.(end_pressure|angle|normal)"
    r"|soils\..*\.gradient_datum)"
)
"""Any other of `features` is refused."""
_WHY_NOT = {
    "direction": "a bar pulls along its own line, so use axial, or a method of slices",
    "composite": "it finds its own mechanism, along the base or not, so remove it",
}
_BARS = (
    "Reinforcement is a chain of bars that share the soil's nodes. A bar takes no compression, and "
    "no more tension than the least of the line's capacity and its pull-out to either end. That "
    "limit is divided by the trial factor where the line is passive, and not where it is active. "
    "The bars' stiffness is nominal, and there is no prestress and no facing, so the soil may fail "
    "between two lines."
)
_SPENT = 0.999
_AT_AN_END = (
    "the mechanism reaches an end of the section, whose support may change the safety factor; "
    "draw the section wider"
)


class StrengthReduction(SlopeTables):
    """A slope, an embankment or a dam, by finite elements."""

    method: Literal["strength-reduction"]
    """How the safety factor is found."""
    mesh: settings.MeshTable = default({})
    """The finite elements. If absent, there are about 600 six-node triangles, and more at the faces
    and under loads."""
    tolerance: settings.Bracket = 0.01
    """Half the width of the bracket on the safety factor. Above a factor of 2, it grows in
    proportion to the factor."""
    iterations: settings.Iterations = 5000
    """The most iterations in one trial. A trial that runs out shows neither equilibrium nor
    collapse."""
    record: SkipJsonSchema[None] = None
    """Not with this method."""

    @field_validator("record", mode="before")
    @classmethod
    def _no_record(cls, record: Any) -> None:
        if record is not None:
            raise ValueError("needs a method of slices; or give a seismic_coefficient in its place")

    def outputs(self) -> dict[str, Output]:
        return reduction.FACTORS | flow_outputs(self)

    def problems(self, batch: Batch) -> Iterator[str]:
        found = [*self._not_modelled(), *super().problems(batch)]
        found = found or list(flow_problems(self))
        if not found:
            used = self.layer_soils()
            found += settings.stiffness_problems(self.soils, used, optional=True)
            found += reduction.hardening_problems(self.soils, used)
        if not found:
            meshed(self, self.mesh, 0)
        yield from found

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        used = dict.fromkeys(self.layer_soils())
        confined = [name for name in used if self.soils[name].stiffness_exponent.any()]
        found = [*super().cautions(batch, details), *settings.soil_cautions(self.soils, used)]
        found += [*settings.k0_cautions(self.soils, used, confined), *flow_cautions(self, batch)]
        found += settings.element_cautions(meshed(self, self.mesh, 0).structure.mesh)
        if "trial_factor" in details:
            found += coarse_flow_cautions(self, batch)
        usual = type(self).model_fields
        for key in (key for key in _FOR_SLICES if getattr(self, key) != usual[key].default):
            found.append(f"model.{key} is not used: strength reduction finds its own mechanism")
        if self.tension_crack is not None:
            found.append(
                "model.tension_crack is not used by strength reduction, nor is any water in it; "
                "give the soils a tensile_strength of 0 to let them crack"
            )
        if any(load.x is not None for load in self.loads):
            found.append("a line load is spread over 1 m, and may fail the ground just under it")
        if bare := [name for name in used if any(_nominal(self.soils[name]))]:
            found.append(
                f"where {', '.join(bare)} has no stiffness, E = {_NOMINAL_MODULUS:g} kPa and "
                f"ν = {_NOMINAL_POISSON:g} stand in: the safety factor hardly depends on them, "
                "but the displacements drawn are nominal"
            )
        yield from found

    def evaluate(self, batch: Batch) -> Response:
        return gathered(self._answer(batch, sample) for sample in range(batch.size))

    def outline(self, batch: Batch) -> xr.Dataset:
        slope = meshed(self, self.mesh, 0)
        mesh = mesh_details(slope.structure.mesh, slope.soils, slope.structure.fixed)
        return section_with_flow(self, batch).assign(mesh)

    def details(self, batch: Batch) -> xr.Dataset:
        ground, found = recalled(self) or self._reduced(without_fields(batch), 0)
        ground.state, ground.displacement = found.state, found.displacement
        fields = construction_details(ground, meshed(self, self.mesh, 0).soils)
        if self.reinforcement:
            lines, members = meshed(self, self.mesh, 0).bars, self.lines_of_reinforcement()
            fields = fields.assign(_bar_details(members, lines, ground.system.links, found))
        return self.outline(batch).assign(fields).assign(reduction.reduction_details(found))

    def roughness(self) -> str:
        return reduction.IN_STEPS

    def takes_fields(self) -> bool:
        return True

    def batch_size(self) -> int:
        return 2

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        draw, height = functools.partial(_draw_section, details), section_height(details)
        return [
            Plot("Section", "To scale, with every input at its mean.", draw, height),
            *flow_blocks(details),
            *_bar_blocks(details),
            *reduction.reduction_plots(details),
            *field_plots(details, "at the largest factor that stands"),
        ]

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        supports = (
            "The base is fixed, and the ends of the section are on rollers. Weight, water, loads "
            "and the seismic force act at once; that force is tried each way that the slope faces."
        )
        more = [*flow_explanation(details), *[_BARS] * ("chain_force" in details)]
        return [reduction.METHOD, FINITE_ELEMENTS, supports, *more]

    def _not_modelled(self) -> Iterator[str]:
        """Yield an error for each key that only the methods of slices can honour."""
        keys = [key for key in self.features() if not _MODELLED.fullmatch(key)]
        for at, line in enumerate(self.reinforcement):
            keys += [f"model.reinforcement.{at}.direction"] * (line.direction != "axial")
        for key in keys:
            why = _WHY_NOT.get(key.rpartition(".")[2], "remove it, or use a method of slices")
            yield f"{key}: strength reduction cannot model this; {why}"
        for name, soil in self.soils.items():
            if "model.seepage" in self.features() and soil.pore_pressure_ratio.any():
                yield (
                    f"model.soils.{name}.pore_pressure_ratio: strength reduction cannot model this "
                    "beside model.seepage; remove one, or use a method of slices"
                )

    def _answer(self, batch: Batch, sample: int) -> Answer:
        ground, found = kept_for_details(self, batch, self._reduced(batch, sample))
        warnings = list(reduction.reduction_warnings(found, self.tolerance))
        size, on_rollers = np.linalg.norm(found.mechanism, axis=1), ground.held[:, 0]
        if size[on_rollers].max() > 0.3 * size.max():
            warnings.append(_AT_AN_END)
        flowing, masks = flow_answers(self, batch, slice(sample, sample + 1))
        outputs = reduction.factors(found) | {name: each[0] for name, each in flowing.items()}
        return outputs, [*warnings, *masks]

    def _reduced(self, batch: Batch, sample: int) -> tuple[Construction, Reduction]:
        """Return the slope and its reduction, for the worse direction of any seismic force."""
        slope = meshed(self, self.mesh, sample)
        soils = {name: _soil(of_samples(self.soils[name], sample)) for name in slope.soils}
        soils = with_fields(soils, slope.structure.mesh, batch, sample, self.bounds(sample))
        flow, results = flow_of(self, batch, sample), []
        ground = slope.ground(self, sample, soils, self.iterations, flow)
        passive = slope.passive(self.lines_of_reinforcement(sample))
        for seismic in dict.fromkeys(self.seismic_coefficient[sample] * np.array(slope.outwards)):
            ground.seismic_coefficient = seismic
            results.append(reduce_strength(ground, self.tolerance, passive))
        return ground, results[np.argmin([each.safety_factor for each in results])]


def _nominal(table: SoilTable) -> dict[str, float]:
    """Return the elastic constants that stand in for those that a soil lacks."""
    given = any(getattr(table, key) is not None for key in settings.STIFFNESSES)
    constants = {} if given else {"youngs_modulus": _NOMINAL_MODULUS}
    return constants | ({"poisson_ratio": _NOMINAL_POISSON} if table.poisson_ratio is None else {})


def _soil(table: SoilTable) -> Soil:
    return table.model_copy(update=_nominal(table)).soil()


def _draw_section(details: xr.Dataset, figure: "Figure") -> None:
    draw_section(figure.subplots(), details)
    add_legend(figure)


def _bar_details(
    members: Sequence[Reinforcement], chains: Chains, links: Links, found: Reduction
) -> xr.Dataset:
    """Return the largest force in each line at the last equilibrium, and what limits it."""
    forces, limits = [], []
    for line, member in enumerate(members):
        own, divisor = chains.lines == line, found.stands if member.application == "passive" else 1
        force, most = found.state.links["normal"][own], links.table["most_tension"][own]
        spent = most[(force > 0) & (force * divisor >= _SPENT * most)]
        broken = (spent >= _SPENT * np.asarray(member.capacity)).any()
        forces.append(force.max(initial=0.0))
        limits.append("capacity" if broken else "pull-out" if len(spent) else "not reached")
    rows = {
        "chain_force": (forces, "kN/m", "largest tension in the line"),
        "chain_limit": (limits, "", "what limits it"),
        "chain_application": ([each.application for each in members], "", "application"),
    }
    return xr.Dataset(all_described("chain", rows))


def _bar_blocks(details: xr.Dataset) -> list[Block]:
    """Return the table of the forces in the reinforcement, if there is any."""
    if "chain_force" not in details:
        return []
    columns = (details[f"chain_{part}"].values for part in ("application", "force", "limit"))
    rows = [
        (str(line), str(application), number(force), str(limit))
        for line, (application, force, limit) in enumerate(zip(*columns, strict=True))
    ]
    header = ("line", "application", "largest force (kN/m)", "limit")
    return [Listing("Reinforcement at the largest factor that stands", header, rows)]


MODEL = StrengthReduction
