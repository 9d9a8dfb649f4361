"""`revet run`."""

import argparse
import contextlib
import json
import sys

from reliability import Workers
from studies.command.arguments import output_folder
from studies.command.progress import compile_notice, progress_bar
from studies.document import parse_setting
from studies.report.terminal import print_summary
from studies.results.as_json import as_json
from studies.results.storage import prepare_folder, save_report, save_result
from studies.running import carry_out, load


def main(options: argparse.Namespace) -> None:
    """Run a study, store its result and report, and print its answer."""
    folder = output_folder(options)
    with contextlib.redirect_stdout(sys.stderr), compile_notice():  # A user's function may print.
        plan = load(options.study, dict(map(parse_setting, options.set)))
        prepare_folder(folder)
        with progress_bar() as progress:
            result = carry_out(plan, Workers(options.jobs, progress))
    save_result(result, folder / "result.nc")
    if not options.no_report:
        save_report(result, folder / "report.html")
    if options.json:
        print(json.dumps(as_json(result), allow_nan=False))
        return
    print_summary(result)
    print(f"Result: {folder / 'result.nc'}")
    if not options.no_report:
        print(f"Report: {folder / 'report.html'}")
