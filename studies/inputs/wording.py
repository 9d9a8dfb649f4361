"""A study's inputs in words, as `revet check` and the report list them."""

import itertools
import re
from collections.abc import Iterable, Iterator

from studies.files import UserFile
from studies.inputs.quantities import file_key
from studies.schema.frame import Correlation
from studies.schema.quantity import leaves_in
from studies.study import Study
from studies.sweep import value_label

_COORDINATE = re.compile(r"(.*)\.\d+\.[01]")
_MOST_POINTS = 40
_MEASURES = ("spearman", "pearson", "kendall")


def quantity_rows(study: Study, swept: Iterable[str]) -> list[tuple[str, str, str]]:
    """Return each quantity's dotted key, its value in words, and its unit. A line is one row."""
    quantities = [(file_key(name), each) for name, each in study.inputs.quantities.items()]
    rows = []
    for line, group in itertools.groupby(quantities, lambda each: _line_of(each[0])):
        members = list(group)
        if line and all(isinstance(each.source, float) for _, each in members):
            points = _points([each.described() for _, each in members])
            rows.append((line, points + _remark(line, study, swept), members[0][1].physical.unit))
        else:
            rows += [
                (key, each.described() + _remark(key, study, swept), each.physical.unit)
                for key, each in members
                if _worth_listing(key, study)
            ]
    return rows


def random_keys(study: Study) -> list[str]:
    """Return the dotted keys of the quantities that are distributions."""
    return [file_key(name) for name in (*study.inputs.marginals, *study.inputs.inner)]


def correlation_rows(study: Study, swept: Iterable[str]) -> list[tuple[str, ...]]:
    """Return each correlation's two inputs, and its measure and value in words."""
    paired = [file_key(name) for each in study.frame.correlations for name in each.between]
    return [
        (
            *map(file_key, each.between),
            _dependence(each, paired) + _remark(f"correlations.{index}", study, swept),
        )
        for index, each in enumerate(study.frame.correlations)
    ]


def _dependence(correlation: Correlation, paired: list[str]) -> str:
    measure, value = next(
        (name, value) for name in _MEASURES if (value := getattr(correlation, name)) is not None
    )
    words = f"{measure.capitalize()} {value:g}"
    if correlation.copula == "normal":
        return words
    words += f", {correlation.copula.capitalize()} copula"
    words += f" with {correlation.freedom or 4:g} degrees of freedom" * (
        correlation.copula == "student"
    )
    shared = [key for key in map(file_key, correlation.between) if paired.count(key) > 1]
    return words + "".join(f"; so also dependent on the other partners of {key}" for key in shared)


def choice_rows(study: Study, swept: Iterable[str]) -> list[tuple[str, str]]:
    """Return the model's settings that are not quantities, such as its method and its soils."""
    return [(key, text + _remark(key, study, swept)) for key, text in _choices(study)]


def _choices(study: Study) -> Iterator[tuple[str, str]]:
    for key, value in leaves_in(study.model, "model"):
        shown = value.name if isinstance(value, UserFile) else value
        if isinstance(shown, str | int | float) and _worth_listing(key, study):
            yield key, value_label(shown)
    if study.analysis.years:
        yield "analysis.years", str(study.analysis.years)


def _line_of(key: str) -> str | None:
    """Return the key of the list of points that a coordinate belongs to, if it does."""
    return found[1] if (found := _COORDINATE.fullmatch(key)) else None


def _points(numbers: list[str]) -> str:
    points = [f"({', '.join(numbers[at : at + 2])})" for at in range(0, len(numbers), 2)]
    more = len(points) - _MOST_POINTS
    return " ".join(points[:_MOST_POINTS]) + f" and {more:,} more" * (more > 0)


def _worth_listing(key: str, study: Study) -> bool:
    """Leave out a soil's defaults, most of which only finite elements read, and overruled ones."""
    if key == "model.waves.storm_hours":
        return "model.waves.each_storm.hours" not in map(file_key, study.inputs.quantities)
    if not key.startswith("model.soils."):
        return key != "model.kind"
    soil, _, name = key.removeprefix("model.soils.").rpartition(".")
    return name in study.document.data["model"]["soils"].get(soil, (name,))


def _remark(key: str, study: Study, swept: Iterable[str]) -> str:
    """Say so where the value that is listed is not the only one that was used."""
    if key == "variables.year" and study.analysis.years:
        return f" to {study.analysis.years - 1}, one year after another"
    if _overlaps(key, getattr(study.analysis, "key", "")):
        return " (solved for: the answer replaces it)"
    return " (swept: first value)" * any(_overlaps(key, other) for other in swept)


def _overlaps(key: str, other: str) -> bool:
    return f"{other}.".startswith(f"{key}.") or key.startswith(f"{other}.")
