"""What `design`, `back-analysis` and `calibration` share: an input to solve for, and a target."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

import xarray as xr
from pydantic import AfterValidator, Field, model_validator

from reliability import Workers
from reliability.decisions.target import Gauge, Target
from reliability.decisions.trials import Assess
from reliability.layout import add_warnings
from reliability.variables import described
from studies.errors import StudyError, unknown_names
from studies.expression.parser import Expression
from studies.knowledge.running import analysed
from studies.schema.changes import Changes, unknown_variables
from studies.schema.distribution import Distribution
from studies.schema.table import Number, Table, default
from studies.study import MOST_SAMPLES, Analysis, Study
from studies.sweep import sweep_axes
from studies.validation import validate

SAMPLES, _KEPT = 10_000, 20_000
_FEWEST_FAILURES, _USUAL_FAILURES, _MOST_BY_DEFAULT = 10, 400, 1_000_000


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if not ends[0] < ends[1]:
        raise ValueError(f"must be a lower and then a higher number; found {list(ends)}")
    return ends


Range = Annotated[tuple[Number, Number], AfterValidator(_rising)]
Method = Literal["monte-carlo", "deterministic", "form", "sorm", "importance", "subset", "auto"]


class TargetTable(Table):
    """What to achieve: one of `beta`, `pf`, and the `mean` of an `output`."""

    beta: Annotated[Number, Field(ge=-8, le=8)] | None = None
    """The reliability index to reach."""
    pf: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """The probability of failure to reach."""
    limit: str | None = None
    """The limit that `beta` or `pf` is for. If absent, the least reliable one governs."""
    mean: Number | None = None
    """The expected value that `output` should have."""
    output: str | None = None
    """The output that `mean` is for."""

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        self.built()
        return self

    def built(self) -> Target:
        """Return the target as `reliability` takes it."""
        return Target(**dict(self))

    @property
    def rarity(self) -> float | None:
        """The probability of the rarer outcome at the target; None for a mean."""
        return (
            None if self.output else math.erfc(abs(Gauge.of(self.built()).level) / math.sqrt(2)) / 2
        )


class Variant(Table):
    """The study with some of its keys changed."""

    name: str = ""
    """What the summary calls this case or situation."""
    set: Changes = default({})
    """How it differs from the study: values by dotted key, in place of the study's own."""


