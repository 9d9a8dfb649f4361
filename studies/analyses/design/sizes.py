"""A design of one or more sizes, to all of a study's targets and checks."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import xarray as xr
from scipy.special import ndtri

from reliability import Workers
from reliability.arrays import Floats
from reliability.decisions.cheapest import Answer, Trial, cheapest
from reliability.decisions.conclusion import concluded, partial_means
from reliability.decisions.least_cost import loss_in
from reliability.decisions.readings import Estimate
from reliability.decisions.requirements import Standing, of_check, of_limit, of_mean
from reliability.layout import warnings_of
from reliability.problem import FunctionError
from reliability.variables import all_described, described, estimate_variables
from studies.analyses.design.keys import FOR_MEANS, DesignKeys
from studies.checks.posed import Posed
from studies.errors import StudyError, unknown_names
from studies.results.targets import RequiredReliability, in_doubt
from studies.schema.search import TargetTable, unit_of
from studies.study import Study

Sizes = tuple[float, ...]


class Sizing:
    """The trials of such a design."""

    def __init__(self, table: DesignKeys, study: Study) -> None:
        self.table, self.study, chosen = table, study, table.meet
        self.targets = {k: t for k, t in study.frame.targets.items() if not chosen or k in chosen}
        self.checks = {
            name: labels
            for name, check in study.frame.checks.items()
            if (
                labels := [k for k in check.conditions(name) if not chosen or {k, name} & {*chosen}]
            )
        }
        rare = [t for t in self.targets.values() if t.level is None]
        rarest = min(rare, key=lambda t: min(t.allowed, 1 - t.allowed), default=None)
        self.searches = table.each_size(TargetTable(pf=rarest.allowed) if rarest else None)
        self.keys = [each.key for each in self.searches]
        self.ranges: list[tuple[float, float]] = [each.between for each in self.searches]  # type: ignore[misc]
        self.evaluations, self._errors = 0, list[str]()

    def problems(self) -> Iterator[str]:
        """Yield the reasons why the design cannot be searched for."""
        frame, method = self.study.frame, self.table.method
        labels = [k for name, check in frame.checks.items() for k in check.conditions(name)]
        known = dict.fromkeys([*frame.targets, *frame.checks, *labels])
        found = unknown_names("analysis.meet", self.table.meet or (), known)
        if not known and not self.table.has_loss:
            found.append(
                "analysis: has nothing to meet; give target, or cost with loss_on_failure or "
                "loss_per_unit, or [targets] or [checks]"
            )
        if len(set(self.keys)) < len(self.keys):
            found.append("analysis.solve_for: names a key twice")
        if self._means() and method not in ("monte-carlo", "deterministic", "auto"):
            found.append(f"analysis.method: {method} gives no mean; {FOR_MEANS}")
        middle = [sum(ends) / 2 for ends in self.ranges]
        for search in self.searches:
            others = {k: x for k, x in zip(self.keys, middle, strict=True) if k != search.key}
            found += [*search.key_problems(self.study), *self._overridden(search.key)]
            found += [] if found else search.trial_problems(self.study, others, "analysis")
        yield from found or self._cost_problems()

    def at(self, sizes: Sequence[float]) -> Study:
        """Return the study of one trial."""
        first, others = sizes[0], dict(zip(self.keys[1:], sizes[1:], strict=True))
        return self.searches[0].trial(self.study, first, others)

    def cost(self, sizes: Sizes) -> float:
        """Return the cost of building; without one, the single size itself."""
        if (cost := self.table.cost) is None:
            return sizes[0]
        known: dict[str, object] = dict(zip(self._words, sizes, strict=True))
        try:
            if set(cost.names) - known.keys():
                known = {**self.at(sizes).at_means()[1].variables, **known}
        except StudyError as error:
            raise StudyError(
                *(f"{each} (with {self._in_words(sizes)})" for each in error.problems)
            ) from None
        if not np.isfinite(found := np.ravel(cost(known))[0]):
            raise StudyError(f"analysis.cost: has no value with {self._in_words(sizes)}")
        return float(found)

    def run(self, workers: Workers) -> xr.DataTree:
        """Search, and return the analysis at the answer."""
        analyse = functools.lru_cache(1)(functools.partial(self._analysis, workers))
        assess = functools.cache(lambda sizes: self._trial(sizes, analyse))
        cost, names, greatest = functools.cache(self.cost), self._names(), False
        if self.table.cost is None:  # As with a load, of which the most is asked for.
            low, high = (_meets(assess((end,))) for end in self.ranges[0])
            greatest = low and not high
        answer = cheapest(assess, self.ranges, (lambda x: -x[0]) if greatest else cost, names)
        if not any(math.isfinite(each.loss.value) for each in answer.trials.values()):
            raise RuntimeError(
                f"no trial of the design could be assessed. {''.join(self._errors[:1])}"
            )
        result = analyse(tuple(answer.sizes.tolist()))
        warnings = [*self._warnings(answer, result), *partial_means(result, self._means())]
        table = self._table(answer, cost, "greatest" if greatest else "least")
        tree = concluded(result, table, self.evaluations, [*warnings, *warnings_of(result)])
        tree = self.searches[0].labelled(tree, self.study)
        if self.table.several:
            for name in self.table.in_key_unit:
                del tree["analysis"][name].attrs["units"]
            tree["analysis"].attrs.update(key=", ".join(self.keys), unit="")
        return tree

    @property
    def _words(self) -> list[str]:
        return [key.rpartition(".")[2] for key in self.keys]

    def _in_words(self, sizes: Sequence[float]) -> str:
        return ", ".join(f"{key} = {x:.6g}" for key, x in zip(self.keys, sizes, strict=True))

    def _means(self) -> list[str]:
        return [t.output or name for name, t in self.targets.items() if t.level is not None]

    def _names(self) -> list[str]:
        return [*self.targets, *(f"check {k}" for labels in self.checks.values() for k in labels)]

    def _overridden(self, key: str) -> Iterator[str]:
        for name in self.checks:
            check = self.study.frame.checks[name]
            rule = check.characteristic.get(key.removeprefix("variables."))
            if key in check.set or (rule and rule.value is not None):
                yield f"checks.{name}: fixes {key}, which is what the analysis solves for"

    def _cost_problems(self) -> Iterator[str]:
        variables, names = self.study.inputs.variables, getattr(self.table.cost, "names", [])
        yield from unknown_names("analysis.cost", names, [*variables, *self._words])
        for name in names:
            meant = {key for key in self.keys if key.endswith(f".{name}")}
            if len(meant := meant | {f"variables.{v}" for v in variables if v == name}) > 1:
                yield (
                    f"analysis.cost: '{name}' could be {' or '.join(sorted(meant))}; let each size "
                    "read a variable of its own name, and solve for those"
                )

    def _analysis(self, workers: Workers, sizes: Sizes) -> xr.DataTree:
        others = dict(zip(self.keys[1:], sizes[1:], strict=True))
        result = self.searches[0].assess(self.study, workers, others)(sizes[0])
        self.evaluations += int(result.attrs["evaluations"])
        return result

    def _trial(self, sizes: Sizes, analyse: Callable[[Sizes], xr.DataTree]) -> Trial:
        """Return the standings. A design to checks alone needs no analysis until its end."""
        table, standings, loss = self.table, dict[str, Standing](), Estimate(0.0)
        try:
            document = self.study.document.changed(dict(zip(self.keys, sizes, strict=True)))
            for name, labels in self.checks.items():
                posed = Posed.of(name, self.study.frame.checks[name], document)
                findings = posed.outcome().findings
                self.evaluations += len(posed.code.combinations(posed.study, posed.values))
                for label in labels:
                    found = findings[label]
                    standings[f"check {label}"] = of_check(found.utilisation, found.margin)
            for name, target in self.targets.items():
                standings[name] = _standing(analyse(sizes), name, target)
            if table.has_loss:
                loss = loss_in(analyse(sizes), table.loss_on_failure, table.loss_per_unit)
        except (ValueError, RuntimeError) as error:
            if isinstance(error, FunctionError):
                raise
            self._errors.append(f"With {self._in_words(sizes)}: {error}")
            return Trial({}, Estimate())
        return Trial(standings, loss)

    def _warnings(self, answer: Answer, result: xr.DataTree) -> Iterator[str]:
        governing = [name for name, governs in answer.governs.items() if governs]
        if not answer.met:
            yield (
                f"none of {len(answer.trials)} trials within the ranges meets everything; the "
                f"nearest misses {', '.join(governing)}. Widen the ranges"
            )
        elif not answer.settled:
            yield "the search for the design had not settled: a cheaper one may exist"
        elif not governing and not self.table.has_loss:
            yield "nothing governs: all is more than met at the cheapest sizes. Widen the ranges"
        if self._errors:
            yield (
                f"{len(self._errors)} of {len(answer.trials)} trials could not be assessed, and "
                f"count as missing the targets. {self._errors[0]}"
            )
        limits = result["limits"].to_dataset()
        for name, target in self.targets.items():
            if target.level is None and in_doubt(limits.sel(limit=name)):
                yield f"β of {name} is in doubt, so the design is not shown to meet its target"
            blank = sum(math.isnan(s[name].gap) for s, _ in answer.trials.values() if s)
            if blank:
                yield f"{name} has no value at {blank} trials, which count as missing its target"
        if self._means() and self.table.method == "deterministic" and result["inputs"].data_vars:
            yield "the design takes each output at the mean inputs, which is not its expected value"

    def _table(self, answer: Answer, cost: Callable[[Sizes], float], aim: str) -> xr.Dataset:
        sizes, names = tuple(answer.sizes.tolist()), self._names()
        standings, loss = answer.trials[sizes]
        value = np.where(answer.met, sizes, np.nan)[:, None] + _about(answer.size_reach)
        by_size = {
            "solve_for": (self.keys, "", "input that was solved for"),
            "shown_at": (sizes, "", "size at which the other groups are given"),
            "solved_unit": ([unit_of(key, self.study) for key in self.keys], "", "its unit"),
            "at_end": (answer.at_end, "", "whether the size is at an end of its range"),
        }
        met = [*map(_meets, answer.trials.values())]
        sought = f"the {aim} {self.table.total_words if self.table.cost else self.keys[0]}"
        table = {
            "solved": described("solved", self.keys, "", "input that was solved for"),
            **all_described("solved", by_size),
            **estimate_variables("value", "solved", value, "", "size of the design"),
            "reached": described((), answer.met, "", "whether the sizes meet everything"),
            "objective": described((), sought, "", "what is sought"),
            "tried": described(("trial", "solved"), [*answer.trials], "", "sizes tried"),
            "trial_met": described("trial", met, "", "whether the trial meets everything"),
        }
        if names:
            bounds = [_bound(name, each, self.study) for name, each in self.targets.items()]
            bounds += ["utilisation ≤ 1"] * (len(names) - len(bounds))
            by_name = {
                "requirement": (names, "", "target or check"),
                "required": (bounds, "", "what must be met"),
                "governs": ([*answer.governs.values()], "", "whether it governs, or is missed"),
            }
            found = [standings[name].achieved for name in names]
            table |= all_described("requirement", by_name)
            table |= estimate_variables("achieved", "requirement", found, None, "its figure")
        if self.table.cost is not None:
            total = cost(sizes) + loss.value + _about(answer.reach)
            totals = [cost(each) + trial.loss.value for each, trial in answer.trials.items()]
            table |= estimate_variables("total", (), total, "", "cost plus any expected loss")
            table["cost"] = described((), cost(sizes), "", "cost")
            table["curve"] = described("trial", totals, "", "total at each trial")
        whole = xr.Dataset(table)
        return whole if self.table.several else whole.isel(solved=0, drop=True)


def _about(reach: float) -> Floats:
    return np.array([0, -reach, reach])


def _meets(trial: Trial) -> bool:
    gaps = (each.gap for each in trial.standings.values())
    return math.isfinite(trial.loss.value) and all(gap >= 0 for gap in gaps)


def _standing(result: xr.DataTree, name: str, target: RequiredReliability) -> Standing:
    if target.level is None:
        return of_limit(result, name, -float(ndtri(target.allowed)) + 1e-12)
    return of_mean(result, target.output or name, target.level, at_most=target.mean is not None)


def _bound(name: str, target: RequiredReliability, study: Study) -> str:
    if target.level is None:
        return f"β ≥ {-ndtri(target.allowed):.3g}"
    unit = study.model.outputs()[target.output or name].unit
    return f"mean {'≥' if target.mean is None else '≤'} {target.level:g} {unit}".strip()
