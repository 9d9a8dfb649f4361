"""Units of acceleration, however they are spelt."""

import re
import unicodedata

from mechanics.quantities import GRAVITY

IN_G = {
    "g": 1.0,
    "m/s2": 1 / GRAVITY,
    "cm/s2": 0.01 / GRAVITY,
    "gal": 0.01 / GRAVITY,
    "mm/s2": 0.001 / GRAVITY,
    "ft/s2": 0.3048 / GRAVITY,
    "in/s2": 0.0254 / GRAVITY,
}

_SECOND = r"s(?:ec(?:ond)?s?)?"
_LENGTH = r"(?<![a-z])(mm|cm|m|ft|in)"
_SQUARED = rf" ?[/_] ?{_SECOND} ?(?:(?:\^|\*\*)?2|[/*] ?{_SECOND}|s)|[ .·]?s\^?[-−]2"
_PER_SECOND_SQUARED = re.compile(rf"{_LENGTH}(?:{_SQUARED})(?![a-z\d])")
_PER_SECOND = re.compile(rf"{_LENGTH} ?/ ?{_SECOND}(?![a-z])")
_NAMED = re.compile(r"(?:^|[(\[_]|\b(?:in|of|units?|acc[a-z.]*)\b)[ :=,]*(gal|g)(?:'?s)?(?![\w/*])")
_MULTIPLE = re.compile(
    r"(?:[x×*] ?10|\b10 ?[\^*-]|\b1e-?\d|[(\[] ?(?:0?\.0*1|10+) ?[a-z])|/ ?10+\b"
)
_OTHER = re.compile(
    r"\bcounts?\b|\bvolts?\b|% ?g\b|\b(?:m|milli-?|micro-?|[uμ])g(?:al)?\b"
    rf"|(?<![a-z])[kdnuμ]m(?:{_SQUARED})"
)


def unit_named(text: str) -> str | None:
    """Return the first unit of acceleration in some words, as a key of `IN_G`."""
    words = _folded(text)
    found = [(match.start(), f"{match[1]}/s2") for match in _PER_SECOND_SQUARED.finditer(words)]
    found += [(match.start(), match[1]) for match in _NAMED.finditer(words)]
    return min(found)[1] if found else None


def names_unknown_unit(text: str) -> bool:
    """Return whether some words give a unit that is none of `IN_G`, or a multiple of one."""
    words = _folded(text)
    return bool(_OTHER.search(words) or (unit_named(text) and _MULTIPLE.search(words)))


def other_quantity(text: str) -> str | None:
    """Return what some words describe, if it is plainly not acceleration in time."""
    words = _folded(text)
    if re.search(r"spectr(um|a)\b|\bp?sa\b|スペクトル", words):
        return "a spectrum"
    if re.search(r"(?<![a-z])acc|加速度", words) and not _is_speed(words):
        return None
    if re.search(r"(?<![a-z])(vel(oc[a-z]*)?|kine)(?![a-z])|(?<!加)速度", words) or _is_speed(
        words
    ):
        return "velocities"
    if re.search(
        r"(?<![a-z])disp(l[a-z]*)?(?![a-z])|変位|([(\[]|units of )[cm]?m\b(?! ?[/s])", words
    ):
        return "displacements"
    return None


def _is_speed(words: str) -> bool:
    return bool(_PER_SECOND.search(words)) and unit_named(words) is None


def _folded(text: str) -> str:
    return " ".join(
        unicodedata.normalize("NFKC", text[:500]).lower().replace("ガル", "gal").split()
    )
