"""The sub-commands and their flags. Each sub-command is the module of the same name."""

import argparse
from pathlib import Path

from studies.version import VERSION


def parser() -> argparse.ArgumentParser:
    """Return the parser of the command line."""
    top = argparse.ArgumentParser(
        prog="revet",
        description="Reliability-based design of breakwaters, quays, retaining walls and slopes.",
        epilog="Start with: revet example breakwater-life > life.toml && revet run life.toml",
    )
    top.add_argument("--version", action="version", version=f"revet {VERSION}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _run_flags(commands.add_parser("run", help="run a study", allow_abbrev=False))
    page = commands.add_parser("open", help="edit and run a study in a browser")
    page.add_argument("study", nargs="?", type=Path, metavar="STUDY.toml", help="default: ask")
    page.add_argument("--no-browser", action="store_true", help="only print the page's address")
    example = commands.add_parser("example", help="list the examples, or print one")
    example.add_argument("name", nargs="?", metavar="NAME")
    _study_flags(commands.add_parser("check", help="validate a study and draw its section"))
    report = commands.add_parser("report", help="write the report of a stored result again")
    report.add_argument("result", type=Path, metavar="RESULT.nc")
    report.add_argument("--out", type=Path, metavar="DIR", help="default: beside the result")
    _export_flag(report)
    commands.add_parser("schema", help="print the study file's JSON Schema, for editors")
    return top


def _study_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument("study", type=Path, metavar="STUDY.toml")
    command.add_argument("--out", type=Path, metavar="DIR", help="default: results/STUDY")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="set a dotted key to a TOML value; may be repeated",
    )


def _run_flags(command: argparse.ArgumentParser) -> None:
    _study_flags(command)
    command.add_argument("--json", action="store_true", help="print one JSON object, and no more")
    where = command.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=_at_least_one, metavar="N", help="default: every core")
    where.add_argument("--cluster", metavar="ADDRESS", help="run on a Dask scheduler's workers")
    command.add_argument("--resume", action="store_true", help="continue a run that was broken off")
    command.add_argument("--no-report", action="store_true", help="do not write report.html")
    _export_flag(command)


def _export_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--export",
        action="extend",
        type=_formats,
        default=[],
        metavar="svg,csv,xlsx",
        help="also write the plots, or the tables, in any of these formats",
    )


def _formats(text: str) -> list[str]:
    formats = [word.strip().lower() for word in text.split(",")]
    if not set(formats) <= {"svg", "csv", "xlsx"}:
        raise argparse.ArgumentTypeError(
            f"must be svg, csv or xlsx, joined by commas; found {text}"
        )
    return formats


def output_folder(options: argparse.Namespace) -> Path:
    """Return where a study's files go."""
    return options.out or Path("results") / options.study.stem


def _at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, at least 1; found {text}")
    return int(text)
