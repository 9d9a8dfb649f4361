"""The `[model.record]` table, which is the same in every model."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from mechanics.motions import Motion, Motions, generated_motion
from reliability.arrays import Floats
from reliability.inputs.streams import inner_uniforms
from studies.errors import StudyError
from studies.files import Folder
from studies.records.reading import RecordFile, record_in
from studies.records.source import Layout
from studies.records.units import IN_G
from studies.schema.model import Batch
from studies.schema.quantity import Physical
from studies.schema.table import Count, FileName, Number, Table, default, folder_of

MOST_FILES = 1_000
_GENERATED_STEP = 0.01


def _unit(value: Any) -> str:
    spelt = str(value).lower().replace("²", "2").replace("^", "").replace("sec", "s")
    if spelt not in IN_G:
        raise ValueError(f"must be one of {', '.join(IN_G)}; found {value!r}")
    return spelt


class _Settings(Table):
    unit: Annotated[str, BeforeValidator(_unit)] | None = None
    """The unit of acceleration, for a file that does not name it: g, m/s2, cm/s2, gal, mm/s2, ft/s2
    or in/s2."""
    time_step: Annotated[Number, Field(gt=0)] | None = None
    """The time between values in s, for a file of one column or a generated motion (0.01 if
    absent)."""
    channel: int | str | None = None
    """The channel to read from a file with several: its number from 1, its direction, or its
    column's name."""
    layout: Layout | None = None
    """For several numbers on each line, with no names above: whether they are one channel that runs
    along the `lines`, or a channel in each of the `columns`. If absent, the values show which."""

    @field_validator("channel", mode="before")
    @classmethod
    def _number_or_name(cls, value: Any) -> Any:
        if value is None or isinstance(value, str) or (type(value) is int and value > 0):
            return value
        raise ValueError(f"must be a number from 1, or a name in quotes; found {value!r}")


class Member(_Settings):
    """One file of a suite, with settings of its own."""

    file: str
    """A record's file, relative to the study. `*` stands for any letters."""

    def names(self, folder: Folder) -> list[str]:
        """Return the file, or those that match it in order of name."""
        if not (found := folder.matches(self.file) if "*" in self.file else [self.file]):
            raise StudyError(f"{self.file}: matches no file")
        return found


def _member(value: Any) -> Any:
    return value if isinstance(value, dict) else {"file": value}


class Generated(Table):
    """An artificial motion, scaled to the record's `peak`."""

    seed: Annotated[Count, Field(ge=0)] | None = None
    """Gives every sample the same motion. If absent, each sample has a fresh one."""
    duration: Annotated[Floats, Physical("s", at_least=1, at_most=600)] = default(20.0)
    """The duration of the whole motion. Its significant duration is a little under half of this."""
    frequency: Annotated[Floats, Physical("Hz", at_least=0.1, at_most=25)] = default(2.5)
    """The ground's natural frequency."""
    damping: Annotated[Floats, Physical(above=0, at_most=1)] = default(0.6)
    """The ground's damping ratio: the larger, the wider the spectrum."""

    def motions(self, batch: Batch, time_step: float) -> tuple[tuple[Motion, ...], Any]:
        """Return the different motions of a batch, and which of them each sample feels."""
        seeds = batch.seeds.tolist() if self.seed is None else [self.seed] * batch.size
        columns = (self.duration.tolist(), self.frequency.tolist(), self.damping.tolist())
        known: dict[Any, int] = {}
        choice = [known.setdefault(key, len(known)) for key in zip(seeds, *columns, strict=True)]
        motions = tuple(
            generated_motion(seed, duration=span, time_step=time_step, frequency=f, damping=h)
            for seed, span, f, h in known
        )
        return motions, np.array(choice, dtype=np.int64)


