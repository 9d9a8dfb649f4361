"""Every example is valid alone, and its report holds together in a real browser."""

import json
import os
import re
import shutil
import subprocess

import pytest

from studies import open_result
from studies.command.example import FOLDER
from studies.runs.plan import load

NAMES = sorted(file.stem for file in FOLDER.glob("*.toml"))
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --enable-logging=stderr "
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


def browse(page, *flags):
    if BROWSER is None:
        pytest.skip("no Chromium on the PATH")
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    profile = f"--user-data-dir={page.parent / 'profile'}"
    command = [BROWSER, *FLAGS.split(), *as_root, profile, *flags, page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)


def assert_sound_in_a_browser(report):
    page = report.read_text(encoding="utf-8")
    assert not re.search(r"""<script|(href|src)="(?!#|data:)|url\((?!#)""", page)
    probed = report.with_name("probed.html")
    probed.write_text(page.replace("</head>", PROBE + "</head>"), encoding="utf-8")
    done = browse(probed, "--dump-dom")
    assert "CONSOLE" not in done.stderr
    assert json.loads(done.stdout.split("PROBE")[-2]) == {"cut": [], "requests": []}


def assert_labelled(result):
    """Everything has a long name, and every number of the model a unit."""
    for group in result.children.values():
        for name, variable in group.variables.items():
            assert variable.attrs["long_name"], name
    unitless = [
        name
        for group in ("inputs", "outputs", "details")
        for name, variable in result[group].data_vars.items()
        if variable.dtype.kind == "f" and "units" not in variable.attrs
    ]
    assert [name for name in unitless if not name.startswith("fit_")] == []  # See `fit_unit`.
    assert "statistics" in result._repr_html_()


def test_the_list_gives_each_name_first(revet):
    listed = [line.split()[0] for line in revet("example").out.splitlines()]
    assert listed == NAMES
    assert "did you mean 'slope'" in revet("example", "slop").err


@pytest.mark.parametrize("name", [name for name in NAMES if name != "python-function"])
def test_an_example_needs_no_other_file(name, example):
    assert load(example(name), {}).studies[0].frame.title


@pytest.mark.slow
def test_a_report_with_awkward_words_is_sound_in_a_browser(revet, example, tmp_path):
    words, study = "<script>=1+1 $x$ 捨石", example("breakwater-life")
    text = study.read_text().replace('"rubble"', f'"{words}"').replace(".rubble", f'."{words}"')
    study.write_text(text, encoding="utf-8")
    settings = "--set", "analysis.samples=300", "--set", f"title={words * 9}"
    assert revet("run", study, "--out", ".", *settings).status == 0
    assert "&lt;script&gt;=1+1 $x$ 捨石</text>" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )
    assert_labelled(open_result(tmp_path / "result.nc"))
    assert_sound_in_a_browser(tmp_path / "report.html")
    browse(tmp_path / "report.html", f"--print-to-pdf={tmp_path / 'report.pdf'}")
    sizes = re.findall(rb"/MediaBox \[0 0 (\S+) (\S+)\]", (tmp_path / "report.pdf").read_bytes())
    millimetres = {tuple(round(float(side) * 25.4 / 72) for side in size) for size in sizes}
    assert millimetres == {(210, 297)}


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_an_example_runs_whole_and_its_report_is_sound(name, revet, example, write, tmp_path):
    study = example(name)
    if name == "python-function":
        write("\n".join(re.findall(r"(?m)^#   (.*)", study.read_text())), "footing.py")
    answer = revet("run", study, "--out", ".", "--json").json
    assert answer["evaluations"] > 0
    assert not any("nothing reads it" in warning for warning in answer["warnings"])
    assert revet("report", "result.nc", "--export", "svg,csv,xlsx").status == 0
    assert_labelled(open_result(tmp_path / "result.nc"))
    assert_sound_in_a_browser(tmp_path / "report.html")
