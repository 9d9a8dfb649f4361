"""The tables of a `fem` study."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, PrivateAttr, Tag, ValidationInfo, model_validator

from reliability.arrays import Floats
from studies.fem.settings import Bracket, Iterations, MaterialTable, MeshTable, Size, Unbalance
from studies.files import UserFile
from studies.schema.frame import Name
from studies.schema.model import Model
from studies.schema.quantity import Coordinate, Physical, Point, Pressure, Ratio, UnitWeight
from studies.schema.table import Count, FileName, Switch, Table, default, folder_of

MOST_CORNERS = 5000
MOST_STEPS = 5000
Polygon = Annotated[list[Point], Field(min_length=3, max_length=MOST_CORNERS)]
Polyline = Annotated[list[Point], Field(min_length=2, max_length=MOST_CORNERS)]
Along = Annotated[
    Annotated[list[Point], Field(min_length=1, max_length=MOST_CORNERS), Tag("(points)")]
    | Annotated[Literal["base", "sides", "left", "right"], Tag("(name)")],
    Discriminator(lambda along: "(name)" if isinstance(along, str) else "(points)"),
]
Traction = Annotated[Floats, Physical("kPa")]
Force = Annotated[Floats, Physical("kN/m")]
Capacity = Annotated[Floats, Physical("kN/m", at_least=0)]


class FemMeshTable(MeshTable):
    """How the regions are divided into finite elements, or a mesh that is ready."""

    file: FileName | None = None
    """A mesh that meshio reads. Its groups of elements are the regions, by name or by number."""
    _files: tuple[UserFile, ...] = PrivateAttr(())

    @property
    def files(self) -> tuple[UserFile, ...]:
        """The mesh file, and those of the same name in which some formats keep their numbers."""
        return self._files

    @model_validator(mode="after")
    def _read_or_made(self, info: ValidationInfo) -> Self:
        if self.file is not None:
            stem, folder = self.file.path.rpartition(".")[0], folder_of(info)
            beside = [
                name for end in (".h5", ".node", ".ele") for name in folder.matches(stem + end)
            ]
            self._files = (self.file, *map(folder.file, beside))
        if self.file is not None and self.model_fields_set != {"file"}:
            raise ValueError("a mesh from a file takes no element, size, elements or refine")
        return self


class RegionTable(Table):
    """An area of one soil. Regions that touch are bonded, unless a contact parts them."""

    soil: str
    """The region's soil: a name under `[model.soils]`."""
    polygon: Polygon | None = None
    """The corners [x, y], in either direction; y is up. Absent if the mesh is read from a file."""
    holes: list[Polygon] = default([])
    """Polygons that are cut out of the region. Other regions may fill them."""
    size: Size | None = None
    """The side of the region's elements in m, if they are to be smaller than elsewhere."""


class SupportTable(Table):
    """Nodes that cannot move."""

    along: Along
    """The nodes that are held: the points of a line, one point, or the section's `base`, `sides`,
    `left` or `right`."""
    fix: Literal["x", "y", "xy"] = "xy"
    """The directions that are held."""


class ContactTable(Table):
    """A face that slides and opens, wherever a body touches the other regions."""

    body: Annotated[list[str], Field(min_length=1)]
    """The names of the regions that make up the body."""
    friction: Ratio
    """The coefficient of friction."""
    adhesion: Pressure = default(0.0)
    """The contact's shear strength under no pressure."""
    stiffness: Annotated[Floats, Physical("kPa/m", above=0)] | None = None
    """The contact's stiffness before it slides. If absent, it is ten times that of the softer
    element beside it."""


class BarTable(Table):
    """A pin-ended bar: a strut, a tie or an anchor. It is joined to the mesh at its ends only."""

    ends: tuple[Point, Point]
    """The two ends [x, y]. An end outside every region is a pin, which needs a support or other
    bars."""
    stiffness: Annotated[Floats, Physical("kN/m", above=0)]
    """The axial stiffness EA, per metre run."""
    most_tension: Capacity | None = None
    """The tension at which the bar gives way; it recovers when unloaded. 0 makes a strut. If
    absent, there is no limit."""
    most_compression: Capacity | None = None
    """The compression at which the bar gives way; it recovers when unloaded. 0 makes a tie. If
    absent, there is no limit."""


class LoadTable(Table):
    """A load that is added to those before: on a face (`along`) or at a point (`at`)."""

    along: Polyline | None = None
    """The loaded line, as points [x, y] on faces that are bare in this stage."""
    pressure: Traction | None = None
    """The pressure square to the face, positive when it pushes."""
    end_pressure: Traction | None = None
    """The pressure at the line's last point, if it varies along the line."""
    traction: tuple[Traction, Traction] | None = None
    """The load along [x, y] on each square metre of the face."""
    at: Point | None = None
    """The point [x, y] at which `force` acts."""
    force: tuple[Force, Force] | None = None
    """The force along [x, y], per metre run."""

    @model_validator(mode="after")
    def _face_or_point(self) -> Self:
        given = self.model_fields_set
        sizes = given - {"along"} - ({"end_pressure"} if "pressure" in given else set())
        on_face = "along" in given and sizes and sizes <= {"pressure", "traction"}
        if not on_face and given != {"at", "force"}:
            raise ValueError("give along with a pressure or a traction, or give at and force")
        return self


