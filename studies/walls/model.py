"""What a wall that can slide adds to a model."""

from typing import Annotated

from reliability.arrays import Floats
from studies.records.table import Record
from studies.schema.model import Model
from studies.schema.quantity import Physical
from studies.schema.table import default
from studies.walls.tables import FoundationTable

_BATCH = 2000


class StandingWall(Model):
    """A wall on its base, which an earthquake may shake."""

    seismic_coefficient: Annotated[Floats, Physical(at_least=0)] = default(0.0)
    """Horizontal, away from the fill. Under water the apparent coefficient follows from it."""
    foundation: FoundationTable | None = None
    """In the place of `wall.bearing_capacity`."""
    record: Record | None = None
    """A ground motion, for the wall's permanent displacement."""

    def has_chance(self) -> bool:
        return self.record is not None and self.record.has_chance()

    def batch_size(self) -> int:
        return min(_BATCH, self.record.batch_size()) if self.record else _BATCH
