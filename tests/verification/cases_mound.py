"""A breakwater's mound by finite elements."""

from scipy.optimize import brentq

from tests.studies.models.runs import details_of, outputs_of
from tests.verification.checks import Check, slow

FLUME = "flume-finite-element"


def _bishop(height):
    return outputs_of(FLUME, {"method": "slip-circle", "waves.height": height})


def collapse_beside_bishop():
    """The flume example: the force at which the mound collapses, beside that at which F = F*.

    Two methods on one section. A tenth is allowed, since Bishop's has only circles and a strip.
    """
    yielding = _bishop(brentq(lambda height: _bishop(height)["bearing_factor"] - 0.8, 1.2, 2.0))
    carried = details_of(FLUME, {"waves.height": 2.0, "waves.count": 1})["carried"].item()
    force = carried * _bishop(2.0)["horizontal_force"]
    yield Check("wave force at failure (kN/m)", yielding["horizontal_force"], force, 0.1)


@slow
def flume_settlement():
    """Watabe et al.: 17 mm by finite elements and 8 mm measured, over waves 2 to 9. A trend only.

    Their section is not available; ours has the same Bishop factor. Our settlement has the size
    of theirs but comes nearly all from the first wave, which they leave out: soil that is elastic
    within a fixed yield surface shakes down. So close to collapse, it also grows with refinement.
    """
    ours = outputs_of(FLUME, {"waves.count": 9})
    later = ours["settlement"] - ours["first_wave_settlement"]
    yield Check("waves 2 to 9 (mm)", 17.0, 1e3 * later)
    yield Check("waves 1 to 9 (mm)", 17.0, 1e3 * ours["settlement"])
    for elements in (1000, 3000):
        finer = outputs_of(FLUME, {"waves.count": 1, "mesh.elements": elements})["settlement"]
        name = f"first wave (mm): our default mesh, and mesh.elements = {elements}"
        yield Check(name, 1e3 * ours["first_wave_settlement"], 1e3 * finer)


CASES = [collapse_beside_bishop, flume_settlement]
