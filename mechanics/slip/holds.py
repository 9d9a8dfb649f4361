"""What the soil holds along a member: a sheet's pull-out, and the push of piles.

References
----------
Ito and Matsui (1975), Methods to estimate lateral force acting on stabilizing piles, Soils and
Foundations 15.
"""

import math

from mechanics.compiled.kernel import inner, small_part
from mechanics.compiled.references import by_reference
from mechanics.ground.cells import column_at
from mechanics.slip.built import STEPS, Member
from mechanics.slip.oriented import OrientedSection, OrientedSlope, Room, room_for, section_of
from mechanics.slip.soil_state import is_curved, soil_at

_FACE = 1e-4
"""The soil on a sheet's face is that at this distance from it, m."""


def fill_holds(oriented: OrientedSlope) -> None:
    """Fill `Built.holds`. Loads on the ground add nothing to the overburden."""
    _fill(oriented, room_for(oriented, 2))


@inner
def _fill(oriented: OrientedSlope, room: Room) -> None:
    built = oriented.built
    for sample in range(len(built.members)):
        section = by_reference(section_of(oriented, room, sample, oriented.method))
        for member in built.members[sample]:
            if member.row < 0:
                continue
            held, step = built.holds[sample, member.row], member.length / STEPS
            for at in range(STEPS):
                along, gained = (at + 0.5) * step, 0.0
                x, y = member.head_x + along * member.ex, member.head_y + along * member.ey
                for side in (-_FACE, _FACE):
                    gained += _on_one_face(
                        section, member, x - side * member.ey, y + side * member.ex
                    )
                held[at + 1] = held[at] + gained * step


@small_part
def _on_one_face(section: OrientedSection, member: Member, x: float, y: float) -> float:
    """Return what one face holds for each metre of the member, kPa; or half of what piles do."""
    cells, found = section.cells, -1
    column = column_at(cells.edges, x)
    for cell in range(cells.first[column], cells.first[column + 1]):
        if cells.table[cell].top_level + cells.table[cell].top_slope * x > y:
            found = cell
    built = section.built
    if found < 0 or not cells.edges[0] <= x <= cells.edges[-1]:
        return 0.0
    layer = cells.table[found].layer
    if built.rules[built.sample].firm and layer == len(section.tops) - 1:
        return 0.0
    if member.pile:
        sigma_v, c, tan_phi = soil_at(section, found, x, y, 0.0, 1.0)
        A_1, A_2 = ito_matsui(member.spacing, member.diameter, math.atan(tan_phi))
        return (c * A_1 + sigma_v * A_2) / member.spacing * abs(member.ey) / 2
    sin = -member.ey if member.ex > 0 else member.ey
    sigma_v, c, tan_phi = soil_at(section, found, x, y, sin, abs(member.ex))
    law = built.traits[layer].law
    friction = sigma_v * tan_phi + (c if is_curved(law) else 0.0)
    return member.interaction * friction + member.adhesion


@inner
def ito_matsui(D_1: float, diameter: float, phi: float) -> tuple[float, float]:
    """Return A₁ and A₂, m, of the force c A₁ + σ′v A₂ on each metre of one pile.

    Parameters
    ----------
    D_1
        The spacing from centre to centre. D₂ is the gap between piles.
    phi
        The friction angle in radians.
    """
    phi, D_2 = max(phi, 1e-6), D_1 - diameter  # The formula has a limit at 0.
    tan, root = math.tan(phi), math.tan(math.pi / 4 + phi / 2)
    N = root * root
    power = root * tan + N - 1
    R = (D_1 / D_2) ** power
    E = math.exp(diameter / D_2 * N * tan * math.tan(math.pi / 8 + phi / 4))
    G = (2 * tan + 2 * root + 1 / root) / power
    A_1 = D_1 * R * ((E - 2 * root * tan - 1) / (N * tan) + G) - D_1 * G + 2 * D_2 / root
    return A_1, (D_1 * R * E - D_2) / N
