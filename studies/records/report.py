"""A record's part of a model's details and report. Every name here begins with `record_`.

To draw a mass sliding as well, merge `sliding_details(velocity, displacement)` into the details.
"""

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from mechanics.motions import Motions
from reliability.arrays import Floats
from reliability.variables import Rows, all_described
from studies.records.table import Record
from studies.report.blocks import BLUE, GREY, INK, RED, Block, Listing, Plot, number, with_unit
from studies.schema.model import Batch

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STRONGEST = 4.5
"""g: above any acceleration that an earthquake has been recorded to give."""
_SUITE = {
    "peak_acceleration": ("peak", "g"),
    "arias_intensity": ("Arias intensity", "m/s"),
    "significant_duration": ("significant duration", "s"),
    "time_step": ("step", "s"),
}


def record_details(record: Record, batch: Batch) -> xr.Dataset:
    """Return the first sample's motion over `record_step` and its measures."""
    motions = record.motions(batch)
    motion = motions.of(0)
    over_time = {
        "time": (motion.time, "s", "time"),
        "acceleration": (motion.acceleration, "g", "ground acceleration"),
        "velocity": (motion.velocity, "m/s", "ground velocity"),
        "displacement": (motion.displacement, "m", "ground displacement"),
    }
    figures = {
        "source": (_source(record, motions), "", "record"),
        "scale": (float(motions.scale[0]), "", "factor on the record"),
        "peak_acceleration": (motion.peak_acceleration, "g", "peak acceleration"),
        "peak_velocity": (float(np.abs(motion.velocity).max()), "m/s", "peak ground velocity"),
        "arias_intensity": (motion.arias_intensity, "m/s", "Arias intensity"),
        "significant_duration": (motion.significant_duration, "s", "significant duration, 5–95 %"),
    }
    variables = _variables("record_step", over_time) | _variables((), figures) | _suite(record)
    variables["record_about"] = ((), _about(record, motions), {"long_name": "the record's file"})
    return xr.Dataset(variables)


def record_cautions(record: Record | None, batch: Batch) -> Iterator[str]:
    """Yield the warnings of a record's files, and of the first sample's motion."""
    if record is None:
        return
    yield from (text for each in record.recordings for text in each.warnings)
    if (peak := record.motions(batch).of(0).peak_acceleration) > _STRONGEST:
        yield (
            f"the record's peak is {peak:.4g} g, more than any earthquake has given; check its "
            "unit and its scale, and that peak is in g"
        )


def sliding_details(velocity: Floats, displacement: Floats, *yields: float) -> xr.Dataset:
    """Return a mass's movement at the record's times, and the accelerations (g) that start it."""
    moving = {
        "sliding_velocity": (velocity, "m/s", "sliding velocity"),
        "sliding_displacement": (displacement, "m", "sliding displacement"),
    }
    limits = {"yield": (np.array(yields, dtype=float), "g", "yield acceleration")}
    return xr.Dataset(_variables("record_step", moving) | _variables("record_direction", limits))


def record_blocks(details: xr.Dataset) -> list[Block]:
    """Return the plots of the sliding and of the ground's motion, and the list of a suite."""
    if "record_acceleration" not in details:
        return []
    source = f"{details['record_source'].item()}, scaled as for the mean values."
    blocks: list[Block] = []
    if "record_sliding_velocity" in details:
        names = ("acceleration", "sliding_velocity", "sliding_displacement")
        caption = f"Movement relative to the ground; dashed, the yield acceleration. {source}"
        blocks.append(Plot("Sliding", caption, functools.partial(_draw, details, names), 5.2))
    names = ("acceleration", "velocity", "displacement")
    caption = (
        f"{source}{details['record_about'].item()} Velocity and displacement are integrated from "
        "rest with no filter, so they may drift."
    )
    blocks.append(Plot("Ground motion", caption, functools.partial(_draw, details, names), 5.2))
    return [*blocks, *_suite_listing(details)]


def record_explanation(details: xr.Dataset) -> list[str]:
    """Return how the motion and its measures are defined."""
    if "record_source" not in details:
        return []
    measures = (
        "The ground acceleration is horizontal, and linear between the record's values. Arias "
        "intensity is π/2g ∫a² dt (Arias, 1970); the significant duration is the time in which it "
        "grows from 5 % to 95 % (Trifunac and Brady, 1975)."
    )
    generated = (
        "The motion is artificial: waves of random phase up to 25 Hz under the Kanai-Tajimi "
        "spectrum with the Clough-Penzien low cut, shaped by an envelope and scaled to the peak. "
        "It is fitted to no design spectrum, and its frequencies do not change with time."
    )
    from_a_file = bool(details["record_about"].values.flat[0])
    return [measures] if from_a_file else [measures, generated]


def _source(record: Record, motions: Motions) -> str:
    if record.generate is not None:
        fixed = f"Generated from seed {record.generate.seed}"
        return "Generated for the first sample" if record.is_fresh() else fixed
    file, count = record.recordings[motions.choice[0]], len(record.recordings)
    return file.name + (f", one of {count}" if count > 1 else "")


def _about(record: Record, motions: Motions) -> str:
    """Return the format and title of the first sample's file as a sentence; none without one."""
    if record.generate is not None:
        return ""
    file = record.recordings[motions.choice[0]]
    title = f": {file.title}" if file.title else ""
    return f" Read as {file.format} (SHA-256 {file.digest[:12]}…){title}."


def _variables(dimension: Any, rows: Rows) -> dict[str, Any]:
    return all_described(dimension, {f"record_{name}": row for name, row in rows.items()})


def _suite(record: Record) -> dict[str, Any]:
    if len(record.recordings) < 2:
        return {}
    rows = {"suite_file": (np.array([each.name for each in record.recordings]), "", "file")}
    for name, (words, unit) in _SUITE.items():
        values = np.array([getattr(each.motion, name) for each in record.recordings])
        rows[f"suite_{name}"] = (values, unit, words)
    return _variables("record_member", rows)


def _suite_listing(details: xr.Dataset) -> list[Block]:
    if "record_suite_file" not in details:
        return []
    columns = [details[f"record_suite_{name}"].values for name in _SUITE]
    rows = [
        (str(file), *map(number, values))
        for file, *values in zip(details["record_suite_file"].values, *columns, strict=True)
        if np.isfinite(values[0])
    ]
    header = ("file", *(with_unit(*each) for each in _SUITE.values()))
    return [Listing("The suite, before scaling", header, rows)]


def _draw(details: xr.Dataset, names: tuple[str, ...], figure: "Figure") -> None:
    panels = figure.subplots(len(names), sharex=True)
    time = details["record_time"].values
    for axes, name in zip(panels, names, strict=True):
        series = details[f"record_{name}"]
        axes.axhline(0, color=GREY, linewidth=0.5)
        colour, width = (BLUE, 1.1) if "sliding" in name else (INK, 0.6)
        axes.plot(time, series.values, color=colour, linewidth=width)
        axes.set_ylabel(with_unit(series.long_name, series.units).replace(" ", "\n", 1))
    if "sliding_velocity" in names:
        for level in details["record_yield"].values:
            panels[0].axhline(level, color=RED, linewidth=0.9, linestyle="--")
    panels[-1].set(xlabel="time (s)", xlim=(0, np.nanmax(time)))
    figure.align_ylabels()
