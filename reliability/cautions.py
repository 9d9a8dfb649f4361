"""A warning as data, and the one place that puts it in its setting.

Every warning of a result is a `Caution`: of the study file, the model, a sample or the analysis.
Code that must pick some out reads `kind` and `about`, never the words.
"""

from collections.abc import Iterable, Mapping
from typing import Self

NOT_EVALUATED, MEAN = "not-evaluated", "mean"
"""The kinds that code looks for. `about` is then the error, and the output's name."""


class Caution(str):
    """The words of a warning, with what they say as fields."""

    kind: str
    about: str
    samples: int
    """How many it applies to; 0 if it is not about samples."""

    def __new__(cls, words: str, kind: str = "", about: str = "", samples: int = 0) -> Self:
        caution = super().__new__(cls, " ".join(words.split()))
        caution.kind, caution.about, caution.samples = kind, about, samples
        return caution

    @staticmethod
    def of(warning: str) -> "Caution":
        """Return a warning as a `Caution`. Plain words have no kind."""
        return warning if isinstance(warning, Caution) else Caution(warning)

    def under(self, heading: str) -> "Caution":
        """Return it as said of one limit, one case, or one point of a sweep."""
        return Caution(f"{heading}: {self}", self.kind, self.about, self.samples)


def not_evaluated(error: str) -> Caution:
    """Return the warning for a sample that raised."""
    return Caution(f"not evaluated: {error}", NOT_EVALUATED, error)


def counted(counts: Mapping[str, int], whole: int, of: str = "samples") -> list[Caution]:
    """Return a model's warnings, each with how many of the `whole` it applies to."""
    cautions = []
    for warning, count in counts.items():
        each = Caution.of(warning)
        words = each if whole == 1 else f"in {count:,} of {whole:,} {of}, {each}"
        cautions.append(Caution(words, each.kind, each.about, int(count)))
    return cautions


def grouped(warnings: Iterable[str]) -> list[str]:
    """Return warnings for showing, with those on several means under one heading as one."""
    groups: dict[object, list[Caution]] = {}
    for each in map(Caution.of, warnings):
        headings = tuple(each.split(": ")[:-2])  # Its own words have one colon.
        groups.setdefault(headings if each.kind == MEAN else each, []).append(each)
    return [
        f"{first}. The same holds for {', '.join(each.about for each in rest)}" if rest else first
        for first, *rest in groups.values()
    ]
