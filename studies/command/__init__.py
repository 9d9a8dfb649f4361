"""The `revet` command. Nothing heavy is imported until a sub-command needs it."""

import argparse
import contextlib
import gc
import importlib
import importlib.util
import os
import sys
from pathlib import Path

from studies.command.arguments import parser
from studies.errors import SPELT_OUT, StudyError

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def alone() -> int:
    """Run the command as a process of its own, which can then skip what it will not need."""
    options = parser().parse_args()
    if options.command == "run" and options.cluster is None and not _has_own_code(options):
        sys.modules.update(dict.fromkeys(("dask", "distributed")))  # type: ignore[arg-type]
    gc.disable()  # Importing makes many objects and no garbage.
    try:
        with contextlib.suppress(ImportError):  # `main` says what is wrong.
            importlib.import_module(f"studies.command.{options.command}")
    finally:
        gc.freeze()
        gc.set_threshold(50_000)
        gc.enable()
    status = main()
    gc.freeze()  # Python need not search the heap as it ends.
    return status


def _has_own_code(options: argparse.Namespace) -> bool:
    """Return whether a study may run the user's Python. Otherwise only xarray would load Dask."""
    with contextlib.suppress(OSError):
        words = options.study.is_file() and options.study.read_bytes().replace(b"\0", b"")
        return not words or b"python" in words + " ".join(options.set).encode(errors="replace")
    return True


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELT_OUT)
    try:
        _check_environment()
        importlib.import_module(f"studies.command.{options.command}").main(options)
    except StudyError as error:
        return _stop(BAD_INPUT, *error.problems)
    except KeyboardInterrupt:
        advice = "; continue with --resume" * (options.command == "run")
        return _stop(INTERRUPTED, f"interrupted; any earlier result is unchanged{advice}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except (RuntimeError, OSError, MemoryError) as error:
        if os.environ.get("REVET_TRACEBACK"):
            raise
        return _stop(FAILED, f"the computation failed: {str(error) or 'out of memory'}")
    return DONE


def _stop(status: int, *messages: str) -> int:
    for message in messages:
        printable = "".join(c if c.isprintable() else " " for c in message)
        print(f"revet: {printable}", file=sys.stderr)
    return status


def _check_environment() -> None:
    """Refuse to run when the unrelated `reliability` package of PyPI has taken our place."""
    spec = importlib.util.find_spec("reliability")
    origin = Path(spec.origin) if spec and spec.origin else None
    if origin is None or "reliability.problem" not in origin.read_text(errors="replace"):
        raise StudyError(
            f"the package 'reliability' found at {origin} is not revet's: an unrelated project has "
            "the same name. Install revet in an environment of its own."
        )
