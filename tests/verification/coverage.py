"""What each line of the summary says in words. Its figures come from the rows."""

from typing import NamedTuple


class Model(NamedTuple):
    name: str
    subjects: tuple[str, ...]
    """The `cases_SUBJECT.py` that belong to it."""
    sources: str
    unchecked: str
    """The main results that no row holds to a value from outside the project."""


MODELS = (
    Model(
        "Breakwater",
        ("breakwater",),
        "worked examples and three programs for the waves; a separate script for movement",
        "the force in time, the sliding distance and the settlement",
    ),
    Model(
        "Slope",
        ("slopes", "real_slopes"),
        "ACADS, papers, and the Slide2 and SLOPE/W manuals",
        "displacement in an earthquake; pf with a random field",
    ),
    Model(
        "Seepage",
        ("seepage",),
        "closed forms; published dams",
        "the exit gradient, except beside a sheet pile",
    ),
    Model(
        "Walls and quays",
        ("wall_design", "walls"),
        "four textbook walls, two papers, separate scripts",
        "movement in an earthquake; a quay's bearing and overall stability",
    ),
    Model(
        "Sliding block",
        ("records",),
        "closed forms, SLAMMER, pySLAMMER, public records",
        "generated motions",
    ),
    Model(
        "Finite elements",
        ("finite_elements",),
        "closed forms; Griffiths and Lane's slopes",
        "movement in a real, staged construction",
    ),
    Model(
        "Mound, fill and caisson by finite elements",
        ("mound", "wall_fill", "caisson"),
        "Bishop's method, Rankine's thrust, scikit-fem",
        "settlement, pressure under waves, and no-tension ground: trends only",
    ),
    Model(
        "Revetment",
        ("revetment",),
        "Westergaard, Zangar, a shear layer, Newmark's block",
        "the whole wall's response: the paper's section is lost",
    ),
    Model(
        "Probability",
        ("sampling", "failure", "knowledge", "sensitivity"),
        "closed forms, quadrature, otbenchmark; most comparisons show OpenTURNS's error",
        "Morris's screening",
    ),
    Model(
        "Design and code checks",
        ("decisions",),
        "closed forms, sums by hand, Watabe et al.",
        "a calibrated factor, against a published one",
    ),
)
