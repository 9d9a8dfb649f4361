"""A breakwater's mound by finite elements."""

from scipy.optimize import brentq

from tests.studies.models.runs import details_of, outputs_of
from tests.verification.checks import Check, slow

FLUME = "flume-finite-element"


def _bishop(height):
    return outputs_of(FLUME, {"method": "slip-circle", "waves.height": height})


def collapse_beside_bishop():
    """The mound's collapse beside Bishop's method.

    The flume example: the force at which the mound collapses, beside that at which F = F*.

    Two methods on one section. A tenth is allowed, since Bishop's has only circles and a strip.
    """
    yielding = _bishop(brentq(lambda height: _bishop(height)["bearing_factor"] - 0.8, 1.2, 2.0))
    carried = details_of(FLUME, {"waves.height": 2.0, "waves.count": 1})["carried"].item()
    force = carried * _bishop(2.0)["horizontal_force"]
    yield Check("wave force at failure (kN/m)", yielding["horizontal_force"], force, 0.1)


@slow
def flume_settlement():
    """Settlement in Watabe et al.'s flume.

    Watabe et al.: 17 mm by finite elements and 8 mm measured, over waves 2 to 9. A trend only.

    Their section is not available; ours has the same Bishop factor under waves of 1.7 m. Ours
    settles nearly all in the first wave, which they leave out. The crack law is a small cause:
    plain Mohr-Coulomb with a cut-off adds some millimetres, which vanish as `steps` grows. The
    larger one is their slit, cut from the heel to half the mound's depth, which has no cohesion. In
    a trial with such a slit, waves 2 to 9 gave 4 to 17 mm, by its friction, which is not stated.
    """
    tested = {"waves.height": 1.7, "waves.count": 9}
    for cracks in ("permanent", "closing"):
        ours = outputs_of(FLUME, tested | {"cracks": cracks})
        later = ours["settlement"] - ours["first_wave_settlement"]
        yield Check(f"waves 2 to 9, {cracks} cracks (mm)", 17.0, 1e3 * later)
    for elements in (1000, 3000):
        changes = tested | {"waves.count": 1, "mesh.elements": elements}
        finer = outputs_of(FLUME, changes)["settlement"]
        name = f"first wave (mm): our default mesh, and mesh.elements = {elements}"
        yield Check(name, 1e3 * ours["first_wave_settlement"], 1e3 * finer)


CASES = [collapse_beside_bishop, flume_settlement]
