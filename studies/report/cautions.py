"""Warnings as they are shown. The result and the JSON keep each one apart."""

import re
from collections.abc import Iterable

from reliability.cautions import MEAN, Caution

_FEW = re.compile(
    r"(?P<where>.*)the mean of .+ is ruled by a few samples: (?P<few>.+) give (?P<share>\d+) % .*"
)


def grouped(warnings: Iterable[str]) -> list[str]:
    """Return the warnings, with those that differ only in the output that they name as one."""
    groups: dict[str | tuple[str, str], list[tuple[Caution, int]]] = {}
    for each in map(Caution.of, warnings):
        if found := each.kind == MEAN and _FEW.fullmatch(each):
            alike = groups.setdefault((found["where"], found["few"]), [])
            alike.append((each, int(found["share"])))
        else:
            groups[each] = [(each, 0)]
    return [
        same[0][0] if isinstance(key, str) or len(same) == 1 else _together(*key, same)
        for key, same in groups.items()
    ]


def _together(where: str, few: str, same: list[tuple[Caution, int]]) -> str:
    *others, last = (each.about for each, _ in same)
    least = min(share for _, share in same)
    return (
        f"{where}the means of {', '.join(others)} and {last} are ruled by a few samples: {few} "
        f"give {'at least ' * (least < 100)}{least} % of each one's variance, so rely on their "
        "95 % intervals and not on their standard errors"
    )
