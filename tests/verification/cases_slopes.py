"""Slopes by limit equilibrium"""

import json

from studies import run
from tests.verification.checks import PUBLISHED, Check, slow

_FOLDER = PUBLISHED / "slopes"


def _checks(*names, sampled=False, folder=_FOLDER):
    cases = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    for name in names or cases:
        for expected in cases[name]["expect"]:
            settings = expected["set"]
            if settings.get("model.method") != "strength-reduction" and sampled == (
                "limit" in expected
            ):
                yield _check(folder / f"{name}.toml", expected)


def _check(study, expected):
    name = study.stem
    result = run(study, set=expected["set"], jobs=1)
    if "limit" in expected:
        what = expected["field"]
        ours = result["limits"][what].sel(limit=expected["limit"])
    else:
        what = "F"
        ours = result["statistics"]["value"].sel(output=expected["output"])
    settings = [
        str(value) if key == "model.method" else f"{key.rpartition('.')[2]} {value}"
        for key, value in expected["set"].items()
        if key != "analysis.kind"
    ]
    return Check(
        ", ".join([name, *settings, f"{what} ({expected['by']})"]),
        expected["value"],
        float(ours),
        absolute=expected["tolerance"],
        lower_is_valid=expected.get("search", False),
    )


def given_surfaces():
    """Given surfaces. Fredlund and Krahn (1977), ACADS 3(b) (Giam and Donald, 1989), Sharma (1996),
    Baker (2001), Chowdhury and Xu (1995); at second hand, from the XSLOPE verification corpus."""
    yield from _checks(
        "fredlund-krahn-circle",
        "fredlund-krahn-water-table",
        "acads-3b-weak-seam",
        "sharma-surcharge",
        "baker-plane",
        "chowdhury-xu-shallow",
    )


def searches():
    """Searches. ACADS 1 (Giam and Donald, 1989), Low (1989), Duncan and Wright (2005), Li and Lumb
    (1987), Griffiths and Lane (1999); at second hand, from the XSLOPE verification corpus."""
    yield from _checks(
        "acads-1a-homogeneous",
        "acads-1c-layered",
        "acads-1d-seismic",
        "low-undrained-layers",
        "duncan-wright-submerged",
        "li-lumb-reliability",
        "griffiths-lane-1",
        "griffiths-lane-4",
        "griffiths-lane-5",
    )


def weak_seam():
    """A weak seam.

    ACADS 3, at second hand as above: Janbu's method on the given surface, and a free surface,
    for which 1.24 to 1.27 is reported; the search finds a lower one.
    """
    study = _FOLDER / "acads-3b-weak-seam.toml"
    for label, settings, value, tolerance in (
        ("janbu (SLOPE/W)", {"model.method": "janbu"}, 1.197, 0.013),
        ("janbu-corrected (Slide2)", {"model.method": "janbu-corrected"}, 1.294, 0.013),
        ("spencer, non-circular search", {"model.search": "non-circular"}, 1.255, 0.015),
    ):
        ours = run(study, set=settings, jobs=1)["outputs"]["safety_factor"].item()
        search = "model.search" in settings
        yield Check(f"acads-3, {label}", value, ours, absolute=tolerance, lower_is_valid=search)


@slow
def probabilities():
    """Monte Carlo with 20,000 samples. Chowdhury and Xu (1995) on their circle, and Li and Lumb
    (1987) with a search in every sample; at second hand as above."""
    yield from _checks("chowdhury-xu-shallow", "li-lumb-reliability", sampled=True)


def more_slopes():
    """Thirty-nine more slopes. From the Slide2 and SLOPE/W verification manuals, at second hand as
    above. Each study's own source is in `published/more-slopes/expected.json`."""
    yield from _checks(folder=PUBLISHED / "more-slopes")


CASES = [given_surfaces, searches, weak_seam, more_slopes, probabilities]
