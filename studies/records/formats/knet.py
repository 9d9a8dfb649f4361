"""K-NET and KiK-net ASCII: seventeen labelled lines, then counts."""

import re

from studies.records.source import NUMBER, Reading, Source, stated_peak
from studies.records.units import other_quantity, unit_named

_LABELS = (
    "origin time",
    "station code",
    "sampling freq(hz)",
    "duration time(s)",
    "dir.",
    "scale factor",
    "max. acc. (gal)",
    "memo.",
)
_SCALE = re.compile(rf"({NUMBER}) ?(\([^)]*\)) ?/ ?({NUMBER})")
_KIK_NET = {"1": "N-S", "2": "E-W", "3": "U-D", "4": "N-S", "5": "E-W", "6": "U-D"}


def recognises(head: list[str]) -> bool:
    return sum(line.lower().startswith(_LABELS) for line in head) >= 3


def read(source: Source) -> Reading:
    source.require_one_channel()
    header, start = _header(source)
    scale = _SCALE.fullmatch(header["scale factor"])
    if not scale:
        found = header["scale factor"][:40]
        raise source.refusal(f"Scale Factor must be like 7845(gal)/8223790; found '{found}'")
    if quantity := other_quantity(scale[2]):
        raise source.not_acceleration(quantity)
    if not (unit := unit_named(scale[2])):
        raise source.unknown_unit(scale[0])
    factor = source.number(scale[1], "Scale Factor") / source.number(scale[3], "Scale Factor")
    rate = source.number(header["sampling freq(hz)"].lower().removesuffix("hz"), "Sampling Freq")
    points = rate * source.number(header["duration time(s)"], "Duration Time")
    counts = source.values(start, None, max(points, 1))
    direction = _KIK_NET.get(header["dir."], header["dir."])
    borehole = header["dir."] in ("1", "2", "3")
    return Reading(
        "KiK-net" if header["dir."] in _KIK_NET else "K-NET",
        (counts - counts.mean()) * factor,
        unit,
        1 / rate,
        f"{header['origin time']}, {header['station code']}, {direction}",
        stated_peak(header["max. acc. (gal)"]),
        direction.upper() in ("U-D", "UD"),
        ("is from the borehole sensor, not from the surface",) if borehole else (),
    )


def _header(source: Source) -> tuple[dict[str, str], int]:
    """Return the values by label, and the index of the line after them."""
    header, start = {}, 0
    for index, line in enumerate(source.lines[:100]):
        text = " ".join(line[:500].split())
        for label in _LABELS:
            if text.lower().startswith(label):
                header[label] = text[len(label) :].strip()
        if "memo." in header:
            start = index + 1
            break
    if missing := [label for label in _LABELS if label not in header]:
        raise source.refusal(f"is a K-NET file without its line '{missing[0].title()}'")
    return header, start
