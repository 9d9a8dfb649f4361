"""The keys of a `slope`, and the section and loads that they describe."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
import xarray as xr
from pydantic import Discriminator, Field, Tag, model_validator

from mechanics.ground import Layer, Section
from mechanics.slip.members import PileRow, Reinforcement
from mechanics.slip.slope import LineLoad, StripLoad
from reliability.arrays import Floats
from reliability.fields import Bounds
from studies.inputs.fields import field_problems
from studies.models.slope.faults import areas_of, drawn
from studies.models.slope.layering import section_cautions, section_problems
from studies.models.slope.lines import Line, LineFile, Points, Samples, first_of, points_of
from studies.models.slope.member_checks import member_cautions, member_faults
from studies.models.slope.members import PileTable, ReinforcementTable
from studies.models.slope.seepage import SeepageTable
from studies.models.slope.soils import SlopeSoilTable, of_samples
from studies.models.slope.zones import Zone, ZoneFile, Zones, stacked, zone_flaws, zones_of
from studies.schema.model import Batch, Model
from studies.schema.quantity import (
    Coordinate,
    Distance,
    Length,
    Physical,
    Pressure,
    UnitWeight,
    leaves_in,
)
from studies.schema.soil import unknown_soils, unread_soils
from studies.schema.table import Count, Number, Switch, Table, default


def _form_of_base(base: Any) -> str:
    if isinstance(base, list):
        return "(points)"
    return "(file)" if isinstance(base, dict) and "file" in base else "(level)"


Base = Annotated[
    Annotated[Coordinate, Tag("(level)")]
    | Annotated[Points, Tag("(points)")]
    | Annotated[LineFile, Tag("(file)")],
    Discriminator(_form_of_base),
]
Reading = tuple[Coordinate, Coordinate, Annotated[Floats, Physical("kPa")]]


class LayerTable(Table):
    """A layer, which reaches down to the next one's top."""

    soil: str
    """The layer's soil: a name under `[model.soils]`."""
    top: Line
    """The layer's top, as points [x, y] or a file. A repeated x is a vertical step. The layer is
    absent beyond the ends of this line."""


class LoadTable(Table):
    """A load: a strip (`from`, `to`, `pressure`) or a line (`x`, `force`)."""

    left: Annotated[Coordinate | None, Field(alias="from")] = None
    """The x at which a strip load starts."""
    right: Annotated[Coordinate | None, Field(alias="to")] = None
    """The x at which a strip load ends."""
    pressure: Pressure | None = None
    """The pressure of a strip load, on its horizontal projection."""
    x: Coordinate | None = None
    """The x at which a line load stands."""
    force: Annotated[Floats, Physical("kN/m", at_least=0)] | None = None
    """The force of a line load, per metre run."""

    end_pressure: Pressure | None = None
    """The pressure at `to`, for a strip that ramps. `pressure` is then that at `from`."""
    angle: Annotated[Floats, Physical("°", above=-90, below=90)] | None = None
    """How far the load leans from the vertical: positive where it pushes towards +x."""
    normal: Switch = False
    """Whether a strip presses square on the ground, as a fluid does."""

    @model_validator(mode="after")
    def _strip_or_line(self) -> Self:
        given = self.model_fields_set - {"angle"}
        strip = given - {"end_pressure", "normal"} == {"left", "right", "pressure"}
        if not strip and given != {"x", "force"}:
            raise ValueError("give from, to and pressure for a strip, or x and force for a line")
        if self.normal and self.angle is not None:
            raise ValueError("give angle or normal, not both")
        return self

    def load(self, samples: Samples) -> StripLoad | LineLoad:
        """Return the load as `mechanics` takes it."""
        own: Any = of_samples(self, samples)
        place: Any = of_samples(self, first_of(samples))
        angle = 0.0 if own.angle is None else own.angle
        if own.x is not None:
            return LineLoad(float(place.x), own.force, angle)
        ends, pressures = (float(place.left), float(place.right)), [own.pressure, own.end_pressure]
        if ends[0] > ends[1] and own.end_pressure is not None:
            pressures.reverse()
        return StripLoad(min(ends), max(ends), pressures[0], pressures[1], angle, self.normal)


class CircleTable(Table):
    """A slip circle."""

    x: Coordinate
    """The x of the circle's centre."""
    y: Coordinate
    """The elevation of the circle's centre."""
    radius: Length
    """The circle's radius."""


class CrackTable(Table):
    """A vertical crack at the rear of the sliding mass."""

    depth: Distance
    """The crack's depth below the ground."""
    water_fraction: Annotated[Floats, Physical(at_least=0, at_most=1)] = default(0.0)
    """The share of the crack's depth that holds water: 0 is dry and 1 is full."""


class DrawdownTable(Table):
    """A rapid drawdown, by the three stages of Duncan, Wright and Wong."""

    water_table: Line
    """The water table after the drawdown, as points [x, y] or a file. The model's own `water_table`
    or `seepage` is the water before it."""


