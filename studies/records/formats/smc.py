"""USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then the values in cm/s²."""

import re

from studies.records.source import Reading, Source

_FIRST = re.compile(
    r"(\d) ((?:un)?corrected accelerogram|velocity|displacement|response spectra|fourier|unknown)",
    re.IGNORECASE,
)
_INTEGERS = re.compile(r"(?:\s+-?\d{1,10}){8}\s*")
_OTHERS = {"3": "velocities", "4": "displacements", "5": "spectra", "6": "spectra"}
_TILT, _POINTS = 12, 16
_RATE, _HIGHEST, _LOWEST = 1, 29, 31
_UNDEFINED = 1e38


def recognises(head: list[str]) -> bool:
    return any(map(_FIRST.match, head[:5]))


def read(source: Source) -> Reading:
    source.require_one_channel()
    texts = [" ".join(line[:500].split()) for line in source.lines[:100] if line.strip()]
    kind = next(filter(None, map(_FIRST.match, texts)))
    if kind[1] in _OTHERS:
        raise source.not_acceleration(_OTHERS[kind[1]])
    if kind[1] != "2":
        raise source.refusal(f"is marked '{kind[0]}'; use the corrected accelerogram")
    header = _numeric_header(source)
    integers = source.values(header[0], header[6], 48)
    reals = source.values(header[6], header[15] + 1, 50)
    if not 0 < reals[_RATE] < _UNDEFINED:
        raise source.refusal("gives no sampling rate, so its steps are uneven", header[6])
    start = header[15] + 1
    while start < len(source.lines) and source.lines[start].strip()[:1] in ("|", ""):
        start += 1
    points = source.number(f"{integers[_POINTS]:.0f}", "the number of points", header[2])
    peak = float(max(abs(reals[_HIGHEST]), abs(reals[_LOWEST])))
    return Reading(
        "USGS SMC",
        source.values(start, None, points, width=10),
        "cm/s2",
        1 / float(reals[_RATE]),
        ", ".join(texts[3:6:2]),
        peak if peak < _UNDEFINED else None,
        integers[_TILT] in (0, 180),
    )


def _numeric_header(source: Source) -> list[int]:
    """Return the indices of its sixteen lines."""
    lines = [(index, line) for index, line in enumerate(source.lines[:200]) if line.strip()]
    first = next((at for at, each in enumerate(lines) if _INTEGERS.fullmatch(f" {each[1]}")), None)
    if first is None or len(lines) < first + 16:
        raise source.refusal("is an SMC file whose header of numbers is missing or cut short")
    return [index for index, _ in lines[first : first + 16]]
