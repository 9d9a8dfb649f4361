"""`[model.waves]` for a life of storms, from distributions or from a record."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
import xarray as xr
from pydantic import Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from mechanics.breakwater import RegularWaves, Storms
from reliability.arrays import Floats
from reliability.inputs.streams import inner_uniforms
from studies.expression.parser import parse
from studies.inputs.quantities import Inputs
from studies.models.breakwater.return_level import distributions, drawn_for, rare_storm
from studies.models.breakwater.tables import SiteTable
from studies.models.breakwater.waves import Design, RandomWaves, Regular, Storm
from studies.schema.distribution import Distribution
from studies.schema.frame import Name
from studies.schema.model import Batch
from studies.schema.quantity import (
    Physical,
    Quantity,
    quantities_in,
)
from studies.schema.table import Count, Table, default
from studies.series.details import record_details
from studies.series.table import SeaRecord

_EACH, _RATE = "model.waves.each_storm", "model.waves.storms_per_year"
_HEIGHT, _PEAK = f"{_EACH}.height", f"{_EACH}.variables.peak"
_STORM_KEYS = ("height", "tide", "period", "angle", "hours")
_MOST_STORMS = 100_000


class EachStorm(Table):
    """Distributions here are drawn afresh for each storm. An expression may read the storm's other
    keys and variables, the study's variables, and `year`, from 0 at the start of the life."""

    height: Annotated[Floats, Physical("m", at_least=0, inside=True)]
    """The storm's significant height, in deep water unless `height_at` says otherwise."""
    tide: Annotated[Floats, Physical("m", inside=True)] | None = None
    """The storm's own rise of the water. It is added to `model.waves.tide`, which is drawn once for
    a life."""
    period: Annotated[Floats, Physical("s", above=0, inside=True)] | None = None
    """The storm's significant period, in place of the life's `period` or `steepness`."""
    angle: Annotated[Floats, Physical("°", at_least=-90, at_most=90, inside=True)] | None = None
    """The storm's own angle to the wall's normal. It is added to `model.waves.angle`."""
    hours: Annotated[Floats, Physical("h", above=0, at_most=1000, inside=True)] | None = None
    """How long the storm lasts, in place of `model.waves.storm_hours`."""
    variables: dict[Name, Annotated[Floats, Physical(inside=True)]] = default({})
    """Named numbers, distributions or expressions for the expressions here."""

    @model_validator(mode="after")
    def _own_names(self) -> Self:
        if taken := self.variables.keys() & {*_STORM_KEYS, "year"}:
            raise ValueError(
                f"variables.{min(taken)}: is the name of a storm's key; choose another"
            )
        return self


