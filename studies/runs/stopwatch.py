"""The time of an analysis alone, without compiling, loading kernels or starting workers."""

import contextlib
import threading
import time
from collections.abc import Iterator
from typing import Any

import xarray as xr
from numba.core import event

from reliability import Workers


class Stopwatch(event.Listener):
    """Listens to numba's compiler lock, and leaves out the time for which any thread wants it."""

    def __init__(self, workers: Workers) -> None:
        xr.DataTree(xr.Dataset({"a": ("b", [0.0])}, {"b": ["c"]}))  # Its first use imports much.
        self.seconds = 0.0
        self._workers, self._guard = workers, threading.Lock()
        self._waiting, self._since, self._compiling = 0, 0.0, 0.0

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """Add the time of a block."""
        started = self._now()
        yield
        self.seconds += max(self._now() - started, 0.0)

    def on_start(self, happening: Any) -> None:
        with self._guard:
            if not self._waiting:
                self._since = time.perf_counter()
            self._waiting += 1

    def on_end(self, happening: Any) -> None:
        with self._guard:
            self._waiting -= 1
            if not self._waiting:
                self._compiling += time.perf_counter() - self._since

    def _now(self) -> float:
        return time.perf_counter() - self._compiling - self._workers.startup_seconds
