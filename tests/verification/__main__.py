"""Print the verification page: `python -m tests.verification [SUBJECT ...]`."""

import inspect
import sys

from tests.verification.checks import SHARED, subjects

HEAD = """# Verification

Each expected value beside revet's. `make verification-page` writes this page from
`tests/verification/`, where the same rows are tests. A row without a tolerance is a comparison
that is reported and not asserted.
"""


def row(check):
    gap = check.ours - check.expected
    difference = f"{gap / abs(check.expected):+.2%}" if check.expected else f"{gap:+.2g}"
    allowed = [f"{check.relative * 100:g} %"] * bool(check.relative)
    allowed += [f"{check.absolute:.3g}"] * bool(check.absolute)
    verdict = " or ".join(allowed) + ("" if check.passes else " **not met**")
    values = f"{check.expected:.5g} | {check.ours:.5g}"
    return f"| {check.case} | {values} | {difference.replace('%', ' %')} | {verdict or '–'} |"


def table(cases):
    title, _, source = inspect.getdoc(cases).partition("\n")
    print(f"### {title.rstrip('.')}\n\n{source.strip()}\n")
    if hasattr(cases, "needs_shared") and not SHARED.is_dir():
        print("Not run: the folder of reference cases is not beside the project.\n")
        return True
    checks = list(cases())
    print("| case | expected | revet | difference | tolerance |\n|---|---|---|---|---|")
    print("\n".join(map(row, checks)), end="\n\n", flush=True)
    return all(check.passes for check in checks)


def main(names):
    print(HEAD)
    passed = True
    for subject in subjects():
        if not names or subject.__name__.rpartition("cases_")[2] in names:
            title, _, text = inspect.getdoc(subject).partition("\n")
            print(f"## {title.rstrip('.')}\n\n{text.strip()}".strip(), end="\n\n")
            passed &= all([table(cases) for cases in subject.CASES])  # noqa: C419
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
