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


PEAK_MEMORY = """
def peak_megabytes():
    import re, resource, sys
    if sys.platform == "linux":  # There, ru_maxrss starts at what the parent held.
        return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
"""
"""For the start of a child process's script."""
