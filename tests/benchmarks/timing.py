"""Timing revet beside a peer. Each `bench_*.py` here has a `measure()` that yields ratios."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    job: str
    ours: str
    peer: str
    ratio: float
    target: float | None = None


def best_time(work, repeats=3, clock=time.process_time):
    """The least processor time of some runs, and the last answer. Warm `work` up first."""
    times = []
    for _ in range(repeats):
        started = clock()
        answer = work()
        times.append(clock() - started)
    return min(times), answer
