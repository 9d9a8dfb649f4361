"""Run the verification and print it: `python -m tests.verification [SUBJECT[-FUNCTION] ...]`.

With no name, every function of cases is run and the whole page is printed. With names, only those
are. Each function's rows are kept in results/verification/.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from tests.verification import rows
from tests.verification.checks import SHARED, name_of, subjects
from tests.verification.page import page, sections


def parser():
    flags = argparse.ArgumentParser(prog="python -m tests.verification", description=__doc__)
    flags.add_argument("names", nargs="*", metavar="SUBJECT[-FUNCTION]")
    flags.add_argument(
        "--page",
        action="store_true",
        help="print the whole page, and run only what is named or has no kept rows",
    )
    flags.add_argument(
        "--pin",
        action="store_true",
        help="record what the comparisons now give; only once a change in them is understood",
    )
    flags.add_argument("--jobs", type=int, default=1, metavar="N", help="functions run at once")
    return flags


def run(functions, pin, jobs):
    """Return whether every function ran to its end."""
    pins = [pin] * len(functions)
    if jobs == 1:
        return all(list(map(rows.renew, functions, pins)))
    with ProcessPoolExecutor(jobs, mp_context=get_context("spawn")) as pool:
        return all(list(pool.map(rows.renew, functions, pins)))


def main(arguments):
    options = parser().parse_args(arguments)
    every = [cases for subject in subjects() for cases in subject.CASES]
    called = {cases: {name_of(cases), name_of(cases).partition("-")[0]} for cases in every}
    if unknown := set(options.names).difference(*called.values()):
        parser().error(f"no such subject or function: {', '.join(sorted(unknown))}")
    named = [cases for cases in every if called[cases].intersection(options.names)]
    whole = options.page or not named
    shown = every if whole else named
    possible = [c for c in shown if SHARED.is_dir() or not hasattr(c, "needs_shared")]
    due = [c for c in possible if c in named or not options.page or rows.kept(c) is None]
    if not run(due, options.pin, options.jobs):
        return 1
    found = {cases: rows.kept(cases) if cases in possible else [] for cases in shown}
    print(page(found) if whole else "\n\n".join(sections(found)))
    return 0 if all(row.passes for table in found.values() for row in table) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
