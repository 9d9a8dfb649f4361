"""Fill behind a curved wall, by finite elements."""

import math

from tests.studies.models.runs import outputs_of
from tests.verification.checks import Check

TONNE = 9.80665
WAVES, PATTERNS = "curved-wall-finite-element", "curved-wall-patterns"
BODY = ("ground", "water", "wave")
_PUBLISHED = {
    "k0": {"initial": (156.9, 263.3), "crest": (103.5, 435.0), "trough": (180.9, 176.9)},
    "lifts": {"initial": (275.1, 163.4), "crest": (225.6, 321.0), "trough": (282.8, 98.6)},
}
_TOP = {("k0", "crest"): -10.0, ("k0", "trough"): 4.7, ("lifts", "trough"): 5.6}


def smooth_wall(top, **changes):
    """Return the outputs for a smooth vertical wall, 10 m high, translated in plastic dry fill."""
    wall = {"wall": {"face": [[0, 0], [0, 10]]}, "backfill.wall_friction_angle": 0.0}
    wall |= {"ground": {"base": "smooth"}, "soils.rubble.hardening_ratio": 0.0}
    wall["movement"] = {"pattern": "translation", "top": top}
    return outputs_of(WAVES, wall | changes, BODY)


def rankine():
    """Active and passive thrust of the fill.

    Rankine's thrusts on a smooth wall that is translated in perfectly plastic fill, φ 40°.
    """
    for name, top, angle in (("active", 0.3, 25), ("passive", -2.0, 65)):
        exact = 17.652 * 10**2 / 2 * math.tan(math.radians(angle)) ** 2
        yield Check(f"{name} (kN/m)", exact, smooth_wall(top)["horizontal_thrust"], 0.02)


def waves():
    """Kasugai and Takahashi's wall under waves.

    Kasugai and Takahashi (1986), table 11 and section 4.5. Only K0 at rest must agree.

    The face, the soil and the wave are the paper's. Its wall's front and weight, its mound and its
    wave's depths are not available; ours were chosen once and not adjusted. The other differences
    are put down to those, and to our contact, which can slide and open.
    """
    for initial, stages in _PUBLISHED.items():
        ours = outputs_of(WAVES, {"initial_stress": initial})
        for stage, published in stages.items():
            tolerance = 0.01 * ((initial, stage) == ("k0", "initial"))
            for way, force in zip(("vertical", "horizontal"), published, strict=True):
                thrust = ours[f"{stage}_{way}_thrust"] / TONNE
                yield Check(f"{initial}, {stage}: {way} (tf/m)", force, thrust, tolerance)
            if (initial, stage) in _TOP:
                moved = 100 * ours[f"{stage}_displacement"]
                yield Check(f"{initial}, {stage}: top, seawards (cm)", _TOP[initial, stage], moved)


def patterns():
    """Four patterns of the wall's movement.

    The same paper: of its four patterns, D comes nearest to its Rankine and Coulomb method.

    Each is set beside that method's printed forces. The paper does not give the settlement in C
    and D; ours is a quarter of the top's movement.
    """
    for pattern in "ABCD":
        ours = outputs_of(PATTERNS, {"movement.pattern": pattern})
        for way, force in (("vertical", 157.1), ("horizontal", 110.7)):
            yield Check(f"{pattern}: {way} (tf/m)", force, ours[f"{way}_thrust"] / TONNE)


CASES = [rankine, waves, patterns]