class SlopeTables(Model):
    """A slope, an embankment or a dam."""

    kind: Literal["slope"]
    method: Literal[
        "ordinary",
        "bishop",
        "janbu",
        "janbu-corrected",
        "spencer",
        "morgenstern-price",
        "strength-reduction",
    ] = "bishop"
    """How the safety factor is found."""
    slices: Annotated[Count, Field(ge=1, le=10_000)] = 50
    """The least number of slices. More are cut where the surface passes a corner or a boundary."""
    base: Base | None = None
    """The firm stratum under `layers`, which no surface enters: its elevation, or for an uneven one
    points [x, y] or `{ file = "..." }`."""
    soils: Annotated[dict[str, SlopeSoilTable], Field(min_length=1)]
    """The soils, by name."""
    layers: Annotated[list[LayerTable], Field(max_length=100)] = default([])
    """The layers of soil, from the top down. The first one's top is the ground."""
    water_table: Line | None = None
    """The water table, as points [x, y] or a file. It is continued level beyond its ends. Where it
    is above the ground, it is a pond."""
    water_unit_weight: UnitWeight = default(9.81)
    """The unit weight of pore water and ponded water."""
    loads: list[LoadTable] = default([])
    """Strip and line loads."""
    seismic_coefficient: Annotated[Floats, Physical(at_least=0)] = default(0.0)
    """Horizontal force over the soil's weight, acting out of the slope."""
    tension_crack: CrackTable | None = None
    """A crack at the rear, which ends each surface where that first reaches the crack's depth."""
    circle: CircleTable | None = None
    """A given slip circle."""
    surface: Line | None = None
    """A given slip surface of straight pieces: points [x, y] or a file."""
    search: Literal["circular", "non-circular"] | None = None
    """The surfaces searched in every sample; `circular` unless a surface is given."""
    entry: tuple[Number, Number] | None = None
    """The two values of x between which a searched surface may start, at the rear of the sliding
    mass."""
    exit: tuple[Number, Number] | None = None
    """The two values of x between which a searched surface may end, at the front of the sliding
    mass."""
    minimum_depth: Annotated[Number, Field(ge=0)] | None = None
    """How deep a searched surface must reach below the ground, in m. If absent it is 0, or with a
    line load a tenth of the slope's height."""
    zones: Zones | None = None
    """Closed polygons or a DXF file, in place of `layers` and `base`. No surface leaves them."""
    composite: Switch = False
    """Whether a circle runs along the firm base where it would cut it."""
    vertical_coefficient: Annotated[Floats, Physical(above=-1, below=1)] = default(0.0)
    """Vertical seismic force over the soil's weight: positive downwards, negative upwards."""
    phreatic_correction: Switch = False
    """Whether the pore pressure from a water table is multiplied by cos² of its slope."""
    pore_pressures: Annotated[list[Reading], Field(min_length=3, max_length=2000)] | None = None
    """Measured pore pressures, as points [x, y, u]. A thin-plate spline joins them, and is cut off
    at zero. The water table then gives only ponds and saturated weights."""
    drawdown: DrawdownTable | None = None
    """A rapid drawdown. The safety factor is then that just after the water has fallen."""
    reinforcement: Annotated[list[ReinforcementTable], Field(max_length=500)] = default([])
    """Geosynthetics, nails and anchors."""
    piles: Annotated[list[PileTable], Field(max_length=50)] = default([])
    """Rows of piles."""
    seepage: SeepageTable | None = None
    """Steady flow, which gives the pore pressures and the ponds."""

    @model_validator(mode="after")
    def _layers_or_zones(self) -> Self:
        if self.zones is not None and (self.layers or self.base is not None):
            raise ValueError("zones take the place of layers and base; give one or the other")
        if self.zones is None and not (self.layers and self.base is not None):
            missing = "base" if self.layers else "layers"
            raise ValueError(f"{missing} is missing; give layers and base, or zones")
        return self

    def features(self) -> list[str]:
        """Return the dotted key of all that plain layers under vertical loads do not have."""
        used = ("zones", "composite", "phreatic_correction", "pore_pressures", "drawdown")
        keys = [key for key in (*used, "reinforcement", "piles", "seepage") if getattr(self, key)]
        keys += ["base"] * isinstance(self.base, list | LineFile)
        keys += ["vertical_coefficient"] * bool(self.vertical_coefficient.any())
        for at, load in enumerate(self.loads):
            given = [key for key in ("end_pressure", "angle") if getattr(load, key) is not None]
            keys += [f"loads.{at}.{key}" for key in given + ["normal"] * load.normal]
        for name, soil in self.soils.items():
            given = soil.laws() + ["water_table"] * (soil.water_table is not None)
            keys += [f"soils.{name}.{key}" for key in given]
        return [f"model.{key}" for key in keys]

    def drawn_zones(self, sample: int = 0) -> list[Zone]:
        """Return one sample of the zones, if there are any."""
        return [] if self.zones is None else zones_of(self.zones, self.soils, sample)

    def layer_soils(self, sample: int = 0) -> list[str]:
        """Return the soil of each layer of `section`."""
        zones = self.drawn_zones(sample)
        if zones:
            return [zones[zone].soil for zone in stacked(zones).zones]
        return [layer.soil for layer in self.layers]

    def section(self, samples: Samples = 0) -> Section:
        """Return the section of one sample, or of several with the geometry of the first."""
        first = first_of(samples)
        soils = {name: of_samples(table, samples).soil() for name, table in self.soils.items()}
        waters = {name: _line(table.water_table, first) for name, table in self.soils.items()}
        tops, floor = self._lines(first)
        named = zip(self.layer_soils(first), tops, strict=True)
        return Section(
            tuple(Layer(soils[name], top, waters[name]) for name, top in named),
            self._lowest(floor, first),
            _line(self.water_table, first),
            self.water_unit_weight[samples],
            floor,
        )

    def lines_of_reinforcement(self, samples: Samples = 0) -> tuple[Reinforcement, ...]:
        """Return the reinforcement of one sample, or of several at the places of the first."""
        return tuple(each.member(samples) for each in self.reinforcement)

    def rows_of_piles(self, samples: Samples = 0) -> tuple[PileRow, ...]:
        """Return the piles of one sample, or of several at the places of the first."""
        return tuple(each.member(samples) for each in self.piles)

    def surface_loads(self, samples: Samples = 0) -> tuple[StripLoad | LineLoad, ...]:
        """Return the loads of one sample, or of several at the places of the first."""
        return tuple(load.load(samples) for load in self.loads)

    def bounds(self, sample: int = 0) -> Bounds:
        """Return the rectangle that holds one sample's section, over which its fields are drawn."""
        tops, floor = self._lines(sample)
        x, y = np.vstack(tops).T
        return float(x.min()), self._lowest(floor, sample), float(x.max()), float(y.max())

    def same_geometry(self) -> bool:
        """Return whether every sample of the batch has the same lines, and loads in one place."""
        places: list[Any] = [self.layers, self.zones, self.base, self.circle, self.surface]
        places += [self.water_table, self.drawdown, *(s.water_table for s in self.soils.values())]
        places += [(load.left, load.right, load.x) for load in self.loads]
        places += [(each.head, each.tail) for each in self.reinforcement]
        places += [(each.head, each.tip) for each in self.piles]
        places += [reading[:2] for reading in self.pore_pressures or []]
        arrays = [leaf for _, leaf in leaves_in(places, "") if isinstance(leaf, np.ndarray)]
        return all((values == values[0]).all() for values in arrays)

    def problems(self, batch: Batch) -> Iterator[str]:
        """Yield the mistakes in the section and its loads."""
        found = list(unknown_soils(self._named_soils(), self.soils))
        if self.zones is not None and not found:
            zones = self.drawn_zones()
            faults = [(words, flaw.outline) for words, flaw in zone_flaws(zones)]
            found = drawn(
                faults, [(zone.soil, zone.points[:, 0], zone.points[:, 1]) for zone in zones]
            )
        if not found:
            section, names = self.section(), self.layer_soils()
            found = list(section_problems(section, names, self.zones is not None))
        if not found and (self.reinforcement or self.piles):
            misplaced = list(member_faults(section, self.reinforcement, self.piles))
            found = drawn(misplaced, areas_of(section, names))
        yield from found or [*self._load_problems(), *field_problems(batch, self.bounds())]

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        section, names = self.section(), self.layer_soils()
        yield from dict.fromkeys(section_cautions(section, names, self.zones is not None))
        yield from unread_soils(self.soils, names, unread=())
        if isinstance(self.zones, ZoneFile):
            yield from self.zones.cautions(self.soils)
        if self.reinforcement or self.piles:
            yield from member_cautions(section, self.reinforcement, self.piles)

    def _named_soils(self) -> dict[str, str]:
        if isinstance(self.zones, ZoneFile):
            return {f"model.zones.layers.{at}": soil for at, soil in self.zones.layers.items()}
        key = "zones" if self.zones else "layers"
        parts: list[Any] = self.zones or self.layers
        return {f"model.{key}.{at}.soil": part.soil for at, part in enumerate(parts)}

    def _lines(self, sample: int) -> tuple[list[Floats], Floats | None]:
        """Return the layers' tops, and the firm base unless it is given by its elevation."""
        if self.zones is not None:
            found = stacked(self.drawn_zones(sample))
            return found.tops, found.floor
        floor = None if isinstance(self.base, np.ndarray) else _line(self.base, sample)
        return [points_of(layer.top, sample) for layer in self.layers], floor

    def _lowest(self, floor: Floats | None, sample: int) -> float:
        return float(np.asarray(self.base)[sample] if floor is None else floor[:, 1].min())

    def _load_problems(self) -> Iterator[str]:
        left, _, right, _ = self.bounds()
        for index, load in enumerate(self.loads):
            ends = [float(end[0]) for end in (load.left, load.right, load.x) if end is not None]
            if len(ends) == 2 and ends[0] == ends[1]:
                yield f"model.loads.{index}: from and to must differ; found {ends[0]:g} for both"
            elif max(ends) <= left or min(ends) >= right:
                yield f"model.loads.{index}: must lie between x = {left:g} and {right:g}"


def _line(line: Any, sample: int) -> Any:
    return line if line is None or isinstance(line, str) else points_of(line, sample)