class Record(_Settings):
    """The ground motion: one file, a suite of files, or a generated one."""

    file: FileName | None = None
    """The record's file, relative to the study. Its format is recognised from its content."""
    files: (
        Annotated[list[Annotated[Member, BeforeValidator(_member)]], Field(min_length=1)] | None
    ) = None
    """A suite of records, from which each sample draws one with equal chance. Each entry is a
    file's name, a pattern or a table."""
    generate: Generated | None = None
    """An artificial motion in the place of a file."""
    scale: Annotated[Floats, Physical()] | None = None
    """A factor on the accelerations. A negative one turns the record round."""
    peak: Annotated[Floats, Physical("g", at_least=0)] | None = None
    """The peak acceleration that each record is scaled to, in the place of `scale`."""
    polarity: Literal["normal", "reversed", "random"] = "normal"
    """Whether the record is turned round; `random` does so in half of the samples."""

    _read: tuple[RecordFile, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _check_and_read(self, info: ValidationInfo) -> Self:
        given = [key for key in ("file", "files", "generate") if getattr(self, key) is not None]
        if len(given) != 1:
            found = " and ".join(given) or "none"
            raise ValueError(f"needs one of file, files and generate; found {found}")
        if self.scale is not None and self.peak is not None:
            raise ValueError('takes scale or peak, not both; polarity = "reversed" turns it round')
        if self.generate is None:
            self._read = self._read_files(folder_of(info))
        elif self.peak is None:
            raise ValueError("a generated motion needs a peak, in g")
        elif self.unit is not None or self.channel is not None or self.layout:
            raise ValueError("a generated motion takes no unit, channel or layout")
        elif not 0.0005 <= (self.time_step or _GENERATED_STEP) <= 0.02:
            raise ValueError(f"time_step must be from 0.0005 to 0.02 s; found {self.time_step:g}")
        return self

    def _read_files(self, folder: Folder) -> tuple[RecordFile, ...]:
        wanted: list[tuple[str, _Settings]] = [(self.file.path, self)] if self.file else []
        wanted += [(path, member) for member in self.files or [] for path in member.names(folder)]
        if len(wanted) > MOST_FILES:
            raise ValueError(f"has {len(wanted):,} files, more than the limit of {MOST_FILES:,}")
        read, problems = [], []
        for path, own in wanted:
            settings = {
                key: getattr(own, key) or getattr(self, key) for key in _Settings.model_fields
            }
            try:
                read.append(record_in(self.file or folder.file(path), **settings))
                if self.peak is not None and not read[-1].motion.peak_acceleration:
                    problems.append(f"{path}: is all zeros, and cannot be scaled to a peak")
            except StudyError as error:
                problems += error.problems
        if problems:
            raise StudyError(*problems)
        return tuple(read)

    @property
    def recordings(self) -> tuple[RecordFile, ...]:
        """The files, read once when the study was checked. Empty for a generated motion."""
        return self._read

    def has_chance(self) -> bool:
        """Return whether each sample needs a seed. The model's own method must pass this on."""
        return self.is_fresh() or len(self._read) > 1 or self.polarity == "random"

    def is_fresh(self) -> bool:
        """Return whether a motion is generated for each sample."""
        return self.generate is not None and self.generate.seed is None

    def batch_size(self) -> int:
        """Return the most samples whose motions are quick to make and small to hold."""
        return (
            10_000 if self.generate is None else round(50_000 * (self.time_step or _GENERATED_STEP))
        )

    def motions(self, batch: Batch) -> Motions:
        """Return each sample's motion. Call it where quantities are arrays, as in `evaluate`."""
        if self.generate is not None:
            records, choice = self.generate.motions(batch, self.time_step or _GENERATED_STEP)
        else:
            records = tuple(each.motion for each in self._read)
            choice = _drawn(batch, "model.record.files", len(records))
        scale = np.ones(batch.size) if self.scale is None else self.scale
        if self.peak is not None:
            scale = self.peak / np.array([each.peak_acceleration for each in records])[choice]
        if self.polarity == "random":
            return Motions(
                records, choice, scale * (1 - 2 * _drawn(batch, "model.record.polarity", 2))
            )
        return Motions(records, choice, scale * (-1.0 if self.polarity == "reversed" else 1.0))


def _drawn(batch: Batch, name: str, count: int) -> Any:
    """Return one of `count` equally likely choices for each sample, by its seed."""
    if count == 1:
        return np.zeros(batch.size, dtype=np.int64)
    chance = inner_uniforms(batch.seeds, name, 1)[:, 0]
    return np.minimum((chance * count).astype(np.int64), count - 1)
