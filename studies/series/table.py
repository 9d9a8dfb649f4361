"""`[model.waves.record]`, and the keys of a life that it stands for."""

import functools
import math
from dataclasses import fields
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from mechanics.quantities import GRAVITY
from reliability.arrays import Floats
from studies.errors import StudyError
from studies.files import UserFile
from studies.schema.table import Count, Number, Switch, Table, default, folder_of
from studies.series.reading import Choices, read_series
from studies.series.storms import Peaks, record_peaks
from studies.series.times import DateOrder
from studies.tabular.choices import Missing, Unit, listed

_LEAST_PEAKS = 5


def _files(value: Any, info: ValidationInfo) -> tuple[UserFile, ...]:
    folder, names = folder_of(info), list[str]()
    for name in listed(value) or [value]:
        if not isinstance(name, str):
            raise ValueError(f"must be a file name in quotes, or a list of them; found {value!r}")
        if not (found := folder.matches(name) if "*" in name else [name]):
            raise ValueError(f"{name}: matches no file")
        names += found
    return tuple(map(folder.file, dict.fromkeys(names)))


def _column(value: Any) -> str | int:
    if isinstance(value, str) or (type(value) is int and value >= 1):
        return value
    raise ValueError(f"must be a column's name in quotes, or its position from 1; found {value!r}")


Column = Annotated[str | int, PlainValidator(_column, json_schema_input_type=str | int)]


class SeaRecord(Table):
    """A time series of sea states, which gives the life its storms' heights, rate, lengths and
    periods. A key for the length or the period overrules it."""

    file: Annotated[
        tuple[UserFile, ...], PlainValidator(_files, json_schema_input_type=str | list[str])
    ]
    """The record's file, or a list of files: text, CSV, XLSX or NetCDF, perhaps gzipped. In a name,
    `*` stands for any letters."""
    threshold: Annotated[Number, Field(gt=0)] | None = None
    """The significant height, in m, above which every independent storm is taken. If absent, each
    year's highest storm is taken."""
    separation: Annotated[Number, Field(gt=0, le=1000)] = 48.0
    """Hours below the threshold after which a new storm begins."""
    year_starts: Annotated[Count, Field(ge=1, le=12)] = 1
    """The month in which a year begins, for annual maxima. Choose a calm one."""
    return_periods: Annotated[
        tuple[Annotated[Number, Field(gt=0, le=1e6)], ...],
        BeforeValidator(listed),
        Field(min_length=1, max_length=20),
    ] = default([10, 50, 100])
    """The return periods, in years, for which the report gives the height."""
    height: Column | None = None
    """The column of significant heights, by name or position. A usual name is found without it."""
    period: Column | None = None
    """The column of periods, by name or position. A usual name is found without it."""
    period_kind: Literal["significant", "peak", "spectral", "zero-crossing"] | None = None
    """Which kind of period the record holds, if the column's name does not say."""
    time: Annotated[tuple[Column, ...], BeforeValidator(listed)] = default([])
    """The column of times, or those of their parts from the year down. Usual ones are found."""
    date_order: DateOrder | None = None
    """The order of the year, the month and the day, if the dates themselves do not show it."""
    missing: Missing = default([])
    """Further numbers or words that mark a gap. MM, NaN, 99 and negative numbers always do."""
    unit: Unit | None = None
    """The unit of the heights, in place of the one that the header names."""
    sort: Switch = False
    """Whether rows that are out of order are sorted, keeping the higher of two readings at one
    time. Otherwise they are refused."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.threshold is not None and "year_starts" in self.model_fields_set:
            raise ValueError("year_starts is for annual maxima; leave it out, or the threshold")
        if self.threshold is None and "separation" in self.model_fields_set:
            raise ValueError("separation is for peaks over a threshold; give one, or leave it out")
        try:
            count = len(self.peaks().at)
        except StudyError as error:
            raise ValueError("; ".join(error.problems)) from None
        if self.threshold is not None and count < _LEAST_PEAKS:
            raise ValueError(
                f"a fit needs at least {_LEAST_PEAKS} storms, and only {count} pass the threshold "
                f"of {self.threshold:g} m; lower it"
            )
        return self

    @property
    def name(self) -> str:
        """Of its files."""
        return self.file[0].name + f" and {len(self.file) - 1} more" * (len(self.file) > 1)

    def peaks(self) -> Peaks:
        """Return its storms, which are found once."""
        choices = Choices(**{each.name: getattr(self, each.name) for each in fields(Choices)})
        return _peaks(self.file, choices, self.threshold, self.separation, self.year_starts)

    def peaks_file(self) -> UserFile:
        """Return the peaks' heights as a file, whose name a fit's messages then give."""
        lines = "\n".join(f"{height:.6f}" for height in self.peaks().heights)
        return UserFile(f"the storms in {self.name}", f"{lines}\n".encode())

    def height_keys(self, given: dict[str, Any]) -> dict[str, Any]:
        """Return the distribution of the peaks, with the keys that the study has `given` for it."""
        if own := [key for key in given if key not in ("dist", "fit", "high")]:
            raise ValueError(
                f"the heights come from the record; leave out {', '.join(own)}, and give at most "
                'a family, as { dist = "weibull" }'
            )
        over = self.threshold is not None
        families = ("gpd", "exponential", "weibull") if over else ("gumbel", "gev", "weibull")
        if (family := given.get("dist", families[0])) not in families:
            raise ValueError(
                f"the distribution of {'peaks over a threshold' if over else 'annual maxima'} "
                f"must be one of {', '.join(families)}; found {family!r}"
            )
        data = {"dist": family, "data": self.peaks().heights.round(6).tolist()}
        return given | data | ({"location": self.threshold} if over else {})

    def hours_keys(self) -> dict[str, Any]:
        """Return the distribution of a storm's length."""
        return _lognormal(self.peaks().of_the_highest(self.peaks().hours))

    def period_keys(self) -> tuple[dict[str, Any], str] | None:
        """Return the distribution of `steepness` and the period in terms of it, if it is known."""
        known = self.peaks().of_the_highest(self.peaks().steepnesses)
        if len(known) < 3:
            return None
        return _lognormal(known), f"sqrt({2 * math.pi / GRAVITY:.5f} * height / storm_steepness)"


_series = functools.lru_cache(maxsize=4)(read_series)


@functools.lru_cache(maxsize=64)
def _peaks(
    files: tuple[UserFile, ...],
    choices: Choices,
    threshold: float | None,
    separation: float,
    month: int,
) -> Peaks:
    return record_peaks(_series(files, choices), threshold, separation, month)


def _lognormal(values: Floats) -> dict[str, Any]:
    mean, sd = (float(f"{each:.4g}") for each in (values.mean(), values.std(ddof=1)))
    return {"dist": "lognormal", "mean": mean, "sd": sd if sd > 1e-6 * mean else 0.0}