class Search(Analysis):
    """An analysis that runs another one at trial values of an input."""

    in_key_unit: ClassVar[tuple[str, ...]] = (
        "value",
        "value_low",
        "value_high",
        "shown_at",
        "tried",
    )
    """The variables of its result that have the unit of `solve_for`."""

    solve_for: str
    """The number to find, by its dotted key: `model.caisson.width` or `variables.R.mean`, say."""
    between: Range
    """The lowest and the highest value of `solve_for` to try."""
    method: Method = "monte-carlo"
    """The analysis that is run at each trial value. It gets `samples`, `seed` and `target_cov`."""

    @property
    def key(self) -> str:
        """`solve_for` in full: a variable may be named alone."""
        known = self.solve_for.startswith(("model.", "variables."))
        return self.solve_for if known else f"variables.{self.solve_for}"

    def goal(self) -> TargetTable | None:
        """Return the target, if the search has one."""
        return None

    def trial(self, study: Study, value: float, changes: Mapping[str, Any]) -> Study:
        """Return the study of one trial."""
        return validate(
            study.document.changed({**changes, self.key: value, "analysis": self._inner()})
        )

    def assess(self, study: Study, workers: Workers, changes: Mapping[str, Any]) -> Assess:
        """Return the function that runs a trial."""

        def run(value: float) -> xr.DataTree:
            trial = self.trial(study, value, changes)
            try:
                result = analysed(trial, workers, brief=True)
            except RuntimeError as error:
                raise RuntimeError(f"{error} (with {self.key} = {value:g})") from error
            add_warnings(result, trial.warnings)
            return result

        return run

    def labelled(self, result: xr.DataTree, study: Study) -> xr.DataTree:
        """Return the search's result with the unit of its key, and the analysis of its trials."""
        table, unit = result["analysis"].to_dataset(), unit_of(self.key, study)
        for name in self.in_key_unit:
            table[name].attrs["units"] = unit
        table["trial_method"] = described((), self.method, None, "analysis at each trial")
        if self.method == "monte-carlo":
            table["trial_samples"] = described((), self._samples(), "", "samples at each trial")
            add_warnings(result, self._short_of_target())
        result["analysis"] = xr.DataTree(table.assign_attrs(key=self.key, unit=unit))
        return result

    def trial_problems(self, study: Study, changes: Mapping[str, Any], where: str) -> list[str]:
        """Return what would stop the trials of the study, or of the variant at the key `where`."""
        try:
            plain = validate(
                study.document.changed({**changes, "analysis": self._common("deterministic")})
            )
        except StudyError as error:
            return [f"{where}: {problem}" for problem in error.problems]
        found = [*self.key_problems(plain), *self._target_problems(plain)]
        found += [
            f"{where}: {text}" for text in unknown_variables(changes, study.inputs.quantities)
        ]
        for source, keys in ((where, changes), ("sweep", sweep_axes(study.document))):
            if self.key in keys:
                found.append(f"{source}: {self.key} is what the analysis solves for")
        return found or self.range_problems(lambda value: self.trial(study, value, changes))

    def range_problems(self, trial: Callable[[float], Any]) -> list[str]:
        """Return the errors of a trial at either end of the range, or at a fraction inside it."""
        low, high = self.between
        for value in (low, high, low + (high - low) / math.e):
            try:
                trial(value)
            except StudyError as error:
                own = (each.replace("analysis.kind", "analysis.method") for each in error.problems)
                return [f"{each} (with {self.key} = {value:g})" for each in own]
        return []

    def _inner(self) -> dict[str, Any]:
        given = {"samples": self.samples, "target_cov": self.target_cov}
        if self.method == "monte-carlo":
            given = {"samples": self._samples(), "keep": _KEPT}
        table = {key: value for key, value in given.items() if value is not None}
        return self._common(self.method) | table

    def _common(self, kind: str) -> dict[str, Any]:
        return {"kind": kind, "seed": self.seed} | ({"years": self.years} if self.years else {})

    def _samples(self) -> int:
        """Return one count for all trials, so that they share every sample."""
        target = self.goal()
        if target is None or target.rarity is None:
            return self.samples or SAMPLES
        if needed := self._needed():
            return min(needed, self.samples or MOST_SAMPLES)
        usual = min(math.ceil(_USUAL_FAILURES / target.rarity), _MOST_BY_DEFAULT)
        return self.samples or max(usual, SAMPLES)

    def _needed(self) -> int:
        """Return the samples that `target_cov` asks for at the target; 0 without either."""
        rarity = target.rarity if (target := self.goal()) else None
        return math.ceil(1 / rarity / self.target_cov**2) if rarity and self.target_cov else 0

    def _short_of_target(self) -> Iterator[str]:
        if self._samples() < self._needed():
            yield (
                f"target_cov = {self.target_cov:g} was not reached: it takes {self._needed():,} "
                "samples at each trial; raise samples"
            )

    def key_problems(self, study: Study) -> Iterator[str]:
        """Yield why `solve_for` is not a number of the study."""
        name = self.key.removeprefix("variables.")
        source = getattr(study.inputs.quantities.get(name), "source", None)
        if isinstance(source, Distribution):
            yield (
                f"analysis.solve_for: {self.key} is a distribution; name one of its parameters, "
                f"such as {self.key}.mean"
            )
        elif isinstance(source, Expression):
            yield f"analysis.solve_for: {self.key} is an expression; name a variable that it reads"
        for text in unknown_variables([self.key], study.inputs.quantities):
            yield f"analysis.solve_for: {text}"

    def _target_problems(self, study: Study) -> Iterator[str]:
        target = self.goal()
        if self.target_cov and self.method == "monte-carlo" and not (target and target.rarity):
            yield "analysis.target_cov: applies only to a target on beta or pf; give samples"
        if target is None:
            return
        if target.output is not None:
            yield from unknown_names(
                "analysis.target.output", [target.output], study.model.outputs()
            )
            if self.method not in ("monte-carlo", "deterministic"):
                yield f"analysis.method: {self.method} gives no mean; use monte-carlo"
            return
        if not study.frame.limits:
            yield "analysis.target: beta and pf need a way of failing under [limits]"
        elif target.limit is not None:
            yield from unknown_names("analysis.target.limit", [target.limit], study.frame.limits)
        if self.method == "deterministic":
            yield "analysis.method: deterministic gives no probability; use monte-carlo or form"
        count, rarity = self._samples(), target.rarity or 0.0
        if self.method == "monte-carlo" and count * rarity < _FEWEST_FAILURES:
            yield (
                f"analysis.samples: {count:,} samples cannot resolve a probability of "
                f'{rarity:.2g}; use at least {_FEWEST_FAILURES / rarity:.1e}, or method = "auto"'
            )


def named(variants: Iterable[Variant], word: str) -> list[str]:
    """Return each variant's name, or its place in the list where it has none."""
    return [each.name or f"{word} {place}" for place, each in enumerate(variants, start=1)]


def unit_of(key: str, study: Study) -> str:
    """Return the unit of the number at a dotted key."""
    name, quantities = key.removeprefix("variables."), study.inputs.quantities
    owner, _, parameter = name.rpartition(".")
    if parameter in ("mean", "sd", "low", "mode", "high", "scale", "location"):
        name = name if name in quantities else owner
    return quantities[name].physical.unit if name in quantities else ""
