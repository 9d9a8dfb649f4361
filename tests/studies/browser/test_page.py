"""The page, in headless Chromium."""

import contextlib
import subprocess
import sys
import tomllib

import pytest

from studies import open_result
from tests.studies.browser.driving import (
    CHROMIUM,
    chromium,
    drag,
    enter,
    field,
    opened,
    output,
    served,
    settled,
)

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
COHESION = "model.soils.clay.cohesion"
FORMULA = """title = "<img src=x onerror=alert(1)>"
[variables]
R = 10.0  # kN
S = { dist = "normal", mean = 7.0, sd = 1.0 }
[model]
kind = "formula"
outputs.margin = "R - S"
[limits]
failure = "margin < 0"
[analysis]
kind = "monte-carlo"
samples = 1e10
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    """Opens a study, and at the end holds that the page had no fault."""
    with contextlib.ExitStack() as stack:
        tabs = []

        def call(study, **size):
            address, server = stack.enter_context(served(study))
            tabs.append(stack.enter_context(opened(browser, address, **size)))
            tabs[-1].server = server
            return settled(tabs[-1])

        yield call
        assert [fault for tab in tabs for fault in tab.faults] == []


def save(tab):
    tab.keyboard.press("Control+s")
    tab.wait_for_selector("#saved:text-is('saved')")


def test_edit_drag_undo_and_save(page, example, run):
    study = example("slope")
    text, tab = study.read_text(), page(study)
    first = output(tab, "safety_factor")
    weaker = output(enter(tab, COHESION, "20"), "safety_factor")
    assert weaker == pytest.approx(
        run(study, f"{COHESION}=20").json["outputs"]["safety_factor"]["value"], rel=1e-3
    )
    assert output(drag(tab, "model.layers.0.top.1.0", -60, 0), "safety_factor") > weaker
    assert 13 < float(field(tab, "model.layers.0.top.1.0").input_value()) < 16
    tab.click("#undo")  # The whole drag is one step.
    tab.wait_for_selector("#redo:enabled")
    assert output(settled(tab), "safety_factor") == weaker < first
    assert study.read_text() == text
    save(tab)
    lines = zip(text.split("\n"), study.read_text().split("\n"), strict=True)
    assert [new.split("#")[0].strip() for old, new in lines if old != new] == ["cohesion = 20.0"]


def test_a_bad_value_shows_at_its_field_and_strikes_the_figures_out(page, write):
    tab = page(study := write(FORMULA))
    for typed, words in (("-1", "must be greater than or equal to 0"), ("1,5", "decimal comma")):
        enter(tab, "variables.S.sd", typed)
        beside = field(tab, "variables.S.sd").locator("xpath=../../p[@class='mistake']")
        assert words in beside.inner_text() and tab.locator("#answer.stale").count()
    enter(tab, "variables.R", "11")  # The other field still holds what is not in the study.
    assert "sd: cannot read 1,5; it has a decimal comma" in tab.inner_text("#problems")
    tab.keyboard.press("Control+s")
    tab.wait_for_selector("#notice:has-text('Not saved')")
    assert study.read_text() == FORMULA
    assert output(enter(tab, "variables.S.sd", "2"), "margin") == 4
    assert not tab.locator(".mistake, #answer.stale, #notice:visible").count()


def test_no_button_puts_a_zero_in_place_of_a_value(page, write):
    spread = '{ dist = "uniform", low = 6.0, high = 9.0 }\nT = "2 * R + nothing"'
    tab = page(write(FORMULA.replace('{ dist = "normal", mean = 7.0, sd = 1.0 }', spread)))
    assert field(tab, "variables.T:chance").is_disabled()
    field(tab, "variables.S:chance").click()  # With a mistake in the study, there is no density.
    assert field(settled(tab), "variables.S").input_value() == "7.5"


@pytest.mark.slow
def test_what_is_being_typed_is_not_current_and_is_not_lost(page, write):
    tab = page(study := write(FORMULA))
    field(tab, "variables.R").fill("12")
    assert tab.locator("#answer.stale").count() and tab.inner_text("#saved") == "not saved"
    study.write_text(theirs := FORMULA + "seed = 1\n")  # The form is built again.
    field(tab, "analysis.seed").wait_for()
    tab.keyboard.press("Enter")
    tab.wait_for_selector("#answer:not(.stale) td:text-is('5.000')")
    save(tab)
    tab.click("#source summary")
    tab.fill("#text", theirs.replace("10.0", "13.0"))
    assert tab.locator("#answer.stale").count() and tab.inner_text("#saved") == "not saved"
    study.write_text(study.read_text().replace("7.0", "6.0"))
    for _ in range(2):
        tab.wait_for_event("requestfinished", lambda request: request.url.endswith("/file"))
    tab.locator("#text").blur()
    tab.wait_for_selector("#answer:not(.stale) td:text-is('7.000')")


@pytest.mark.slow
def test_a_changed_data_file_renews_the_figures_and_strikes_the_run_out(page, write, tmp_path):
    (data := tmp_path / "loads.csv").write_text("S\n5\n6\n7\n8\n9\n")
    text = FORMULA.replace("mean = 7.0, sd = 1.0", 'data = "loads.csv"').replace("1e10", "100")
    tab = page(write(text))
    tab.click("#run")
    tab.wait_for_selector("#outcome:not(.old) #written")
    assert output(tab, "margin") == 3
    data.write_text("S\n4\n5\n6\n7\n8\n")
    tab.wait_for_selector("#answer:not(.stale) #figures td:text-is('4.000')")
    assert tab.locator("#outcome.old").count() and "a file" in tab.inner_text("#run-state")


@pytest.mark.slow
def test_a_new_soil_shows_the_keys_that_it_lacks(page, example):
    tab = enter(page(example("slope")), "model.soils:new", "peat")
    assert field(tab, "model.soils.peat.cohesion").is_visible()
    assert field(tab, "model.soils.peat.friction_angle").get_attribute("aria-invalid") == "true"


def test_a_number_becomes_a_distribution_with_its_density(page, write):
    tab = page(write(FORMULA))
    field(tab, "variables.R:chance").click()
    tab.wait_for_selector(".density:has-text('between 8.36 and 11.6') svg")
    field(tab, "variables.R.dist").select_option("uniform")
    tab.wait_for_selector(".density:has-text('between 8.44 and 11.6') svg")
    field(tab, "variables.R:chance").click()
    assert float(field(settled(tab), "variables.R").input_value()) == 9.999  # 8.268 to 11.73


def test_an_editors_change_shows_and_is_never_lost(page, write):
    tab = page(study := write(FORMULA))
    enter(enter(tab, "variables.R", "12"), "analysis.samples", "50")
    study.write_text(theirs := FORMULA.replace("7.0", "6.0").replace("1e10", "99") + "# new\n")
    tab.wait_for_selector("#notice:has-text('analysis.samples replaced yours')")
    tab.wait_for_selector("#figures td:text-is('6.000')")
    save(tab)
    assert study.read_text() == theirs.replace("10.0", "12.0")
    study.write_text("[model")
    tab.wait_for_selector("#problems:has-text('study.toml')")
    assert tab.locator("#answer.stale").count() and tab.locator("#text").is_visible()


def test_a_run_shows_its_estimate_stops_and_ends_in_a_report(page, write, tmp_path):
    tab = page(write(FORMULA))
    tab.click("#run")
    tab.wait_for_selector("#estimates td:text-is('pf of failure')")
    tab.click("#stop")
    tab.wait_for_selector("#run-state:has-text('was stopped')")
    assert not (tmp_path / "results/study/result.nc").exists()
    enter(tab, "analysis.samples", "100000").click("#run")
    with tab.expect_popup() as report:
        tab.click("#written a")
    assert report.value.locator("h1").inner_text() == "<img src=x onerror=alert(1)>"
    pf = open_result(tmp_path / "results/study/result.nc")["limits"]["pf"].item()
    assert pf == pytest.approx(0.00135, rel=0.3) and not tab.locator("#outcome.old").count()
    assert enter(tab, "variables.R", "11").locator("#outcome.old").count()


def test_a_users_text_stays_text(page, example):
    study, name = example("slope"), "<img src=x><script>alert(1)</script>"
    text = study.read_text().replace('"clay"', f'"{name}"').replace(".clay]", f'."{name}"]')
    study.write_text(text)
    tab = page(study)
    assert tab.locator("summary", has_text=name).count() and output(tab, "safety_factor") > 1
    enter(tab, "model.layers.1.soil", f"{name}s")
    assert name in tab.inner_text("#problems")
    assert (tab.locator("img").count(), tab.locator("script").count()) == (1, 1)


def test_a_closed_server_is_said_and_the_work_can_be_copied(page, write):
    tab = enter(page(write(FORMULA)), "variables.R", "12")
    tab.server.shutdown()
    tab.wait_for_selector("#closed:visible")
    assert tab.locator("#answer.stale").count() and "R = 12.0" in tab.input_value("#text")


def test_a_narrow_window_and_the_keyboard_alone(page, example):
    tab = page(study := example("breakwater-wave"), width=360, height=700)
    assert tab.evaluate("document.documentElement.scrollWidth") <= 360
    before = tomllib.loads(study.read_text())["model"]
    steps = {"Move model.caisson.width": "Shift+ArrowRight", "model.site.depth": "ArrowUp"}
    for wanted, key in steps.items():
        for _ in range(100):
            tab.keyboard.press("Tab")
            if (tab.evaluate("document.activeElement.ariaLabel") or "").startswith(wanted):
                break
        tab.keyboard.press(key)
    save(settled(tab))
    after = tomllib.loads(study.read_text())["model"]
    assert after["caisson"]["width"] == before["caisson"]["width"] + 1
    assert after["site"]["depth"] == before["site"]["depth"] + 1


@pytest.mark.slow
def test_the_command_offers_the_examples(browser, tmp_path, monkeypatch, request):
    monkeypatch.setenv("PYTHONPATH", str(request.config.rootpath))
    command = sys.executable, "-m", "studies", "open", "--no-browser"
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            with opened(browser, address) as tab:
                tab.click("button:has(b:text-is('formula'))")
                assert settled(tab).inner_text("#name") == "formula.toml"
        finally:
            process.kill()
