"""`revet example`."""

import argparse
import sys
from pathlib import Path

from studies.errors import StudyError, suggestion

FOLDER = Path(__file__).parents[1] / "examples"


def examples() -> dict[str, tuple[str, Path]]:
    """Return each example's title, which is on its first line, and its file."""
    files = sorted((file.stem, file) for file in FOLDER.glob("*.toml"))
    lines = {name: file.read_text(encoding="utf-8").split("\n")[0] for name, file in files}
    return {name: (lines[name].partition("=")[2].strip(' "'), file) for name, file in files}


def main(options: argparse.Namespace) -> None:
    """List the examples, or print one."""
    files = examples()
    if options.name is None:
        width = max(map(len, files))
        for name, (title, _) in files.items():
            print(f"{name:{width}}  {title}")
    elif options.name in files:
        sys.stdout.flush()
        sys.stdout.buffer.write(files[options.name][1].read_bytes())
    else:
        raise StudyError(f"no example is named '{options.name}'; {suggestion(options.name, files)}")
