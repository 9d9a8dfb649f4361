"""Every command and code block of the README and the docs runs, and every link leads somewhere.

A page's blocks run in order in an empty folder. A TOML block is a study, saved as study.toml and
checked, unless its first line is `# file: NAME`. A text block that starts with `$ revet run` is an
answer: the command must print each of its further lines. `make` and `pip` lines are run by CI
itself and by the test of installing.
"""

import re
import shlex
import subprocess
from pathlib import Path

import pytest

from tests.python_reference import python_reference

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def shell(revet, line):
    words = shlex.split(line, comments=True)
    if words[:1] == ["revet"]:
        redirected = words[-2:-1] == [">"]
        outcome = revet(*words[1 : -2 if redirected else None])
        assert outcome.status == 0, f"{line}\n{outcome.err}"
        if redirected:
            Path(words[-1]).write_text(outcome.out, encoding="utf-8")
    elif words[:1] == ["make"]:
        assert re.search(rf"(?m)^{words[1]}:", (ROOT / "Makefile").read_text())
    elif words and words[0] != "pip":
        subprocess.run(line, shell=True, check=True)


def lines_of(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def not_printed(revet, answer):
    """Run the command on an answer's first line, and return the lines that it did not print."""
    command, *shown = lines_of(answer.replace("\\\n", " "))
    outcome = revet(*shlex.split(command, comments=True)[2:])
    assert outcome.status == 0, f"{command}\n{outcome.err}"
    printed = lines_of(f"{outcome.out}\n{outcome.err}")
    print(outcome.out, outcome.err)
    return [line for line in shown if line not in printed]


def test_an_answer_is_compared_line_by_line(revet, write):
    write('[model]\nkind = "formula"\noutputs.y = "2 + 3"\n')
    assert not_printed(revet, "$ revet run study.toml --no-report\ny  5.000\ny 5\n") == ["y 5"]


def long_ones_marked(page):
    """A page that runs whole studies is left to the long tests; the README is not."""
    runs = re.search(r"revet run|studies\.run", page.read_text(encoding="utf-8"))
    marks = [pytest.mark.slow] if runs and page != PAGES[0] else []
    return pytest.param(page, marks=marks, id=str(page.relative_to(ROOT)))


@pytest.mark.parametrize("page", list(map(long_ones_marked, PAGES)))
def test_a_pages_blocks_run(page, revet):
    names = {"__name__": "manual"}
    for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert language in ("sh", "python", "toml", "text"), code
        if named := re.match(r"# file: (\S+)\n", code):
            Path(named[1]).write_text(code.partition("\n")[2], encoding="utf-8")
        elif language == "toml":
            Path("study.toml").write_text(code, encoding="utf-8")
            shell(revet, "revet check study.toml")
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                shell(revet, line)
        elif code.startswith("$ revet run "):
            assert not_printed(revet, code) == []


def test_the_python_reference_is_current():
    page = (ROOT / "docs/python-reference.md").read_text(encoding="utf-8")
    assert page == python_reference(), "run `make reference`"


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_every_page_is_linked():
    linked, broken = {PAGES[0]}, []
    for page in PAGES:
        for link in re.findall(
            r"\]\((?!http)([^) ]+)\)", BLOCK.sub("", page.read_text(encoding="utf-8"))
        ):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []
    assert set(PAGES) <= linked
