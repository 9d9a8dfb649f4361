"""What a wall on its base adds to a model: the outputs and warnings of its stability."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mechanics.compiled.records import Records
from mechanics.newmark import slide
from mechanics.slip.surface import SMALL_M_ALPHA
from mechanics.walls import CantileverState, CantileverWall, SeaWall, SeaWallState
from mechanics.walls.overall import Extent, Overall, extent, overall_stability
from mechanics.walls.site import Site
from mechanics.walls.stability import stability
from mechanics.walls.yielding import OVERALL, SLIDING, Onset
from reliability import Response
from reliability.arrays import Flags, Floats
from studies.records.table import Record
from studies.schema.model import Batch, Output
from studies.walls.tables import WallBase

TOO_SHAKEN = (
    "no active state exists: the seismic coefficient (the apparent one, under water) is above "
    "tan φ, so even level fill slides; the wall counts as failed"
)
_ON_BASE = "μV/|H|: the friction on the base over the horizontal load"
_ON_GROUND = "the lesser of the base's friction μV and the ground's strength cB + V tan φ, over |H|"
_LIFTS = (
    "the base lifts, and the ground's cohesion holds it against sliding over its whole width all "
    "the same: sliding_factor may be too high"
)
_GIVEN = "the given ultimate bearing capacity over the greater base pressure"
_COMPUTED = "the computed ultimate bearing capacity over V/(B − 2|e|)"
_AT_PEAK = "the computed ultimate bearing capacity over the greater base pressure"
_CIRCLES = "Bishop's factor, on the soil's strength, of the critical circle under the base"
_OVERALL = Output("", "of the critical slip circle under the wall and through the fill")
_PASSIVE = Output("kN/m", "the share of the passive thrust that sliding_factor counts")
_STATE = {
    "eccentricity": Output("m", "e, of the load on the base, from its middle towards the toe"),
    "toe_pressure": Output("kPa", "effective, on a base that takes no tension"),
    "heel_pressure": Output("kPa", "the same, at the other edge"),
    "bearing_capacity": Output("kPa", "ultimate, not allowable"),
    "horizontal_load": Output("kN/m", "H, the sum of all horizontal forces, away from the fill"),
    "vertical_load": Output("kN/m", "V, the sum of all vertical forces, less the uplift"),
}
_YIELD = Output(
    "", "the seismic coefficient at which the wall slides, or its fill loses its active state"
)
_MOMENT_RATIO = Output(
    "", "about the toe: the vertical forces' restoring moment over the horizontal ones' overturning"
)
_DISPLACEMENT = Output("m", "the slide on the base by the record's end, as a rigid block")
_YIELDS = {
    "sliding": _YIELD,
    "bearing": Output("", "the seismic coefficient at which bearing_factor falls to F*"),
    "overall": Output("", "the seismic coefficient at which overall_factor falls to 1"),
}
_FIRST = Output("", "the least of the mechanisms' yield coefficients")
_MOVEMENT = {
    "displacement": Output("m", "of the base, outwards, by the mechanism that yields first"),
    "settlement": Output("m", "of the toe on a bearing circle, or of the heel on an overall one"),
    "rotation": Output("°", "of the wall and the ground on that circle; 0 if the wall slides"),
}
_FLOATS = "the uplift is more than the wall's weight; the wall counts as failed"
_TIPS = (
    "the load falls outside the base: the wall tips over, and the pressure under its edge has no "
    "finite value"
)
_INWARDS = (
    "the net load is towards the fill, whose passive resistance is left out; the three factors are "
    "on the safe side"
)
_SLIDES_AT_REST = "the wall slides with no earthquake, so its displacement has no finite value"
_UNFINISHED = (
    "the record ends while the wall is still sliding, and the displacement leaves out the rest of "
    "that slide; add zeros to the record to include it"
)
_GIVES_WAY = (
    "under the record the bearing factor falls below 1 before the wall slides, so it tilts or "
    "sinks first; the displacement counts sliding alone, and is too small. Bishop's circles, by "
    "model.foundation.method or [model.mound], follow that mechanism too"
)
_FILL_FIRST = (
    "under the record the fill loses its active state before the wall slides; the displacement is "
    "that of a block with that coefficient, so check the fill's own movement as a slope"
)
_FAILS_AT_REST = (
    "the ground under the wall fails with no earthquake, so its displacement has no finite value"
)
_TURNS_FAR = "the wall turns by more than 5°, so the circle at yield no longer describes it"
_UNLOADED = (
    "no active state exists with the variable loads left out, or under a line load; the wall "
    "counts as failed"
)
_WIDE = "the critical circle for bearing is as wide as the search allows; a wider one may be worse"
_SLIP = {
    "at_edge": "the overall circle{} ends at the edge of the section; raise model.overall.reach",
    "at_base": "the overall circle{} is as deep as the section; give model.overall.depth, the "
    "depth of a firm stratum",
    "open": "the search for the overall circle{} did not converge",
    "steep": f"the overall circle{{}} has a slice with m_α below {SMALL_M_ALPHA}, where the "
    "methods of slices are unreliable",
}
_BATCH = 2000


class Solved(NamedTuple):
    """A wall, and all that is found of its stability."""

    wall: CantileverWall | SeaWall
    state: CantileverState | SeaWallState
    overall: Overall | None

    @property
    def onset(self) -> Onset:
        """When each of its mechanisms yields."""
        deep = self.overall.at_yield if self.overall else None
        return Onset(self.state.yield_coefficient, self.state.bearing_yield, deep)


class StandingWall(WallBase):
    """A wall on its base, which an earthquake may shake."""

    def has_chance(self) -> bool:
        return self.record is not None and self.record.has_chance()

    def batch_size(self) -> int:
        size = 20 if self.overall else 200 if self.bearing_method == "bishop" else _BATCH
        return min(size, self.record.batch_size()) if self.record else size

    def site(self, wall: Any) -> Site:
        """Return the wall among its soils."""
        raise NotImplementedError

    def extent(self, site: Site) -> Extent:
        """Return how much of the ground the overall stability takes."""
        return (
            extent(site, self.overall.depth, self.overall.reach) if self.overall else extent(site)
        )

    def solved(
        self, wall: CantileverWall | SeaWall, state: CantileverState | SeaWallState
    ) -> Solved:
        """Return a wall's state, with its overall stability if that is asked for."""
        if self.overall is None:
            return Solved(wall, state, None)
        site, k = self.site(wall), self.seismic_coefficient
        return Solved(
            wall, state, overall_stability(site, self.extent(site), k, self.overall.method)
        )

    def stability_outputs(self, earth: Mapping[str, Output]) -> dict[str, Output]:
        """Return the definitions of what `with_stability` gives, with the earth's among them."""
        on_circles = self.bearing_method == "bishop"
        bearing = _CIRCLES if on_circles else _COMPUTED if self.foundation else _GIVEN
        if self.foundation and self.foundation.pressure == "peak":
            bearing = _AT_PEAK
        sliding = _ON_GROUND if self.foundation else _ON_BASE
        more = {
            "the base's adhesion": self.wall_table.base_adhesion,
            "passive thrust": self.passive,
        }
        sliding += "".join(f", with {words}" for words, given in more.items() if given is not None)
        mechanisms = ["sliding", *["bearing"] * on_circles, *["overall"] * bool(self.overall)]
        several = len(mechanisms) > 1
        movement = _MOVEMENT if several else {"displacement": _DISPLACEMENT}
        return {
            "sliding_factor": Output("", sliding),
            "overturning_factor": Output(
                "", "B/|2e|: the wall tips at 1, and its base lifts below 3"
            ),
            "bearing_factor": Output("", bearing),
            **({"overall_factor": _OVERALL} if self.overall else {}),
            **(movement if self.record else {}),
            "yield_coefficient": _FIRST if several else _YIELD,
            **{f"{name}_yield_coefficient": _YIELDS[name] for name in mechanisms if several},
            **earth,
            **{k: v for k, v in _STATE.items() if not (on_circles and k == "bearing_capacity")},
            "moment_ratio": _MOMENT_RATIO,
            **({"passive_resistance": _PASSIVE} if self.passive else {}),
        }

    def with_stability(self, earth: Response, solved: Solved, batch: Batch) -> Response:
        """Return the response to the earth pressure, with the wall's stability and movement."""
        base, onset = solved.state.stability, solved.onset
        least, first = onset.first()
        found = {**vars(base), **earth.outputs, "yield_coefficient": least}
        found |= {f"{name}_yield_coefficient": k for name, k in onset.coefficients.items()}
        floats, unloaded = base.vertical_load <= 0, np.isinf(base.vertical_load) & ~earth.collapsed
        stands = ~earth.collapsed & ~floats & ~unloaded
        warnings = {
            **earth.warnings,
            _FLOATS: floats,
            _UNLOADED: unloaded,
            _TIPS: stands & (base.overturning_factor <= 1),
            _INWARDS: stands & (base.horizontal_load < 0),
        }
        if self.foundation is not None:
            warnings[_LIFTS] = stands & _held_by_cohesion(solved) & (base.overturning_factor < 3)
        if base.bearing_circle.size:
            warnings[_WIDE] = base.bearing_circle["at_edge"]
        if (overall := solved.overall) is not None:
            found["overall_factor"] = overall.critical["value"]
            warnings |= self._slip_warnings(overall.critical, "", np.True_)
            warnings |= self._slip_warnings(
                overall.at_yield, " at yield", (first == OVERALL) & (least > 0)
            )
        if self.record is not None:
            movement, cautions = self._movement(self.record, solved, batch)
            found, warnings = found | movement, warnings | cautions
        return Response({name: found[name] for name in self.outputs()}, warnings, ~stands)

    def _slip_warnings(self, slip: Records, when: str, matters: Any) -> dict[str, Flags]:
        assert self.overall is not None
        masks = {
            "at_edge": slip["at_edge"],
            "at_base": slip["at_base"] & (self.overall.depth is None),
            "open": ~slip["converged"],
            "steep": slip["least_m_alpha"] < SMALL_M_ALPHA,
        }
        return {_SLIP[name].format(when): mask & matters for name, mask in masks.items()}

    def _movement(
        self, record: Record, solved: Solved, batch: Batch
    ) -> tuple[dict[str, Floats], dict[str, Flags]]:
        motions, (yielding, first) = record.motions(batch), solved.onset.first()
        holds, sliding = yielding > 0, slide(motions, yielding)
        moved = solved.onset.movement(sliding.displacement, solved.wall.width)
        # Just short of the yield coefficient, beyond which there may be no active state.
        most = np.minimum(motions.peak_acceleration, yielding * (1 - 1e-6))
        assert solved.state.shaken is not None
        loading, on_circles = solved.state.shaken(most), solved.wall.on_circles
        felt = stability(solved.wall, loading, with_bearing=not on_circles)
        slides = holds & (sliding.displacement > 0) & (first == SLIDING)
        return {name: np.where(holds, each, np.inf) for name, each in moved._asdict().items()}, {
            _SLIDES_AT_REST: ~holds & (first == SLIDING),
            _FAILS_AT_REST: ~holds & (first != SLIDING),
            _UNFINISHED: holds & sliding.unfinished,
            _GIVES_WAY: holds & (felt.bearing_factor < 1),
            _FILL_FIRST: slides & (felt.sliding_factor > 1.01),
            _TURNS_FAR: holds & (moved.rotation > 5),
        }


def _held_by_cohesion(solved: Solved) -> Flags:
    """Return where the wall slides in cohesive ground, and not on its own base."""
    wall, base = solved.wall, solved.state.stability
    (mu, cB, tan_phi), V = wall.base_strength(wall.width), base.vertical_load
    with np.errstate(invalid="ignore"):
        in_ground = np.add(cB, np.multiply(tan_phi, V))
        on_base = np.multiply(mu, V) + np.multiply(wall.base_adhesion, wall.width)
        taken = base.sliding_factor * abs(base.horizontal_load) - base.passive_resistance
        return np.greater(cB, 0) & (taken > 0.99999 * in_ground) & (in_ground < 0.999 * on_base)
