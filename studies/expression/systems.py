"""Limits joined by `and` and `or`, as systems whose parts an analysis can tell apart."""

import dataclasses

from reliability import Problem
from reliability.failure.systems import Limit, System
from studies.expression.parser import Expression, Step
from studies.study import Study


def with_systems(study: Study) -> Problem:
    """Return the study's problem, in which each limit that joins comparisons is a `System`."""
    limits = {name: _limit(study, each.steps) for name, each in study.frame.limits.items()}
    return dataclasses.replace(study.problem, limits=limits)


def _limit(study: Study, steps: tuple[Step, ...]) -> Limit:
    joint, parts = steps[-1], []
    if joint not in (("and", 2), ("or", 2)):
        frame = study.frame.model_copy(update={"limits": {"part": Expression("", steps)}})
        return dataclasses.replace(study, frame=frame).problem.limits["part"]
    while steps[-1] == joint:
        start = _last_operand(steps[:-1])
        parts.append(steps[start:-1])
        steps = steps[:start]
    return System(tuple(_limit(study, part) for part in [steps, *parts[::-1]]), joint == ("or", 2))


def _last_operand(steps: tuple[Step, ...]) -> int:
    """Return where the last whole operand of a postfix program starts."""
    start, wanted = len(steps), 1
    while wanted:
        start -= 1
        step = steps[start]
        wanted += step[1] - 1 if isinstance(step, tuple) else -1
    return start
