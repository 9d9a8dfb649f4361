"""All that a slope has beyond plain layers under vertical loads, as kernels see it.

A plain slope has None in the place of `Built`. Numba drops the branches that test an argument for
None, so a plain slope neither compiles nor runs any of this.
"""

from typing import Any, NamedTuple

from mechanics.compiled.kernel import small_part
from mechanics.compiled.lanes import Lanes
from mechanics.compiled.records import Records, record
from mechanics.quantities import Floats, Ints
from mechanics.slip.grids import Grid

LINEAR, POWER, HOEK_BROWN, RATIO = range(4)
"""The laws of strength."""
BEFORE, AFTER = range(2)
"""The water tables of a drawdown among `Built.lines`. A soil with no line of its own has BEFORE."""
LIMITS = ("not cut", "not stretched", "capacity", "head", "tail", "soil")
"""What sets a member's force: the last three are pull-out either way, and flow between piles."""
NOT_CUT, NOT_STRETCHED, CAPACITY, HEAD, TAIL, SOIL = range(len(LIMITS))
STEPS = 64
"""Into which a member is divided, to sum what the soil along it holds."""


@record
class Law:
    """One sample of a soil's law of strength. Symbols and units are those of `slip.soils`."""

    a: float
    b: float
    offset: float
    sigma_ci: float
    gsi: float
    mi: float
    D: float
    ratio: float
    minimum: float
    datum: float
    gradient: float
    c_bed: float
    tan_phi_bed: float
    sin_bed: float
    cos_bed: float
    near: float
    far: float
    """The angles of `Bedding.within`, in radians."""
    d: float
    tan_psi: float
    """The envelope of `DrawdownStrength`."""


@record
class LawGrids:
    """The grid of each value of a `Law` that may vary in space."""

    a: Grid
    b: Grid
    offset: Grid
    sigma_ci: Grid
    gsi: Grid
    mi: Grid
    ratio: Grid
    c_bed: Grid
    tan_phi_bed: Grid
    d: Grid
    tan_psi: Grid


@record
class Trait:
    """What a layer is in every sample."""

    grids: LawGrids
    law: int
    line: int
    """Its water table among `Built.lines`."""
    from_datum: bool
    bedded: bool
    banded: bool
    """Whether its bedding holds within given angles."""
    undrained: bool
    """In a drawdown."""


@record
class Rules:
    """One sample of what holds for the whole slope, and room for the factors of a drawdown."""

    k_v: float
    pore_row: int
    pore_grid: Grid
    corrected: bool
    """Whether a line's pore pressure is multiplied by cos² of its slope."""
    watered: bool
    """Whether any pore pressure or weight differs from that of the cells."""
    lawful: bool
    """Whether any strength does."""
    leaning: bool
    drawdown: bool
    firm: bool
    """Whether the last layer is the firm stratum."""
    composite: bool
    checked: bool
    """Whether the surface is known to enter that stratum only by an error of drawing."""
    F_before: float
    F_undrained: float


@record
class Traction:
    """What loads that ramp or lean add to a column's `Surcharge`."""

    dq: float
    """The gain in vertical pressure for each metre past the column's middle."""
    h: float
    dh: float
    """Horizontal pressure on plan towards +x at the middle, and its gain."""
    Q_h: float
    Q_y: float
    """The horizontal part of the line loads on its rear edge, and their elevation."""


@record
class Member:
    """One sample of a line of reinforcement or a row of piles, and its latest force."""

    head_x: float
    head_y: float
    ex: float
    ey: float
    """The unit vector from its head to its tail."""
    length: float
    free_length: float
    capacity: float
    head_hold: float
    head_rate: float
    tail_hold: float
    tail_rate: float
    interaction: float
    adhesion: float
    diameter: float
    spacing: float
    row: int
    """Its row in `Built.holds`; -1 if its force does not depend on the soil."""
    pile: bool
    tangent: bool
    passive: bool
    prestressed: bool
    force: float
    limit: int
    x: float
    y: float
    """Where the surface cuts it."""
    H: float
    V: float
    """The force's parts towards +x and downwards."""
    at: int
    share: float
    """It acts on the slices `at` and `at + 1`, with this share on the second."""


@record
class Base:
    """What is kept of the bases of a panel's slices from one solution of a surface to the next."""

    front: float
    """The x at which the panel ends."""
    W: Lanes
    H: Lanes
    M: Lanes
    u: Lanes
    c: Lanes
    """As they are without any member's force."""
    scale: Lanes
    exponent: Lanes
    shift: Lanes
    mb: Lanes
    """A curved envelope: a, b and the offset; or σci, a, s and mb."""
    place: Lanes
    """On that envelope: σ′ + offset, or mb σ₃/σci + s."""
    s_u: Lanes
    c_drained: Lanes
    tan_phi_drained: Lanes


class Built(NamedTuple):
    """The tables of a slope that slides one way, for every sample of a batch."""

    traits: Records
    """By layer."""
    lines: Floats
    """Water tables, indexed by line, column and side."""
    pores: Floats
    """The nodes of the pore field, by `Rules.pore_row`."""
    rules: Records
    """By sample, as are the four below."""
    laws: Records
    tractions: Records
    members: Records
    holds: Floats
    """What the soil holds from a member's head to each of its `STEPS`, kN/m."""
    bases: Records
    sample: int
    """The one in hand."""


@small_part
def in_hand(built: Any, sample: int, bases: Records) -> Any:
    """Return a `Built` with one sample in hand and room for its `bases`; or None for None."""
    if built is None:
        return built
    return Built(
        built.traits,
        built.lines,
        built.pores,
        built.rules,
        built.laws,
        built.tractions,
        built.members,
        built.holds,
        bases,
        sample,
    )


def some_of(built: Built, samples: Ints) -> Built:
    """Return the tables of some samples."""
    sampled = ("rules", "laws", "tractions", "members", "holds")
    return built._replace(**{name: getattr(built, name)[samples] for name in sampled})
