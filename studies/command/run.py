"""`revet run`."""

import argparse
import contextlib
import json
import os
import sys
from collections.abc import Iterator

from studies.command.arguments import output_folder
from studies.command.progress import compile_notice, progress_bar
from studies.document import parse_setting
from studies.report.terminal import print_summary
from studies.results.as_json import as_json
from studies.results.export import export
from studies.runs.checkpoint import has_checkpoint
from studies.runs.running import has_fields, load, run_plan


def main(options: argparse.Namespace) -> None:
    """Run a study, store its result and report, and print its answer."""
    folder = output_folder(options)
    with _prints_to_stderr(), compile_notice():
        plan = load(options.study, dict(map(parse_setting, options.set)))
        if options.resume and not has_checkpoint(folder):
            print(f"There is no broken run to resume in {folder}.", file=sys.stderr)
        with progress_bar() as progress:
            result = run_plan(
                plan,
                folder,
                jobs=options.jobs,
                resume=options.resume,
                cluster=options.cluster,
                report=not options.no_report,
                progress=progress,
            )
    exported = export(result, folder, options.export)
    if options.json:
        print(json.dumps(as_json(result), allow_nan=False))
        return
    print_summary(result)
    print(f"Result: {folder / 'result.nc'}")
    if has_fields(result):
        print(f"Fields: {folder / 'fields.vtu'}")
    if not options.no_report:
        print(f"Report: {folder / 'report.html'}")
    for path in exported:
        print(f"Exported: {path}")


@contextlib.contextmanager
def _prints_to_stderr() -> Iterator[None]:
    """Keep stdout for the answer: a user's function may print, here or in another process."""
    sys.stdout.flush()
    stdout = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)
