"""`revet example`."""

import argparse
import sys
from pathlib import Path

from studies.errors import StudyError, suggestion

FOLDER = Path(__file__).parents[1] / "examples"


def main(options: argparse.Namespace) -> None:
    """List the examples, each with the title on its first line, or print one."""
    files = dict(sorted((file.stem, file) for file in FOLDER.glob("*.toml")))
    if options.name is None:
        width = max(map(len, files))
        for name, file in files.items():
            title = file.read_text(encoding="utf-8").split("\n")[0].partition("=")[2].strip(' "')
            print(f"{name:{width}}  {title}")
    elif options.name in files:
        sys.stdout.flush()
        sys.stdout.buffer.write(files[options.name].read_bytes())
    else:
        raise StudyError(f"no example is named '{options.name}'; {suggestion(options.name, files)}")
