"""Running batches in order, on one core or on many."""

import functools
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import joblib

from reliability.arrays import Floats, Seeds
from reliability.problem import Evaluation, Problem

Batch = TypeVar("Batch")
Answer = TypeVar("Answer")


@dataclass
class Workers:
    """Where batches run. The numbers never depend on it."""

    jobs: int | None = None
    """How many at once; every core if absent."""
    progress: Callable[[int, int], None] | None = None
    """Called with the batches done and their total."""
    startup_seconds: float = field(default=0.0, init=False)
    """Time spent starting processes, which is no part of an analysis."""

    def map(
        self, problem: Problem, task: Callable[[Problem, Batch], Answer], batches: Sequence[Batch]
    ) -> Iterator[Answer]:
        """Yield `task(problem, batch)` for each batch, in order."""
        for done, answer in enumerate(self._answers(problem, task, batches), start=1):
            if self.progress is not None and len(batches) > 1:
                self.progress(done, len(batches))
            yield answer

    def evaluate(self, problem: Problem, normals: Floats, seeds: Seeds | None = None) -> Evaluation:
        """Evaluate points of standard normal space, a row a point, batch by batch."""
        step = problem.batch_size
        batches = [
            (normals[at : at + step], None if seeds is None else seeds[at : at + step])
            for at in range(0, len(normals), step)
        ]
        return Evaluation.joined(list(self.map(problem, _evaluate, batches)))

    def _answers(
        self, problem: Problem, task: Callable[[Problem, Batch], Answer], batches: Sequence[Batch]
    ) -> Iterator[Answer]:
        jobs = self.jobs or joblib.cpu_count()
        if jobs == 1 or len(batches) < 2:
            return (task(problem, batch) for batch in batches)
        backend = "threading" if problem.threads else "loky"
        if backend == "loky":
            started = time.perf_counter()
            joblib.Parallel(jobs)(joblib.delayed(_ready)(problem) for _ in range(jobs))
            self.startup_seconds += time.perf_counter() - started
        parallel = joblib.Parallel(jobs, backend=backend, return_as="generator", batch_size=1)
        return parallel(map(joblib.delayed(functools.partial(task, problem)), batches))


def _evaluate(problem: Problem, batch: tuple[Floats, Seeds | None]) -> Evaluation:
    return problem.evaluate(*batch)


def _ready(problem: Any) -> None:
    """Do nothing: receiving the problem has made the worker import all that it needs."""