class MovementTable(Table):
    """A movement imposed in this stage. The nodes stay held afterwards, in the directions moved."""

    along: Along
    """The nodes that are moved: the points of a line, one point, or the section's `base`, `sides`,
    `left` or `right`."""
    x: Coordinate | None = None
    """The movement along x. If absent, the nodes are free that way, unless they are turned."""
    y: Coordinate | None = None
    """The movement upwards. If absent, the nodes are free that way, unless they are turned."""
    rotation: Annotated[Floats, Physical("°", at_least=-30, at_most=30)] | None = None
    """The angle through which the nodes turn as a rigid body, anticlockwise."""
    about: Point | None = None
    """The centre of the rotation."""

    @model_validator(mode="after")
    def _some_movement(self) -> Self:
        if (self.rotation is None) != (self.about is None) or self.model_fields_set == {"along"}:
            raise ValueError("give x, y, or both rotation and about")
        return self


class StageTable(Table):
    """A change, made in equal steps. All else stays as it was."""

    name: str | None = None
    """The stage's name, for probes and the report. If absent, it is its number from 1."""
    add: list[str] = default([])
    """Regions and bars that are put in. What a stage adds first is absent until then."""
    remove: list[str] = default([])
    """Regions and bars that are taken out."""
    loads: list[LoadTable] = default([])
    """Loads that are added to those of earlier stages."""
    movements: list[MovementTable] = default([])
    """Movements that are added to those of earlier stages."""
    seismic_coefficient: Annotated[Floats, Physical()] | None = None
    """Horizontal force over weight from this stage on, positive along x."""
    water_table: Polyline | None = None
    """The water table from this stage on, as points [x, y]."""
    steps: Annotated[Count, Field(ge=1, le=MOST_STEPS)] = 5
    """The number of equal steps. A step that finds no equilibrium is halved, up to five times."""
    cycles: Annotated[Count, Field(ge=0, le=MOST_STEPS)] = 0
    """If not 0, the change is made and undone so many times."""

    @model_validator(mode="after")
    def _cycles_only_loads(self) -> Self:
        if self.cycles and (self.add or self.remove):
            raise ValueError("a stage that adds or removes cannot have cycles")
        return self


class ProbeTable(Table):
    """An output."""

    quantity: Literal[
        "displacement_x",
        "displacement_y",
        "settlement",
        "stress_xx",
        "stress_yy",
        "stress_zz",
        "stress_xy",
        "pore_pressure",
        "plastic_strain",
        "reaction_x",
        "reaction_y",
        "bar_force",
    ]
    """What is read. Stresses are effective and positive in compression. A bar's force is positive
    in tension."""
    at: Point | None = None
    """Where a displacement, a stress or a strain is read."""
    region: str | None = None
    """The region to read it in, where the point lies between two."""
    along: Along | None = None
    """The held nodes whose reactions are summed: the points of a line, one point, or the section's
    `base`, `sides`, `left` or `right`."""
    bar: str | None = None
    """The bar whose force is read."""
    stage: str | None = None
    """The stage at whose end the probe is read, or `initial`. If absent, it is the last."""

    @model_validator(mode="after")
    def _its_place(self) -> Self:
        needed = {"rea": "along", "bar": "bar"}.get(self.quantity[:3], "at")
        places = self.model_fields_set - {"quantity", "stage"}
        if places - ({"region"} if needed == "at" else set()) != {needed}:
            raise ValueError(
                f"a probe of {self.quantity} needs the key {needed} and no other place"
            )
        return self


class FemTables(Model):
    """Any section, by finite elements."""

    kind: Literal["fem"]
    soils: Annotated[dict[str, MaterialTable], Field(min_length=1)]
    """The soils and other materials, by name."""
    regions: Annotated[dict[str, RegionTable], Field(min_length=1, max_length=200)]
    """The areas of the section, by name."""
    mesh: FemMeshTable = default({})
    """The finite elements. If absent, there are about 1,000 six-node triangles, and smaller ones
    where loads and movements end."""
    supports: list[SupportTable] = default([])
    """The parts of the section that are held. Nothing else is."""
    contacts: list[ContactTable] = default([])
    """Faces that slide and open."""
    bars: dict[str, BarTable] = default({})
    """Struts, ties and anchors, by name."""
    water_table: Polyline | None = None
    """The water table, as points [x, y]. It is continued level beyond its ends. Where it is above
    the ground, it is a pond."""
    water_unit_weight: UnitWeight = default(9.81)
    """The unit weight of pore water and ponded water."""
    initial_stress: Literal["gravity", "k0", "weightless"] = "gravity"
    """How the first stresses are found. Displacements count from there."""
    stages: Annotated[list[StageTable], Field(max_length=200)] = default([])
    """The stages of construction and loading, in order."""
    probes: dict[Name, ProbeTable] = default({})
    """The outputs, by name."""
    updated_geometry: Switch = False
    """Whether the mesh follows the soil, step by step."""
    strength_reduction: Switch = False
    """Whether the safety factor is found after the last stage."""
    tolerance: Bracket = 0.01
    """Half the width of the bracket on the safety factor, with `strength_reduction`."""
    unbalance: Unbalance = 1e-3
    """The unbalanced force that counts as equilibrium, as a share of a step's load. FORM
    converges sooner with 1e-6."""
    iterations: Iterations = 5000
    """The most iterations in one step. A step that runs out shows neither equilibrium nor
    collapse."""

    def soil_names(self) -> list[str]:
        """Return the name of each region's soil."""
        return [region.soil for region in self.regions.values()]

    def stage_names(self) -> list[str]:
        """Return the name of the initial state and of each stage."""
        return ["initial", *(each.name or str(i + 1) for i, each in enumerate(self.stages))]

    def in_place(self) -> list[set[str]]:
        """Return the regions and bars that are there at first, and after each stage."""
        added_first: dict[str, bool] = {}
        for stage in reversed(self.stages):
            added_first |= dict.fromkeys(stage.add, True) | dict.fromkeys(stage.remove, False)
        there = [{name for name in (*self.regions, *self.bars) if not added_first.get(name)}]
        for stage in self.stages:
            there.append(there[-1].difference(stage.remove).union(stage.add))
        return there
