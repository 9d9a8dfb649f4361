"""Running batches in order, on one core or on many."""

import contextlib
import functools
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

import joblib

from reliability.arrays import Floats, Seeds
from reliability.batches.journal import Journal
from reliability.batches.pools import Parcel, in_threads, on_cluster, on_processes, start_processes
from reliability.problem import Evaluation, Problem

Batch = TypeVar("Batch")
Answer = TypeVar("Answer")
Interim = Callable[[], dict[str, tuple[float, float, float]]]
"""Works out the estimates so far, each with its 95 % interval, by what they are of."""

_WORTH_SENDING, _PATIENCE, _WORTH_STARTING = 0.1, 0.5, 3.0
"""Seconds of work: that pay for a trip to other processes; that are done here before any is
started; and that pay for starting them."""
_MOST_JOBS_PER_CORE = 8
_cores = functools.cache(joblib.cpu_count)


@dataclass
class Workers:
    """Where batches run. The numbers never depend on it."""

    jobs: int | None = None
    """How many at once; every core if absent."""
    progress: Callable[[int, int], None] | None = None
    """Called with the batches done and their total."""
    cluster: Any = field(default=None, kw_only=True)
    """A `distributed.Client`, whose workers then take the place of this machine's."""
    journal: Journal | None = field(default=None, init=False)
    """Keeps each batch's answer, and gives back those of an earlier, broken run."""
    interim: Callable[[Interim], None] = field(init=False, repr=False, compare=False)
    """Called by an analysis whenever its estimates have moved."""
    startup_seconds: float = field(default=0.0, init=False)
    """Time spent starting processes, which is no part of an analysis."""
    _pace: float = field(default=0.0, init=False, repr=False)
    """Seconds that the last batch took on one core."""
    _unshared: float = field(default=0.0, init=False, repr=False)
    """Seconds spent here on work that processes could have shared."""

    def __post_init__(self) -> None:
        self.interim = lambda _: None
        if self.jobs is not None and self.jobs < 1:
            raise ValueError(f"jobs must be at least 1; found {self.jobs}")

    def with_journal(self, journal: Journal) -> Self:
        """Keep the answers in this journal from now on."""
        self.journal = journal
        return self

    def map(
        self, problem: Problem, task: Callable[[Problem, Batch], Answer], batches: Sequence[Batch]
    ) -> Generator[Answer, None, None]:
        """Yield `task(problem, batch)` for each batch, in order. The caller may stop early."""
        call, stored = self.journal.begin(batches) if self.journal else (0, set[int]())
        wanted = (batch for index, batch in enumerate(batches) if index not in stored)
        fresh = self._answers(problem, task, wanted, len(batches) - len(stored))
        with contextlib.closing(fresh):
            for index, batch in enumerate(batches):
                if self.journal and index in stored:
                    answer = self.journal.read(call, index)
                else:
                    answer = next(fresh)
                    if self.journal:
                        self.journal.write(call, index, batch, answer)
                if self.progress is not None and len(batches) > 1:
                    self.progress(index + 1, len(batches))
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
        self, problem: Problem, task: Callable[..., Answer], batches: Iterator[Any], count: int
    ) -> Generator[Answer, None, None]:
        jobs = min(self.jobs or _cores(), _MOST_JOBS_PER_CORE * _cores())
        if count > 1 and self.cluster is not None:
            yield from on_cluster(self.cluster, Parcel.of(problem, task), batches)
        elif count < 2 or jobs == 1:
            yield from (task(problem, batch) for batch in batches)
        elif problem.threads:
            yield from in_threads(jobs, lambda batch: task(problem, batch), batches)
        else:
            while count and not self._worth_processes(count):
                yield self._timed(problem, task, next(batches), count)
                count -= 1
            if count:
                yield from self._on_processes(jobs, Parcel.of(problem, task), batches)

    def _worth_processes(self, count: int) -> bool:
        ahead = self._pace * count
        repaid = self._unshared > _PATIENCE and self._unshared + ahead > _WORTH_STARTING
        return count > 1 and ahead > _WORTH_SENDING and (repaid or self.startup_seconds > 0)

    def _timed(
        self, problem: Problem, task: Callable[..., Answer], batch: Any, count: int
    ) -> Answer:
        started = time.perf_counter()
        answer = task(problem, batch)
        self._pace = time.perf_counter() - started
        if count > 1 and self._pace * count > _WORTH_SENDING:
            self._unshared += self._pace
        return answer

    def _on_processes(self, jobs: int, parcel: Parcel, batches: Iterator[Any]) -> Iterator[Any]:
        if not self.startup_seconds:
            started = time.perf_counter()
            start_processes(jobs, parcel)
            self.startup_seconds = time.perf_counter() - started
        with contextlib.closing(on_processes(jobs, parcel, batches)) as answers:
            for answer, seconds in answers:
                self._pace = seconds
                yield answer


def _evaluate(problem: Problem, batch: tuple[Floats, Seeds | None]) -> Evaluation:
    return problem.evaluate(*batch)
