"""CESMD (CSMIP) V2: for each channel a header, then acceleration, velocity and displacement."""

import re
from typing import NamedTuple

from studies.records.source import NUMBER, Reading, Source, stated_peak
from studies.records.units import names_unknown_unit, unit_named

_FIRST = re.compile(r"(un)?corrected acce|response and fourier", re.IGNORECASE)
_SERIES = re.compile(
    rf"(\d+) points of (accel|veloc|displ)\w* data equally spaced at ({NUMBER}) ?sec(.*)", re.I
)
_CHANNEL = re.compile(r"\bchan(?:nel)? ?(\d{1,4}) ?: ?(\w+(?: deg)?)", re.IGNORECASE)
_PEAK = re.compile(r"peak acceleration ?=(.*)", re.IGNORECASE)


class _Channel(NamedTuple):
    number: int
    direction: str
    header: list[str]
    series: re.Match[str]
    """The line that announces its accelerations."""
    start: int
    stop: int

    def __str__(self) -> str:
        return f"{self.number} ({self.direction})"

    @property
    def vertical(self) -> bool:
        return self.direction.lower() in ("up", "down", "dwn", "ver", "vert", "vertical", "z")


def recognises(head: list[str]) -> bool:
    named = any(_CHANNEL.search(line) or "format v0" in line.lower() for line in head)
    return (named and any(map(_FIRST.match, head[:5]))) or any(map(_SERIES.match, head))


def read(source: Source) -> Reading:
    channels = _channels(source)
    if not channels:
        raise source.refusal(_why_not(source))
    channel = _chosen(source, channels)
    index, rest = channel.start - 1, channel.series[4]
    if names_unknown_unit(rest) or not (unit := unit_named(rest)):
        raise source.unknown_unit(rest, index)
    field = re.search(r"\(\d+[fe]([1-9]\d?)\.", rest, re.IGNORECASE)
    points = source.number(channel.series[1], "the number of points", index)
    peak = next(filter(None, map(_PEAK.search, channel.header)), None)
    others = ", ".join(map(str, channels))
    unchosen = f"has channels {others}; channel {channel.number} is used unless `channel` is set"
    return Reading(
        "CESMD V2",
        source.values(channel.start, channel.stop, points, int(field[1]) if field else 10),
        unit,
        source.number(channel.series[3], "the time step", index),
        ", ".join([*channel.header[2:3], *channel.header[6:7], f"channel {channel}"]),
        stated_peak(peak[1]) if peak and unit_named(peak[1]) == unit else None,
        channel.vertical,
        (unchosen,) if source.channel is None and len(channels) > 1 else (),
    )


def _channels(source: Source) -> list[_Channel]:
    texts = [
        (index, " ".join(line[:500].split()))
        for index, line in enumerate(source.lines)
        if re.search("[A-Za-z]{4}|/&", line)
    ]
    channels: list[_Channel] = []
    header: list[str] = []
    stops = [*(index for index, _ in texts[1:]), len(source.lines)]
    for (index, text), stop in zip(texts, stops, strict=False):
        series = _SERIES.match(text)
        if series and series[2].lower() == "accel":
            named = next(filter(None, map(_CHANNEL.search, header)), None)
            number, direction = (int(named[1]), named[2]) if named else (len(channels) + 1, "?")
            channels.append(_Channel(number, direction, header, series, index + 1, stop))
        if series or text.startswith("/&"):
            header = []
        else:
            header.append(text)
    return channels


def _chosen(source: Source, channels: list[_Channel]) -> _Channel:
    if source.channel is None:
        return next((each for each in channels if not each.vertical), channels[0])
    wanted = str(source.channel).lower().removesuffix("deg").strip()
    found = [
        each
        for each in channels
        if each.number == source.channel
        or (isinstance(source.channel, str) and each.direction.lower().split()[0] == wanted)
    ]
    if len(found) != 1:
        raise source.refusal(
            f"has {'more than one' if found else 'no'} channel {source.channel!r}; its channels "
            f"are {', '.join(map(str, channels[:50]))}"
        )
    return found[0]


def _why_not(source: Source) -> str:
    first = next(line for line in source.lines if line.strip()).strip().lower()
    if "format v0" in first:
        return "is in the COSMOS format, which is not read; use the CESMD V2 file, or two columns"
    if first.startswith("uncorrected"):
        return "is an uncorrected (V1) accelerogram; use the corrected V2 file"
    if first.startswith("response"):
        return "holds spectra (V3), not accelerations; use the V2 file"
    return "has no line 'points of accel data': it is cut short, or holds velocities alone"
