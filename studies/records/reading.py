"""Reading a record in any format, which is recognised by its content."""

import functools
import hashlib
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mechanics.motions import Motion
from studies.errors import StudyError
from studies.records.formats import cesmd, columns, esm, knet, peer, smc
from studies.records.source import Reading, Source
from studies.records.units import IN_G
from studies.tabular import read_table, table_in
from studies.tabular.rows import MEGABYTES, is_workbook
from studies.text_files import read_bytes, read_text

_FORMATS = (smc, cesmd, knet, esm, peer)
_COARSE_STEP = 0.05
_PEAK_TOLERANCE = 0.02


@dataclass(frozen=True)
class RecordFile:
    """One channel of a file."""

    name: str
    format: str
    title: str
    motion: Motion
    warnings: tuple[str, ...]
    digest: str
    """SHA-256 of the file."""


def read_record(
    file: str | os.PathLike[str],
    *,
    unit: str | None = None,
    time_step: float | None = None,
    channel: int | str | None = None,
) -> RecordFile:
    """Read PEER AT2, K-NET, KiK-net, CESMD V2, USGS SMC, ESM or plain columns.

    `unit` and `time_step` are for a file that does not say; one that says otherwise is refused.
    A file is parsed again only when it has changed.
    """
    path = Path(file)
    if unit is not None and unit not in IN_G:
        raise StudyError(f"unit must be one of {', '.join(IN_G)}; found {unit!r}")
    digest = hashlib.sha256(read_bytes(path, megabytes=MEGABYTES)).hexdigest()
    return _read(path, digest, unit, time_step, channel)


@functools.lru_cache(maxsize=1024)
def _read(
    path: Path, digest: str, unit: str | None, step: float | None, channel: int | str | None
) -> RecordFile:
    if is_workbook(path):
        reading = columns.read(Source(path, [], channel), read_table(path))
    else:
        reading = reading_of(read_text(path, megabytes=MEGABYTES, any_encoding=True), path, channel)
    motion = _motion(reading, path, unit, step)
    warnings = tuple(f"{path.name} {text}" for text in _cautions(reading, motion))
    return RecordFile(path.name, reading.format, reading.title[:200], motion, warnings, digest)


def reading_of(text: str, path: Path, channel: int | str | None = None) -> Reading:
    """Return what a record's text says."""
    source = Source(path, text.split("\n"), channel)
    head = [" ".join(line[:500].split()) for line in source.lines[:100] if line.strip()]
    with np.errstate(all="ignore"):
        for known in _FORMATS:
            if known.recognises(head):
                return known.read(source)
        return columns.read(source, table_in(text, path))


def _motion(reading: Reading, path: Path, unit: str | None, step: float | None) -> Motion:
    problems = list(_disagreements(reading, unit, step))
    if len(reading.values) < 2:
        problems.append(f"needs two points or more; found {len(reading.values)}")
    elif not np.abs(reading.values).max() < 1e30:
        problems.append("holds a value too large to be an acceleration")
    if problems:
        raise StudyError(*(f"{path}: {problem}" for problem in problems))
    seconds = reading.time_step or step or 0.0
    if not 1e-9 <= seconds <= 1e3:
        raise StudyError(f"{path}: the time step must be from 1e-9 to 1000 s; found {seconds:g}")
    return Motion(reading.values * IN_G[reading.unit or unit or ""], seconds)


def _disagreements(reading: Reading, unit: str | None, step: float | None) -> Iterator[str]:
    if not reading.unit and not unit:
        yield f"does not say its unit; set `unit` to one of {', '.join(IN_G)}"
    if reading.unit and unit and IN_G[reading.unit] != IN_G[unit]:
        yield f"says that its unit is {reading.unit}, but `unit` is {unit}; remove `unit`"
    if reading.time_step is None and step is None:
        yield "does not say its time step; set `time_step`"
    if reading.time_step and step and not math.isclose(reading.time_step, step, rel_tol=1e-3):
        yield f"has a step of {reading.time_step:g} s, but `time_step` is {step:g}; remove it"


def _cautions(reading: Reading, motion: Motion) -> Iterator[str]:
    yield from reading.warnings
    if reading.vertical:
        yield "is a vertical component, and is applied horizontally"
    peak, stated = float(np.abs(reading.values).max()), reading.stated_peak
    if stated and not math.isclose(peak, stated, rel_tol=_PEAK_TOLERANCE, abs_tol=1e-3):
        yield f"has a peak of {peak:.6g} {reading.unit}, but its header says {stated:.6g}"
    if motion.time_step > _COARSE_STEP:
        yield f"has a step of {motion.time_step:g} s, too coarse for an earthquake; is it in s?"
