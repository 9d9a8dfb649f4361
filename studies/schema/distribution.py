"""The inline table that makes a quantity random."""

import inspect
import math
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    WrapValidator,
    field_validator,
    model_validator,
)

from reliability.inputs.families import BY_MOMENTS, BY_PARAMETERS
from reliability.inputs.marginals import truncated
from reliability.inputs.predictive import Predictive
from reliability.late import ot
from studies.errors import suggestion
from studies.files import UserFile
from studies.inputs.fits import Measurements
from studies.schema.table import Count, FileName, Number, Switch, Table, folder_of
from studies.tabular.choices import Missing, Unit

_PARAMETERS = ("mean", "sd", "cov", "low", "mode", "high", "rate", "shape", "scale", "location")
_FIXED_IN_A_FIT = {
    "beta": ("low", "high"),
    **dict.fromkeys(("weibull", "exponential", "gpd"), ("location",)),
}


def _file_or_list(value: Any, validate: Any, info: ValidationInfo) -> Any:
    if isinstance(value, str):
        return folder_of(info).file(value)
    try:
        return validate(value)
    except ValidationError:
        raise ValueError(f"must be a file name or a list of numbers; found {value!r:.60}") from None


class Distribution(Table):
    """A distribution. Its parameters are those before truncation."""

    dist: str
    """The family of the distribution, such as `normal`, `lognormal`, `gumbel` or `uniform`."""
    mean: Number | None = None
    """The mean of the quantity itself, also for a `lognormal`."""
    sd: Annotated[Number, Field(ge=0)] | None = None
    """The standard deviation, in the quantity's unit. Give either this or `cov`."""
    cov: Annotated[Number, Field(ge=0)] | None = None
    """The coefficient of variation: the standard deviation over the mean's size. 0.1 is 10 %."""
    low: Number | None = None
    """The lowest possible value. A family that has no such bound is cut off there."""
    high: Number | None = None
    """The highest possible value. A family that has no such bound is cut off there."""
    mode: Number | None = None
    """The likeliest value of a `triangular` distribution."""
    rate: Number | None = None
    """The rate of an `exponential` distribution: one over its mean excess above `location`."""
    shape: Number | None = None
    """The shape of a `weibull`, `gev` or `gpd`. In the last two, above 0 is a heavy tail."""
    scale: Number | None = None
    """The scale of a `weibull`, `gev` or `gpd`: it sets the spread, in the quantity's unit."""
    location: Number | None = None
    """Where an `exponential`, `weibull` or `gpd` starts, or a `gev`'s location; 0 if absent."""
    data: Annotated[FileName | tuple[Number, ...], WrapValidator(_file_or_list)] | None = None
    """Measurements to which the family is fitted: a CSV, text or XLSX file, or a list."""
    column: str | Annotated[Count, Field(ge=1)] | None = None
    """The column of `data`, by its heading or its position from 1. Not needed if there is one."""
    unit: Unit | None = None
    """The unit of `data`, in place of the one that its header names. "none" converts nothing."""
    missing: Missing | None = None
    """The numbers or words that mark a gap in `data`, such as [99, "MM"]. They are left out."""
    correlation_length: (
        tuple[Annotated[Number, Field(gt=0)], Annotated[Number, Field(gt=0)]] | None
    ) = None
    """Makes a soil's property a random field, with these horizontal and vertical scales of
    fluctuation, in m."""

    fit: Literal["exact", "predictive"] | None = None
    """With `data`: "predictive" carries the uncertainty of the fitted parameters into the analysis.
    If absent, they are taken as exact."""
    each_year: Switch | None = None
    """Whether it is drawn afresh in each of `analysis.years`, or lasts for the whole life."""

    _inside: bool = PrivateAttr(False)
    """Whether the model draws it for each storm."""
    _wanted: str | None = PrivateAttr(None)
    """The unit of the quantity that it stands for; None for a variable."""

    @field_validator("dist")
    @classmethod
    def _known(cls, name: str) -> str:
        families = {**BY_MOMENTS, **BY_PARAMETERS}
        if name not in families:
            raise ValueError(f"unknown distribution '{name}'; {suggestion(name, families)}")
        return name

    @model_validator(mode="after")
    def _possible(self, info: ValidationInfo) -> Self:
        self._wanted = (info.context or {}).get("unit")
        self._inside = (info.context or {}).get("inside", False)
        if self.fit and self.data is None:
            raise ValueError("fit has no meaning without data")
        if self.correlation_length and (self.each_year or self.fit == "predictive"):
            key = "each_year" if self.each_year else 'fit = "predictive"'
            raise ValueError(f"a random field cannot have {key}")
        if self.each_year and self._inside:
            raise ValueError("is drawn for each storm already; leave out each_year")
        self.built()
        return self

    def built(self) -> "ot.Distribution | float":
        """Return the distribution, or a number when it has no spread.

        What is drawn many times in a life has its fitted parameters here. If those are uncertain,
        they are drawn once for the life: see `studies.knowledge.parameters`.
        """
        fitted, measurements = self._exact(), self.measurements()
        if not (measurements and measurements.uncertain) or isinstance(fitted, float):
            return fitted
        whole = Predictive(measurements.predictive(), fitted)
        given = self._given()
        cut = truncated(whole, given.get("low", -math.inf), given.get("high", math.inf))[0]
        return fitted if self.each_year or self._inside else cut

    def _exact(self) -> "ot.Distribution | float":
        given = self._given()
        if measurements := self.measurements():
            given |= measurements.fit().parameters()
        by_moments = self.dist not in BY_PARAMETERS or (self.dist in BY_MOMENTS and "mean" in given)
        family = (BY_MOMENTS if by_moments else BY_PARAMETERS)[self.dist]
        arguments = self._arguments(family, _with_sd(given) if by_moments else given)
        low, high = given.get("low", -math.inf), given.get("high", math.inf)
        if low > high:
            raise ValueError(f"low must be below high; found {low:g} and {high:g}")
        if arguments.get("sd") == 0 or arguments.get("scale") == 0 or low == high:
            constant = _constant(arguments, low)
            if not low <= constant <= high:
                raise ValueError(f"{constant:g} does not lie between low and high")
            return constant
        try:
            distribution = family(**arguments)
        except (TypeError, RuntimeError, OverflowError):
            raise ValueError(f"no {self.dist} distribution has these parameters") from None
        return distribution if "low" in arguments else truncated(distribution, low, high)[0]

    def described(self) -> str:
        """Return the distribution in words."""
        given = {
            key: each
            for key, each in self
            if each is not None and key not in ("dist", "data", "each_year")
        }
        if measurements := self.measurements():
            fitted = measurements.fit().parameters()
            given |= {name: f"{value:.6g}" for name, value in fitted.items()}
            given["fitted to"] = measurements.name
        words = [self.dist, *(f"{name} {value}" for name, value in given.items())]
        return ", ".join(words + ["drawn each year"] * bool(self.each_year))

    def measurements(self) -> Measurements | None:
        """Return what the family is fitted to, if it is."""
        for key in ("column", "unit", "missing"):
            if getattr(self, key) is not None and not isinstance(self.data, UserFile):
                raise ValueError(f"{key} has no meaning without data in a file")
        if self.data is None:
            return None
        given, fixed = self._given(), _FIXED_IN_A_FIT.get(self.dist, ())
        if foreign := [name for name in given if name not in (*fixed, "low", "high")]:
            raise ValueError(f"the parameters come from data; leave out {', '.join(foreign)}")
        if self.dist in ("beta", "gpd") and not given.keys() >= set(fixed):
            raise ValueError(f"fitting a {self.dist} distribution needs {' and '.join(fixed)}")
        ends = tuple(given.get(name, 0.0) for name in fixed)
        reading = (self.missing, self.unit, self._wanted)
        return Measurements(
            self.data, self.column, self.dist, ends, *reading, uncertain=self.fit == "predictive"
        )

    def _given(self) -> dict[str, float]:
        return {name: value for name in _PARAMETERS if (value := getattr(self, name)) is not None}

    def _arguments(self, family: Any, given: dict[str, float]) -> dict[str, float]:
        wanted = inspect.signature(family).parameters
        missing = [n for n, p in wanted.items() if n not in given and p.default is p.empty]
        foreign = [name for name in given if name not in (*wanted, "low", "high")]
        if missing or foreign:
            takes = ", ".join("sd or cov" if name == "sd" else name for name in wanted)
            fault = f"found {', '.join(foreign)}" if foreign else f"{missing[0]} is missing"
            raise ValueError(f"a {self.dist} distribution takes {takes}; {fault}")
        return {name: given[name] for name in wanted if name in given}


def _constant(arguments: dict[str, float], low: float) -> float:
    if arguments.get("scale") == 0:
        return arguments.get("location", 0.0)
    return arguments.get("mean", arguments.get("mode", low))


def _with_sd(given: dict[str, float]) -> dict[str, float]:
    if "cov" not in given:
        return given
    if "sd" in given:
        raise ValueError("give sd or cov, not both")
    if given.get("mean") == 0:
        raise ValueError("cov has no meaning on a mean of zero; give sd")
    rest = {name: value for name, value in given.items() if name != "cov"}
    return {**rest, "sd": given["cov"] * abs(given.get("mean", 0.0))}
