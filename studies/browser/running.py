"""A study's run in a process of its own, which reports in lines of JSON and can be stopped."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from reliability.cautions import grouped
from reliability.layout import warnings_of
from reliability.workers import Interim
from studies.browser.preview import in_json
from studies.errors import StudyError
from studies.report.blocks import Listing, Paragraph, number
from studies.report.summary import answer, headline
from studies.results.storage import locked
from studies.runs.plan import load
from studies.runs.running import run_plan

_SELDOM = 0.3
"""Seconds between two running estimates."""


class Run:
    """Starts a run, and follows it."""

    def __init__(self, study: Path, folder: Path) -> None:
        self.news: dict[str, Any] = {"state": "running"}
        command = sys.executable, "-P", "-m", __name__, str(study), str(folder)
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._follower = threading.Thread(target=self._follow, daemon=True)
        self._follower.start()

    def stop(self) -> None:
        """End the run. Its checkpoint stays, and any earlier result."""
        if self.news["state"] == "running":
            self.news = {"state": "stopped"}
            self._process.kill()
            self._process.wait()

    def _follow(self) -> None:
        with self._process as process:
            for line in process.stdout or ():
                if self.news["state"] == "running":
                    self.news = self.news | json.loads(line)
        if self.news["state"] == "running":
            ended = f"the run ended with status {process.returncode}; see the terminal"
            self.news = {"state": "failed", "problems": [ended]}


def _run(study: Path, folder: Path, say: Callable[..., None]) -> None:
    plan, due = load(study, {}), 0.0
    first = plan.studies[0]
    in_steps = plan.axes or first.frame.observations or hasattr(first.analysis, "solve_for")
    title = "One step of the analysis, which is not its answer" if in_steps else "So far"

    def interim(estimates: Interim) -> None:
        nonlocal due
        if (started := time.monotonic()) > due:
            rows = [(name, *(number(x, 3) for x in row)) for name, row in estimates().items()]
            say(blocks=in_json([Listing(title, ("", "estimate", "95 % from", "to"), rows)]))
            due = started + max(_SELDOM, 20 * (time.monotonic() - started))

    def progress(done: int, total: int) -> None:
        say(progress=done / total)

    with locked(folder):
        result, written = run_plan(plan, folder, progress=progress, interim=interim)
    say(
        state="done",
        text=plan.document.text,
        blocks=in_json([Paragraph(headline(result)), *answer(result)]),
        warnings=grouped(warnings_of(result)),
        files={name: str(path) for name, path in written.items()},
    )


def _main(study: str, folder: str) -> None:
    channel, server = os.fdopen(os.dup(1), "w"), os.dup(0)
    os.dup2(2, 1)  # A user's function may print, or read.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def say(**news: Any) -> None:
        print(json.dumps(news), file=channel, flush=True)

    def end_with_the_server() -> None:
        os.read(server, 1)
        os._exit(1)

    threading.Thread(target=end_with_the_server, daemon=True).start()
    try:
        _run(Path(study), Path(folder), say)
    except StudyError as error:
        say(state="failed", problems=error.problems)
    except (RuntimeError, OSError, MemoryError) as error:
        say(state="failed", problems=[f"the computation failed: {str(error) or 'out of memory'}"])
    except KeyboardInterrupt:
        say(state="stopped")


if __name__ == "__main__":
    _main(*sys.argv[1:])
