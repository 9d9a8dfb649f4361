"""Reinforcement and piles that cannot be as they are drawn, or may not be what was meant."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
import xarray as xr

from mechanics.ground import Section
from studies.models.slope.faults import Fault
from studies.models.slope.members import PULLED_OUT, PileTable, ReinforcementTable, ends_of

_PROUD = 0.05
"""How far a member may stand out of the ground, m."""
_LEAST_EMBEDMENT = 0.25
"""Of a pile's length, under the slip surface."""
_SPACINGS = (2.0, 8.0)


def member_faults(
    section: Section, lines: Sequence[ReinforcementTable], piles: Sequence[PileTable]
) -> Iterator[Fault]:
    """Yield each member that is impossible, with its two ends."""
    ground = _ground(section)
    soil = shapely.Polygon([(ground[0, 0], -1e6), *ground, (ground[-1, 0], -1e6)]).buffer(_PROUD)
    for at, line in enumerate(lines):
        key, ends = f"model.reinforcement.{at}", ends_of(line)
        length, outside = math.dist(*ends), shapely.LineString(ends) - soil
        if length == 0:
            yield f"{key}: head and tail must differ", ends
        elif not outside.is_empty:
            x, y = max(
                shapely.get_coordinates(outside), key=lambda p: soil.distance(shapely.Point(p))
            )
            yield f"{key}: the {line.kind} is outside the ground at ({x:.6g}, {y:.6g})", ends
        elif line.bond_length is not None and line.bond_length[0] > length + _PROUD:
            yield f"{key}.bond_length: must be at most its length, {length:.4g} m", ends
    for at, row in enumerate(piles):
        key, (head, tip) = f"model.piles.{at}", ends_of(row)
        if not head[1] - tip[1] > abs(head[0] - tip[0]):
            yield f"{key}: its tip must lie under its head, within 45° of the vertical", (head, tip)
        elif not soil.contains(shapely.Point(tip)):
            yield f"{key}: its tip is outside the ground at ({tip[0]:g}, {tip[1]:g})", (head, tip)
        elif row.spacing is not None and not np.greater(row.spacing, row.diameter or 0).all():
            yield (
                f"{key}.spacing: is from centre to centre, and must pass the diameter",
                (head, tip),
            )


def member_cautions(
    section: Section, lines: Sequence[ReinforcementTable], piles: Sequence[PileTable]
) -> Iterator[str]:
    """Yield the doubts about sound members."""
    if unlimited := [at for at, line in enumerate(lines) if not line.pull_out()]:
        yield (
            f"{_listed(unlimited)} never pulls out, however little lies behind the slip surface; "
            "give a bond or an interaction, or development_length = [0, 0] if that is meant"
        )
    face = shapely.LineString(_ground(section)) if lines else None
    depths = [shapely.distance(face, shapely.points(ends_of(line))) for line in lines]
    if turned := [at for at, (head, tail) in enumerate(depths) if tail < 2 * _PROUD < 0.2 * head]:
        yield f"{_listed(turned)} has its tail at the face and its head in the ground; swap them"
    for at, row in enumerate(piles):
        if row.spacing is not None and row.diameter is not None:
            ratio = float(row.spacing[0] / row.diameter[0])
            if ratio < _SPACINGS[0] - 1e-9 and row.shear_capacity is None:
                yield (
                    f"model.piles.{at}: at a spacing of {ratio:.2g} diameters Ito and Matsui's "
                    "pressure grows without bound; give a shear_capacity"
                )
            elif ratio > _SPACINGS[1]:
                yield f"model.piles.{at}: piles {ratio:.2g} diameters apart hardly act as a row"


def force_cautions(details: xr.Dataset) -> Iterator[str]:
    """Yield the doubts about the members' forces on the surface at the mean values."""
    if "member_force" not in details:
        return
    for at in range(details.sizes["member"]):
        member = {
            name: details[name].values[at] for name in details if "member" in details[name].dims
        }
        key = f"model.{member['member_key']}"
        if member["member_kind"] == "piles" and member["member_force"] > 0:
            under = member["member_cut_y"] - member["member_tail_y"]
            if under < _LEAST_EMBEDMENT * (member["member_head_y"] - member["member_tail_y"]):
                yield (
                    f"{key} reaches only {under:.2g} m under the slip surface, yet gives its whole "
                    "force; check that the ground there can hold the piles"
                )
        elif member["member_force"] == 0 and member["member_limit"] in PULLED_OUT.values():
            yield f"{key} is cut but holds nothing; in soil with no friction, give it an adhesion"


def _ground(section: Section) -> np.ndarray:
    columns = section.columns()
    return np.column_stack([columns.edges.repeat(2)[1:-1], columns.tops[0].ravel()])


def _listed(lines: list[int]) -> str:
    more = f" (and {len(lines) - 1} more)" if len(lines) > 1 else ""
    return f"model.reinforcement.{lines[0]}{more}"
