"""What is said on stderr while a study runs."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import Any

from numba.core import event
from rich.console import Console
from rich.progress import Progress


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, happening: Any) -> None:
        ours = happening.data["dispatcher"].py_func.__module__.startswith("mechanics")
        if ours and not self.said:
            self.said = True
            print("Compiling this model's kernels; later runs start at once.", file=sys.stderr)

    def on_end(self, happening: Any) -> None:
        pass


def compile_notice() -> contextlib.AbstractContextManager[Any]:
    """Say once that kernels are being compiled, if any is."""
    return event.install_listener("numba:compile", _CompileNotice())


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """Yield a function that moves a bar, or None when stderr is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    with Progress(console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("Running", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