class Life(RandomWaves):
    """The storms of a service life."""

    kind: Literal["life"]
    years: Annotated[Count, Field(ge=1, le=10_000)] = 50
    """Length of the service life, in years."""
    record: SeaRecord | None = None
    storms_per_year: Annotated[Floats, Physical("1/year", above=0, at_most=366)] | None = None
    """The mean rate of storms that come at random, as a fit to peaks over a threshold needs. If
    absent there is exactly one a year, as a fit to annual maxima needs."""
    each_storm: EachStorm = default({})
    return_period: Annotated[Floats, Physical("years", above=0, at_most=1e6)] | None = None
    """Replaces the life by one design wave: Hmax of the storm whose height is exceeded once in so
    many years on average, in the life's last year. The storm's other distributions take their
    means."""
    damage: Literal["adds-up", "feeds-back", "repaired"] = "adds-up"
    """`adds-up` sums the storms' movements, each on the intact section. With `feeds-back`, a slide
    also narrows the harbour berm and a settlement lowers the caisson for later storms. With
    `repaired`, all is made good after each storm, and the movement is that of the worst one."""

    _given: dict[str, Quantity] = PrivateAttr({})
    """The quantities of `each_storm`, which outlast their replacement by arrays."""

    @model_validator(mode="before")
    @classmethod
    def _length_overrules_record(cls, data: Any) -> Any:
        if not (isinstance(data, dict) and {"record", "storm_hours"} <= data.keys()):
            return data
        each = data.get("each_storm", {})
        return data | {"each_storm": {"hours": None} | each} if isinstance(each, dict) else data

    @field_validator("storms_per_year", mode="before")
    @classmethod
    def _rate_of_record(cls, rate: Any, info: ValidationInfo) -> Any:
        if (record := info.data.get("record")) and rate is not None:
            raise ValueError("the rate comes from the record; leave it out")
        return record.peaks().rate if record else rate

    @field_validator("each_storm", mode="wrap")
    @classmethod
    def _storms_of_record(cls, given: Any, validate: Any, info: ValidationInfo) -> Any:
        if "record" not in info.data:  # It is at fault, and has said so.
            return validate({"height": 1.0})
        if not ((record := info.data["record"]) and isinstance(given, dict)):
            return validate(given)
        periodic = any(info.data.get(key) is not None for key in ("period", "steepness"))
        each = validate(_recorded(record, given, periodic))
        holder = each.variables if "peak" in each.variables else {"peak": each.height}
        named = holder["peak"].source.model_copy(update={"data": record.peaks_file()})
        holder["peak"] = replace(holder["peak"], source=named)
        return (
            each if holder is each.variables else each.model_copy(update={"height": holder["peak"]})
        )

    @model_validator(mode="after")
    def _keep_given(self) -> Self:
        self._given = dict(quantities_in(self.each_storm, _EACH))
        return self

    def _periods(self) -> list[Floats | None]:
        return [self.period, self.steepness, self.each_storm.period]

    def mean_tide(self) -> float:
        each = self.each_storm.tide
        return super().mean_tide() + (0.0 if each is None else float(each[0]))

    def sea(self, site: SiteTable, batch: Batch) -> RegularWaves | Storms:
        """Return the waves as `mechanics` takes them."""
        if self.return_period is not None:
            return self.highest_wave(site, **self.design_storm(batch))
        year, count = self._years(batch)
        return replace(self.storms(batch, **self._own(batch.each_event(year))), count=count)

    def design_storm(self, batch: Batch) -> dict[str, Floats]:
        """Return the keys of the storm of `return_period`, by sample."""
        assert self.return_period is not None
        storms = self.return_period * (1 if self.storms_per_year is None else self.storms_per_year)
        if (storms <= 1).any():
            raise ValueError(
                "model.waves.return_period: must be longer than the mean time between storms; "
                f"found {self.return_period[storms <= 1][0]:g} years"
            )
        last = self.years - (self.storms_per_year is None)
        return self._own(rare_storm(batch, distributions(self._given), _HEIGHT, 1 / storms, last))

    def _own(self, drawn: dict[str, Floats]) -> dict[str, Floats]:
        """Return what `each_storm` gives by its short names, with the life's tide and angle."""
        each = {key: drawn[f"{_EACH}.{key}"] for key in _STORM_KEYS if f"{_EACH}.{key}" in drawn}
        for name in each.keys() & {"tide", "angle"}:
            each[name] = (each[name].T + getattr(self, name)).T
        return each

    def _years(self, batch: Batch) -> tuple[Floats, Floats | None]:
        """Return when each sample's storms come, NaN after its last, and how many it has."""
        if self.storms_per_year is None:
            return np.tile(np.arange(float(self.years)), (batch.size, 1)), None
        mean = self.storms_per_year.max() * self.years
        if mean > 2 * _MOST_STORMS:
            raise ValueError(f"a life may have {_MOST_STORMS:,} storms; found {mean:,.0f}")
        gaps = -np.log(inner_uniforms(batch.seeds, _RATE, int(mean + 8 * mean**0.5 + 20)))
        year = gaps.cumsum(axis=1) / self.storms_per_year[:, None]
        count = (year < self.years).sum(axis=1)
        return np.where(year < self.years, year, np.nan)[:, : max(count.max(), 1)], count

    def storms_met(self, batch: Batch) -> np.ndarray:
        """Return how many storms each sample has met by the end of each year."""
        year = np.nan_to_num(self._years(batch)[0], nan=self.years).astype(int)
        cells = year + (self.years + 1) * np.arange(batch.size)[:, None]
        counts = np.bincount(cells.ravel(), minlength=batch.size * (self.years + 1))
        return counts.reshape(batch.size, -1)[:, :-1].cumsum(axis=1)

    def record_details(self) -> xr.Dataset:
        """Return what the report shows of the record, if there is one."""
        if self.record is None:
            return xr.Dataset()
        key = _PEAK if _PEAK in self._given else _HEIGHT
        peaks = self._given[key].source
        assert isinstance(peaks, Distribution)
        return record_details(self.record, key, peaks.dist)

    def usual_storms(self) -> float:
        """Return roughly how many storms a life has, before its quantities are arrays."""
        rate = getattr(self.storms_per_year, "source", 1.0)
        return self.years * (rate if isinstance(rate, float) else getattr(rate, "mean", 0) or 10.0)

    def problems(self, batch: Batch) -> Iterator[str]:
        """Yield what is impossible about one sample of the life."""
        if self.return_period is not None:
            if len(drawn := drawn_for(batch, distributions(self._given), _HEIGHT)) > 1:
                yield (
                    "model.waves.return_period: needs a height that follows one of the storm's "
                    f"distributions; it reads {' and '.join(drawn)}"
                )
            self.design_storm(batch)
        rate = self.storms_per_year
        if rate is not None and (mean := rate.item() * self.years) > _MOST_STORMS:
            yield f"{_RATE}: a life may have {_MOST_STORMS:,} storms; found {mean:,.0f}"

    def doubts(self, inputs: Inputs) -> Iterator[str]:
        """Yield where the storms' heights and their rate are probably not what was meant."""
        if self.record:
            yield from (f"model.waves.record: {doubt}" for doubt in self.record.peaks().notes)
        key = _HEIGHT
        drawn = sorted(inputs.events.read_by(key) & inputs.inner.keys())
        sources = [inputs.quantities[each].source for each in drawn]
        rate = self.storms_per_year is not None
        if not sources and (rate or self.years > 1):
            yield (
                f"{key} is the same in every storm of a life, which understates the worst of them: "
                f"a variable is drawn once for a life. Put the distribution under {_EACH}, where "
                "the storm's other keys can read it as height"
            )
        for source in sources:
            assert isinstance(source, Distribution)
            threshold = source.dist == "weibull" and source.data and source.location
            if not rate and (source.dist in ("gpd", "exponential") or threshold):
                yield (
                    f"{key} has a {source.dist} distribution, as peaks over a threshold do, but "
                    f"there is no {_RATE}: the life has one storm a year. If there were more "
                    "peaks than years, that is unsafe: give their number over the record's years"
                )
            if rate and source.dist in ("gev", "gumbel"):
                yield (
                    f"{key} has a {source.dist} distribution, as annual maxima do. If these are "
                    f"annual maxima, leave out {_RATE}: each year then has exactly one"
                )
        for name in self.each_storm.variables:
            read = (each.names for each in inputs.events.expressions.values())
            if not any(f"{_EACH}.variables.{name}" in names for names in read):
                yield f"{_EACH}.variables.{name} has no effect, since nothing reads it"
        if (
            self.record
            and self.record.period
            and "storm_steepness" not in self.each_storm.variables
        ):
            yield "model.waves.record.period is not used: the study gives the storms' period"
        if self.each_storm.hours is not None and "storm_hours" in self.model_fields_set:
            yield f"model.waves.storm_hours is not used: {_EACH}.hours takes its place"


def _recorded(record: SeaRecord, given: dict[str, Any], periodic: bool) -> dict[str, Any]:
    """Return the keys of `each_storm`, with the record's in the place of those that it lacks.

    The peaks are the `height`, or the variable `peak` if the height is an expression.
    """
    height, variables = given.get("height", {}), given.get("variables", {})
    if not isinstance(variables, dict):
        return given
    peak, each = variables.get("peak", {}), dict[str, Any]()
    if isinstance(height, dict) and "peak" not in variables:
        each = {"height": record.height_keys(height)}
    elif isinstance(height, str) and isinstance(peak, dict) and "peak" in parse(height).names:
        variables = variables | {"peak": record.height_keys(peak)}
    else:
        raise ValueError(
            "the heights come from the record; leave out height, or let it read the record's peak, "
            'as "peak * (1 + 0.002 * year)"'
        )
    each = {"hours": record.hours_keys(), **given, **each}
    if not (periodic or "period" in given) and (found := record.period_keys()):
        variables, each["period"] = {"storm_steepness": found[0], **variables}, found[1]
    return each | {"variables": variables}


Waves = Annotated[Regular | Design | Storm | Life, Field(discriminator="kind")]
