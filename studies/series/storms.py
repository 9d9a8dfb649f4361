"""The storms of a record: each year's highest, or the independent peaks above a threshold."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mechanics.quantities import GRAVITY, Ints
from reliability.arrays import Floats
from studies.errors import StudyError
from studies.series.reading import Series
from studies.series.times import Times

_HOURS_A_YEAR = 365.2425 * 24
_LONGEST_STEP = 6.0
"""Hours. A longer break between readings is a gap, in which a storm may hide."""
_WHOLE = 0.8
"""The share of a year that its readings must cover for its maximum to count."""
_FEW_YEARS, _FEW_STORMS = 10, 10
_LOW_GAP_CODES = (9.9, 9.99, 9.999)
"""They may be true heights too, unless they are commoner than all those near them."""
_HIGHEST_WAVE = 1.8
"""Over the significant height."""


@dataclass(frozen=True)
class Peaks:
    """A record's storms."""

    series: Series
    at: Ints
    """The reading at each storm's peak."""
    rate: float | None
    """Storms a year; None for annual maxima."""
    years: float
    """What the readings cover, without their gaps."""
    hours: Floats
    """How long each storm would last at its peak, to give as many of its highest waves."""
    notes: tuple[str, ...]

    @property
    def heights(self) -> Floats:
        """Of the peaks, m."""
        return self.series.heights[self.at]

    @property
    def steepnesses(self) -> Floats:
        """H/L0 at the peaks; NaN without a period."""
        periods = [_period_near(self.series, at) for at in self.at]
        return self.heights / (GRAVITY * np.square(periods) / (2 * np.pi))

    def of_the_highest(self, values: Floats) -> Floats:
        """Return the known values of the highest third of the storms, or of ten, which matter."""
        known = values[np.argsort(-self.heights, kind="stable")]
        known = known[~np.isnan(known)]
        return known[: max(len(known) // 3, _FEW_STORMS)]


def record_peaks(series: Series, threshold: float | None, separation: float, month: int) -> Peaks:
    """Return the peaks over a `threshold`, or else the maxima of years that begin in a `month`."""
    spans = covered_hours(series.times)
    years = float(spans.sum() / _HOURS_A_YEAR)
    if threshold is not None and threshold >= series.heights.max():
        raise StudyError(
            f"threshold, {threshold:g} m, is above every value of the record, whose highest is "
            f"{series.heights.max():g} m"
        )
    _require_every_season(series, spans, years)
    if threshold is None:
        (at, notes), rate = _annual_maxima(series, spans, month), None
    else:
        at, notes = peaks_over(series, threshold, separation), []
        rate = yearly_rate(series.times, spans, at)
        if (above := spans[series.heights > threshold].sum() / spans.sum()) > 0.15:
            notes.append(
                f"the sea is above the threshold for {above:.0%} of the time, so storms run into "
                "each other and the fit is ruled by ordinary weather; raise it"
            )
    hours = np.array([_equivalent_hours(series, spans, each, separation) for each in at])
    notes += _doubts(series, at, years)
    return Peaks(series, at, rate, years, hours, (*series.notes, *notes))


def covered_hours(times: Times) -> Floats:
    """Return the time that each reading stands for: up to the next, or one step before a gap."""
    steps = np.diff(times).astype(float) / 3600
    usual = float(np.median(steps)) if len(steps) else 0.0
    if usual > 24:
        raise StudyError(
            f"the readings are {usual / 24:.3g} days apart, so they are no record of sea states; "
            "fit a list of peaks with data, under each_storm.height"
        )
    return np.append(np.where(steps <= max(_LONGEST_STEP, 1.5 * usual), steps, usual), usual)


def peaks_over(series: Series, threshold: float, separation: float) -> Ints:
    """Return the highest reading of each storm, which ends after `separation` hours below."""
    above = np.flatnonzero(series.heights > threshold)
    breaks = np.diff(series.times[above]).astype(float) > 3600 * separation
    storm = np.append(0, breaks.cumsum())[: len(above)]
    order = np.lexsort((-series.heights[above], storm))
    return above[order[np.diff(storm, prepend=-1) > 0]]


def yearly_rate(times: Times, spans: Floats, peaks: Ints) -> float:
    """Return the storms in a year, month by month, so that gaps in one season do not bias it."""
    months = _months(times)
    return float((1 / _years_of_each_month(months, spans)[months[peaks]]).sum())


def _months(times: Times) -> Ints:
    return times.astype("datetime64[M]").astype(np.int64) % 12


def _years_of_each_month(months: Ints, spans: Floats) -> Floats:
    days = np.array([31, 28.2425, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    return np.bincount(months, spans, 12) / (24 * days)


def _require_every_season(series: Series, spans: Floats, years: float) -> None:
    seen = _years_of_each_month(_months(series.times), spans)
    if lacking := [calendar.month_abbr[1 + int(month)] for month in np.flatnonzero(seen < 0.25)]:
        first, last = series.times[[0, -1]].astype("datetime64[D]")
        raise StudyError(
            f"the record is too short for a climate: its {len(spans):,} heights, from {first} to "
            f"{last}, cover {years:.2g} years, and less than a week of {', '.join(lacking)}"
        )


def _annual_maxima(series: Series, spans: Floats, month: int) -> tuple[Ints, list[str]]:
    """Return the maxima of whole years, and of others where they are high all the same."""
    year = (series.times.astype("datetime64[M]").astype(np.int64) - (month - 1)) // 12 + 1970
    names, starts = np.unique(year, return_index=True)
    at: Ints = starts + np.array([part.argmax() for part in np.split(series.heights, starts[1:])])
    whole = np.add.reduceat(spans, starts) >= _WHOLE * _HOURS_A_YEAR
    if whole.sum() < 3:
        raise StudyError(
            f"annual maxima need at least 3 years with readings for {_WHOLE:.0%} of the time; "
            f"found {whole.sum()}. Give a threshold, to take every storm above it"
        )
    kept = whole | (series.heights[at] > np.median(series.heights[at[whole]]))
    if kept.all():
        return at, []
    return at[kept], [
        f"the maxima of {', '.join(map(str, names[~kept]))} are left out, since readings cover "
        f"less than {_WHOLE:.0%} of those years"
    ]


def _equivalent_hours(series: Series, spans: Floats, peak: int, separation: float) -> float:
    """Return Σ Δt P(a wave exceeds x) / P(one at the peak does), where x is the peak's Hmax."""
    near = _around(series, peak, max(separation / 2, 24.0))
    ratio = series.heights[peak] / np.clip(series.heights[near], 1e-3, series.heights[peak] + 1e-9)
    return float((spans[near] * np.exp(-2 * _HIGHEST_WAVE**2 * (ratio**2 - 1))).sum())


def _period_near(series: Series, peak: int) -> float:
    """Return the mean of the known periods within an hour of a peak."""
    periods = series.periods[_around(series, peak, 1.0)]
    return float(np.nan if np.isnan(periods).all() else np.nanmean(periods))


def _around(series: Series, peak: int, hours: float) -> slice:
    reach = np.array([-int(3600 * hours), int(3600 * hours) + 1])
    return slice(*np.searchsorted(series.times, series.times[peak] + reach))


def _doubts(series: Series, peaks: Ints, years: float) -> Iterator[str]:
    if years < _FEW_YEARS:
        yield (
            f"the readings cover only {years:.2g} years, which says little of the rarest storms; "
            "see the return levels' intervals"
        )
    if (calm := (series.heights == 0).mean()) > 0.02:
        yield f"{calm:.0%} of the heights are 0; if that marks a gap, set missing = [0]"
    for code in _LOW_GAP_CODES:
        coded, near = (np.abs(series.heights - code) < reach for reach in (1e-4, 0.5))
        if coded.sum() > max((near & ~coded).sum(), 2):
            yield (
                f"{coded.sum():,} of the heights are {code:g} m, and count as storms; if that "
                f"marks a gap, set missing = [{code:g}]"
            )
    if (step := np.median(np.diff(series.times).astype(float)) / 3600) > _LONGEST_STEP:
        yield f"the readings are {step:.3g} hours apart, and so miss the storms' peaks"
    for peak in peaks[np.argsort(-series.heights[peaks])[:_FEW_STORMS]]:
        near = np.sort(series.heights[_around(series, peak, 3.0)])
        if len(near) > 2 and series.heights[peak] == near[-1] > 1.5 * near[-2]:
            yield (
                f"the peak of {near[-1]:g} m at {series.times[peak].astype('datetime64[m]')} is "
                f"far above the {near[-2]:g} m beside it; if it is a faulty reading, remove it"
            )
