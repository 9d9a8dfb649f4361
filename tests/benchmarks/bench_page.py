"""From a key pressed on a handle of the page to its new section and figures, in Chromium."""

import logging
import shutil
import statistics
import tempfile
from pathlib import Path

from studies.command.example import FOLDER
from tests.benchmarks.timing import Ratio
from tests.studies.browser.driving import chromium, opened, served, settled

NUDGE = """async ([title, key]) => {
  const answer = document.getElementById("answer"), started = performance.now();
  const handle = document.querySelector(`.handle[title*="${title}"]`);
  handle.dispatchEvent(new KeyboardEvent("keydown", {key}));
  await new Promise((done) => {
    const watcher = new MutationObserver(() => answer.classList.contains("stale") || done());
    watcher.observe(answer, {attributes: true});
  });
  await document.getElementById("section").decode();
  await new Promise(requestAnimationFrame);
  return (performance.now() - started) / 1000;
}"""
MOVED = {"slope": "model.layers.0.top.1.0", "breakwater-wave": "model.caisson.width"}


def measure():
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        for name, key in MOVED.items():
            with served(Path(shutil.copy(FOLDER / f"{name}.toml", folder))) as (address, _):
                tab = settled(opened(browser, address))
                times = [tab.evaluate(NUDGE, [key, "ArrowRight"]) for _ in range(23)][3:]
                tab.close()
            middle = statistics.median(times)
            took = f"{middle:.3f} s; the slowest of 20, {max(times):.3f} s"
            yield Ratio(f"the page follows a handle of `{name}`", took, "0.2 s", 0.2 / middle, 1)
