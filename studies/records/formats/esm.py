"""ESM and ITACA ASCII (DYNA): lines of KEY: value, then the values."""

import re

from studies.records.source import Reading, Source, stated_peak
from studies.records.units import names_unknown_unit, other_quantity, unit_named

_ENTRY = re.compile(r"\s*([A-Za-z][\w/^ ().-]{0,80}):(.*)")
_OWN_KEYS = ("EVENT_NAME:", "EVENT_ID:", "SAMPLING_INTERVAL_S:", "NDATA:", "HEADER_FORMAT:")


def recognises(head: list[str]) -> bool:
    return sum(line.upper().startswith(_OWN_KEYS) for line in head) >= 2


def read(source: Source) -> Reading:
    source.require_one_channel()
    entries = [(at, _ENTRY.match(line)) for at, line in enumerate(source.lines[:200])]
    header = {entry[1].strip().upper(): entry[2].strip() for _, entry in entries if entry}
    start = max((at for at, entry in entries if entry), default=0) + 1
    units = header.get("UNITS", "")
    if found := other_quantity(header.get("DATA_TYPE", "")) or other_quantity(f"({units})"):
        raise source.not_acceleration(found)
    unit = unit_named(units)
    if units and (not unit or names_unknown_unit(units)):
        raise source.unknown_unit(units)
    step = source.number(header.get("SAMPLING_INTERVAL_S", ""), "SAMPLING_INTERVAL_S")
    points = source.number(header.get("NDATA", ""), "NDATA")
    raw = header.get("PROCESSING", "").lower().startswith("none")
    return Reading(
        "ESM",
        source.values(start, None, points),
        unit,
        step,
        ", ".join(filter(None, map(header.get, ("EVENT_NAME", "STATION_CODE", "STREAM")))),
        stated_peak(header.get("PGA_CM/S^2", "")) if unit == "cm/s2" else None,
        header.get("STREAM", "").upper().endswith("Z"),
        ("is unprocessed: its baseline has not been corrected",) if raw else (),
    )
