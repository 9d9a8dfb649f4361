"""`[model.seepage]`."""

from typing import Annotated

from pydantic import Field

from mechanics.fem.mesh import MOST_ELEMENTS
from mechanics.seepage.domain import ELEMENTS
from reliability.arrays import Floats
from studies.models.slope.lines import Line, points_of
from studies.schema.quantity import Coordinate
from studies.schema.table import Count, Number, Table, default


class HeadTable(Table):
    """A part of the section's outline on which the total head is fixed."""

    head: Coordinate
    """The total head: the elevation to which water stands, not its depth. Above the ground, it
    makes a pond."""
    along: Line
    """The line on which the head is fixed, as points [x, y] on the outline or a file. Any part
    above `head` is a seepage face."""


class SeepageTable(Table):
    """Steady flow with a free surface, in place of `water_table`. Each soil needs its
    `permeability`. The outline is sealed but for `heads` and `faces`."""

    heads: Annotated[list[HeadTable], Field(max_length=100)] = default([])
    """The parts of the outline on which the head is fixed. At least one is needed."""
    faces: Annotated[list[Line], Field(max_length=100)] = default([])
    """Lines on the outline by which water may leave, at zero pressure."""
    elements: Annotated[Count, Field(ge=100, le=MOST_ELEMENTS)] = ELEMENTS
    """About how many triangles, before they are refined along faces and between soils."""
    exit_length: Annotated[Number, Field(gt=0)] | None = None
    """The length over which `exit_gradient` is averaged, in m. If absent, it is a twentieth of the
    section's height."""

    def head_lines(self, sample: int = 0) -> dict[str, Floats]:
        """Return one sample of the lines of fixed head, by their dotted keys."""
        lines = enumerate(each.along for each in self.heads)
        return {f"model.seepage.heads.{at}.along": points_of(line, sample) for at, line in lines}

    def face_lines(self, sample: int = 0) -> dict[str, Floats]:
        """Return one sample of the seepage faces, by their dotted keys."""
        lines = enumerate(self.faces)
        return {f"model.seepage.faces.{at}": points_of(line, sample) for at, line in lines}
