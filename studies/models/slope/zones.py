"""`[[model.zones]]`: closed polygons in the study file, or on the layers of a DXF drawing."""

import functools
from collections.abc import Iterable
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Discriminator, Field, PrivateAttr, Tag, ValidationInfo, model_validator

from mechanics.ground.zones import Flaw, Stack, flaws, stack
from reliability.arrays import Floats
from studies.errors import StudyError
from studies.files import UserFile
from studies.models.slope.lines import MOST_POINTS, DrawnFile, size_notes
from studies.schema.quantity import Point
from studies.schema.table import FileName, Table, default, note
from studies.tabular.choices import converted
from studies.tabular.drawings import Drawing

_MOST_ZONES = 200


class ZoneTable(Table):
    """A zone of one soil."""

    soil: str
    """A name under `[model.soils]`."""
    polygon: Annotated[list[Point], Field(min_length=3, max_length=MOST_POINTS)]
    """Points [x, y] around it, either way round."""


class ZoneFile(DrawnFile):
    """Zones read from a drawing."""

    file: FileName
    """A DXF file, with closed outlines on a layer for each soil."""
    layers: dict[str, str] = default({})
    """The soil of each layer that is not named after one."""
    _scale: float = PrivateAttr()

    @model_validator(mode="after")
    def _read(self, info: ValidationInfo) -> Self:
        drawing = _drawing(self.file)
        for layer in self.layers:
            drawing.on(layer)
        scale, notes = converted(np.ones(1), self.file.name, drawing.unit, self.unit, "m")
        self._scale = float(scale[0])
        note(info, *notes)
        return self

    def soil_of_layers(self, soils: Iterable[str]) -> dict[str, str | None]:
        """Return the soil of each of the drawing's layers; None for one that is not read."""
        known = {soil.casefold(): soil for soil in soils}
        known |= {layer.casefold(): soil for layer, soil in self.layers.items()}
        return {layer: known.get(layer.casefold()) for layer in _drawing(self.file).layers}

    def zones(self, soils: Iterable[str]) -> list["Zone"]:
        """Return the outlines on the layers that name a soil."""
        layers = self.soil_of_layers(soils)
        found = [
            Zone(f"a zone on layer '{layer}'", soil, self._scale * points)
            for layer, soil in layers.items()
            if soil is not None
            for points in _outlines(self.file, layer)
        ]
        if not 0 < len(found) <= _MOST_ZONES:
            raise StudyError(
                f"model.zones: {self.file} must hold 1 to {_MOST_ZONES} closed outlines on layers "
                f"named after soils; found {len(found)}, and the layers {', '.join(layers)}. Name "
                'the soil of a layer as in layers = { "C-FILL" = "fill" }'
            )
        return found

    def cautions(self, soils: Iterable[str]) -> list[str]:
        """Return warnings of outlines that are left out, and of an unlikely size."""
        soils, drawing = list(soils), _drawing(self.file)
        left_out = [name for name, soil in self.soil_of_layers(soils).items() if soil is None]
        found = [
            f"{self.file.name}: layer '{layer}' has closed outlines but names no soil, and is left "
            "out; to read it, name its soil in model.zones.layers"
            for layer in left_out
            if any(getattr(entity, "is_closed", False) for entity in drawing.layers[layer])
        ]
        points = np.vstack([zone.points for zone in self.zones(soils)])
        return found + ([] if self.unit else list(size_notes(self.file, "a section", points)))


Zones = Annotated[
    Annotated[list[ZoneTable], Field(min_length=1, max_length=_MOST_ZONES), Tag("(points)")]
    | Annotated[ZoneFile, Tag("(file)")],
    Discriminator(lambda zones: "(file)" if isinstance(zones, str | dict) else "(points)"),
]


class Zone(NamedTuple):
    """One sample of a zone."""

    name: str
    """In an error."""
    soil: str
    points: Floats


def zones_of(zones: list[ZoneTable] | ZoneFile, soils: Iterable[str], sample: int) -> list[Zone]:
    """Return one sample of each zone."""
    if isinstance(zones, ZoneFile):
        return zones.zones(soils)
    return [
        Zone(f"zone {at}", zone.soil, np.array([(x[sample], y[sample]) for x, y in zone.polygon]))
        for at, zone in enumerate(zones)
    ]


def zone_flaws(zones: list[Zone]) -> list[tuple[str, Flaw]]:
    """Return each reason why zones make no section, in words and as a place."""
    found = []
    for flaw in _redrawn(_key(zones))[0]:
        which = " and ".join(f"{zones[at].name} ({zones[at].soil})" for at in flaw.zones)
        x, y = flaw.place
        found.append((f"model.zones: {which or 'they'} {flaw.what} at ({x:.6g}, {y:.6g})", flaw))
    return found


def stacked(zones: list[Zone]) -> Stack:
    """Return zones as layers, or raise."""
    if (found := _redrawn(_key(zones))[1]) is None:
        raise ValueError(zone_flaws(zones)[0][0])
    return found


def _key(zones: list[Zone]) -> tuple[tuple[str, bytes], ...]:
    return tuple((zone.soil, zone.points.tobytes()) for zone in zones)


@functools.lru_cache(maxsize=16)
def _redrawn(zones: tuple[tuple[str, bytes], ...]) -> tuple[list[Flaw], Stack | None]:
    polygons = [np.frombuffer(points).reshape(-1, 2) for _, points in zones]
    found = flaws(polygons)
    return found, None if found else stack(polygons, [soil for soil, _ in zones])


@functools.lru_cache(maxsize=8)
def _drawing(file: UserFile) -> Drawing:
    return Drawing.read(file)


@functools.lru_cache(maxsize=256)
def _outlines(file: UserFile, layer: str) -> list[Floats]:
    return _drawing(file).outlines(layer)
