"""The adapter from a study to `mechanics.revetment`."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
import xarray as xr
from pydantic import Field

from mechanics.motions import Motion
from mechanics.revetment.assembly import Assembly
from mechanics.revetment.grid import grid_of
from mechanics.revetment.shaking import Shaking, harmonic, shake, time_step_of
from reliability import Response
from reliability.arrays import Floats
from studies.fem.samples import Answer, gathered, kept_for_details, recalled
from studies.fem.settings import Size
from studies.models.revetment import checks, details, outputs, report
from studies.models.revetment.tables import SectionTables
from studies.records.report import record_cautions, record_details
from studies.records.table import Record
from studies.report.blocks import Block
from studies.schema.model import Batch, Output
from studies.schema.quantity import Physical
from studies.schema.table import Count

_READ_BY = {
    "record": ("linear", "nonlinear"),
    "time_step": ("linear", "nonlinear"),
    "frequency": ("frequency",),
    "amplitude": ("frequency",),
}
_SEALED = (
    "without model.water.level_behind the soil has no pore water, so the sea only supports the "
    "wall and nothing lifts it; that is unsafe unless the ground is sealed from the sea"
)


class RevetmentModel(SectionTables):
    """A gravity wall with its backfill, ground and water in an earthquake, by finite elements."""

    kind: Literal["revetment"]
    response: Literal["modes", "frequency", "linear", "nonlinear"] = "nonlinear"
    """What is found: the natural `modes`, the steady response at one `frequency`, or the `linear`
    or `nonlinear` response to a record."""
    record: Record | None = None
    """The horizontal ground motion, positive towards the land; for `linear` and `nonlinear`."""
    time_step: Size | None = None
    """The longest time step, in s. If absent, it follows from `highest_frequency`. The record's
    step is divided evenly."""
    modes: Annotated[Count, Field(ge=1, le=50)] = 5
    """How many natural modes are found."""
    frequency: Annotated[Floats, Physical("Hz", above=0)] | None = None
    """The frequency of the ground's motion under `response = "frequency"`. If absent, it is the
    first natural frequency."""
    amplitude: Annotated[Floats, Physical("g", above=0)] | None = None
    """The amplitude of the ground's acceleration under `response = "frequency"`; 0.1 if absent."""

    @property
    def _shaken(self) -> bool:
        return self.response in _READ_BY["record"]

    def outputs(self) -> dict[str, Output]:
        if self.response == "modes":
            return outputs.FIRST_MODE | outputs.higher_modes(self.modes)
        if self.response == "frequency":
            return outputs.PEAKS | outputs.FIRST_MODE
        linear = outputs.PEAKS | outputs.BASE | outputs.FIRST_MODE | outputs.RECORD
        if self.response == "linear":
            return linear
        rigid = outputs.RIGID_BLOCK if self.backfill.layers else {}
        return outputs.RESIDUALS | linear | rigid | outputs.CHECKS

    def problems(self, batch: Batch) -> Iterator[str]:
        faults = [*checks.section_problems(self), *self._setting_problems()]
        yield from faults
        if not faults:
            try:
                grid_of(self.section(0))
                if self._shaken and self.record:
                    motions = self.record.motions(batch).records
                    for motion in [each.motion for each in self.record.recordings] or motions:
                        time_step_of(motion, self.highest_frequency, self.time_step)
            except ValueError as error:
                key, _, fault = str(error).partition(" ")
                yield f"model.{key}: {fault}"

    def evaluate(self, batch: Batch) -> Response:
        response = gathered(self._one(batch, sample) for sample in range(batch.size))
        values = {name: response.outputs[name] for name in self.outputs()}
        return Response(values, response.warnings, response.warnings.get(outputs.COLLAPSE, False))

    def outline(self, batch: Batch) -> xr.Dataset:
        return details.section_details(Assembly(self.section(0)), self.soil_names)

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        yield from self._cautions()
        yield from record_cautions(self.record if self._shaken else None, batch)
        if "unshaken" in details:
            yield f"at the mean values there are no histories to show: {details['unshaken'].item()}"

    def details(self, batch: Batch) -> xr.Dataset:
        assembly = Assembly(self.section(0))
        found = details.section_details(assembly, self.soil_names)
        found["response"] = self.response
        found.update(details.mode_details(assembly, self.modes))
        if self.response != "modes":
            found.update(details.transfer_details(assembly))
        if self.response == "frequency":
            found.update(details.harmonic_details(assembly, *self._harmonic(assembly, 0)))
        elif self._shaken and self.record:
            record, motion = record_details(self.record, batch), self.record.motions(batch).of(0)
            found.update(record)
            try:
                shaking = self._recalled(motion) or self._shake(assembly, motion)
            except ValueError as error:
                found["unshaken"] = str(error)
            else:
                found.update(details.shaking_details(assembly, shaking) if shaking else {})
        return found

    def has_chance(self) -> bool:
        return self._shaken and self.record is not None and self.record.has_chance()

    def roughness(self) -> str | None:
        key = checks.moving_mesh(self)
        return key and f"the outputs jump wherever {key} changes the number of elements"

    def batch_size(self) -> int:
        return 1

    def releases_gil(self) -> bool:
        return False

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        return report.blocks(details)

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return report.explanation(details)

    def _one(self, batch: Batch, sample: int) -> Answer:
        """Return one sample's outputs and warnings."""
        section = self.section(sample)
        assembly = Assembly(section)
        if self.response == "modes":
            modes = assembly.modes(self.modes)
            values = dict(zip(self.outputs(), modes.frequencies, strict=True))
            return values, list(outputs.mode_cautions(section, modes))
        values = {"natural_frequency": assembly.natural_frequency}
        if self.record is None or not self._shaken:
            hertz, amplitude = self._harmonic(assembly, sample)
            steady = harmonic(assembly, np.array([hertz]))
            values |= outputs.peaks(steady.crest, steady.force, amplitude)
            coarse = "the frequency is above highest_frequency, where the mesh may be too coarse"
            return values, [coarse] if hertz > self.highest_frequency else []
        motion = self.record.motions(batch).of(sample)
        shaking = self._shake(assembly, motion)
        kept_for_details(self, batch, (motion, shaking))
        values |= outputs.shaken(shaking) | {"peak_acceleration": motion.peak_acceleration}
        wanted = "yield_coefficient" in self.outputs()
        rigid, cautions = outputs.rigid_block(section, motion) if wanted else ({}, [])
        return values | rigid, [*outputs.shaking_cautions(assembly, motion, shaking), *cautions]

    def _shake(self, assembly: Assembly, motion: Motion) -> Shaking | None:
        nonlinear = self.response == "nonlinear"
        return shake(assembly, motion, nonlinear=nonlinear, time_step=self.time_step)

    def _recalled(self, motion: Motion) -> Shaking | None:
        """Return the response that `evaluate` has just found, if it was to this motion."""
        if (kept := recalled(self)) is None:
            return None
        felt, shaking = kept
        same = np.array_equal(felt.acceleration, motion.acceleration)
        return shaking if same and felt.time_step == motion.time_step else None

    def _harmonic(self, assembly: Assembly, sample: int) -> tuple[float, float]:
        """Return the frequency and the amplitude of a sample's harmonic motion."""
        hertz = assembly.natural_frequency if self.frequency is None else self.frequency[sample]
        return hertz, 0.1 if self.amplitude is None else self.amplitude[sample]

    def _setting_problems(self) -> Iterator[str]:
        if self._shaken and self.record is None:
            yield f'model.record: is missing; response = "{self.response}" needs one'
        if self.response == "frequency" and self.frequency is None and not self.damping.all():
            yield "model.damping: must be above 0 at the natural frequency; or give a frequency"

    def _cautions(self) -> Iterator[str]:
        """Yield the settings that are not used, and what the section leaves out."""
        yield from checks.section_cautions(self)
        for key, responses in _READ_BY.items():
            if getattr(self, key) is not None and self.response not in responses:
                yield f'model.{key} is not used by response = "{self.response}"'
        if self.response == "modes" and (self.base, self.sides) != ("fixed", "free"):
            yield "the modes are those on a fixed base with free sides: dashpots leave none"
        section = self.section(0)
        if self._shaken and section.sea_level > 0 and section.sea.water_table is None:
            yield _SEALED
