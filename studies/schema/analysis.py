"""What an analysis gives to a study."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, ClassVar

import xarray as xr
from pydantic import Field

from reliability import Workers
from studies.report.blocks import Block
from studies.schema.table import Count, Number, Table

if TYPE_CHECKING:
    from studies.study import Study

MOST_SAMPLES = 10**10


class Analysis(Table):
    """The `[analysis]` table and its adapter to `reliability`."""

    unused: ClassVar[tuple[str, ...]] = ()
    """The common keys that a user would expect it to heed, and that it does not."""

    kind: str
    samples: Annotated[Count, Field(ge=1, le=MOST_SAMPLES)] | None = None
    """How many samples to draw. `deterministic`, `form`, `sorm` and `surrogate` draw none."""
    seed: Annotated[Count, Field(ge=0, lt=2**63)] = 0
    """The same seed gives the same numbers."""
    target_cov: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """Stop when the estimate's coefficient of variation is this small. `deterministic`, `form`,
    `sorm`, `sobol` and `morris` have no use for it."""

    def run(self, study: "Study", workers: Workers) -> xr.DataTree:
        """Return the tree of `reliability.layout.result_tree`."""
        raise NotImplementedError

    def problems(self, study: "Study") -> Iterable[str]:
        """Yield the reasons why this analysis cannot run on this study, each with its key."""
        return ()

    def unused_warnings(self) -> list[str]:
        """Return a warning for each of the `unused` keys that is given."""
        given = [key for key in self.unused if getattr(self, key) is not None]
        return [f"analysis.{key} is not used by a {self.kind} analysis" for key in given]

    def subject(self, study: "Study", result: xr.DataTree) -> "Study":
        """Return the study that the report draws: for a search, the one at its answer."""
        return study

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        """Return the summary and plots of a stored result at one point of its sweep."""
        return []

    @staticmethod
    def explanation(result: xr.DataTree) -> list[str]:
        """Return how the numbers of such a result were made, with sources, for the report."""
        return []
