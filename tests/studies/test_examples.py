"""Every example is valid alone, and its report holds together in a real browser."""

import json
import os
import re
import shutil
import subprocess

import pytest

from studies.command.example import FOLDER
from studies.runs.plan import load

NAMES = sorted(file.stem for file in FOLDER.glob("*.toml") if file.stem != "python-function")
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --enable-logging=stderr --dump-dom "
    "--window-size=700,1000"
)
# The page is laid out at the printed width of A4.
PROBE = """<style>body { width: 178mm; margin: 0; padding: 0 }</style><script>
addEventListener("load", () => {
  const cut = [], page = document.body.getBoundingClientRect();
  for (const each of document.querySelectorAll("table, pre, p, li, svg text")) {
    const box = each.getBoundingClientRect();
    const frame = each.ownerSVGElement?.getBoundingClientRect() ?? page;
    const beyond = Math.max(frame.left - box.left, box.right - frame.right,
                            frame.top - box.top, box.bottom - frame.bottom);
    if (beyond > 3) cut.push(each.textContent.slice(0, 60));
  }
  const requests = performance.getEntriesByType("resource").map((each) => each.name);
  document.body.textContent = "PROBE" + JSON.stringify({cut, requests}) + "PROBE";
});
</script>"""


def assert_sound_in_a_browser(report):
    if BROWSER is None:
        pytest.skip("no Chromium on the PATH")
    page = report.read_text(encoding="utf-8")
    assert not re.search(r"""<script|(href|src)="(?!#|data:)|url\((?!#)""", page)
    probed = report.with_name("probed.html")
    probed.write_text(page.replace("</head>", PROBE + "</head>"), encoding="utf-8")
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    profile = f"--user-data-dir={report.parent / 'profile'}"
    command = [BROWSER, *FLAGS.split(), *as_root, profile, probed.as_uri()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert "CONSOLE" not in done.stderr
    assert json.loads(done.stdout.split("PROBE")[-2]) == {"cut": [], "requests": []}


def test_the_list_gives_each_name_first(revet):
    listed = [line.split()[0] for line in revet("example").out.splitlines()]
    assert listed == sorted([*NAMES, "python-function"])
    assert "did you mean 'slope'" in revet("example", "slop").err


@pytest.mark.parametrize("name", NAMES)
def test_an_example_needs_no_other_file(name, example):
    assert load(example(name), {}).studies[0].frame.title


def test_a_report_with_awkward_words_is_sound_in_a_browser(revet, example, tmp_path):
    words, study = "<script>=1+1 $x$ 捨石", example("breakwater-life")
    text = study.read_text().replace('"rubble"', f'"{words}"').replace(".rubble", f'."{words}"')
    study.write_text(text, encoding="utf-8")
    settings = "--set", "analysis.samples=300", "--set", f"title={words * 9}"
    assert revet("run", study, "--out", ".", *settings).status == 0
    assert "&lt;script&gt;=1+1 $x$ 捨石</text>" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )
    assert_sound_in_a_browser(tmp_path / "report.html")


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_an_example_runs_whole_and_its_report_is_sound(name, revet, example, tmp_path):
    assert revet("run", example(name), "--out", ".", "--json").json["evaluations"] > 0
    assert revet("report", "result.nc", "--export", "csv").status == 0
    assert_sound_in_a_browser(tmp_path / "report.html")
