"""`revet open`'s server in a thread, and headless Chromium on its page."""

import contextlib
import shutil
import threading

from werkzeug.serving import make_server

from studies.browser.server import HOST, Desk, application

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
PATIENCE = 300_000
"""Milliseconds, in which a model may have to compile."""


@contextlib.contextmanager
def served(study, folder=None):
    """Yield the page's address, and the server."""
    desk = Desk(study, folder)
    server = make_server(HOST, 0, application(desk, "secret"), threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
    try:
        yield f"http://{HOST}:{server.port}/secret/", server
    finally:
        desk.stop()
        server.shutdown()


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


def opened(browser, address, width=1300, height=850):
    """Return a tab with the page. Its `faults` are errors of script, and refused loads."""
    tab = browser.new_page(viewport={"width": width, "height": height})
    tab.set_default_timeout(PATIENCE)
    tab.faults = []
    tab.on("pageerror", lambda error: tab.faults.append(str(error)))
    tab.on("console", lambda said: "Policy" in said.text and tab.faults.append(said.text))
    tab.goto(address)
    return tab


def settled(tab):
    """Wait until the page has the answer to its text."""
    tab.wait_for_selector("#answer[aria-busy=false]")
    return tab


def field(tab, key):
    return tab.locator(f'[data-name="{key}"]')


def enter(tab, key, text):
    field(tab, key).fill(text)
    field(tab, key).press("Enter")
    return settled(tab)


def drag(tab, key, across, down, steps=4):
    """Drag the handle that moves a key, by some pixels."""
    box = tab.locator(f'.handle[title*="{key}"]').first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.mouse.move(x, y)
    tab.mouse.down()
    tab.mouse.move(x + across, y + down, steps=steps)
    tab.mouse.up()
    return settled(tab)


def output(tab, name):
    return float(
        tab.locator(f"#figures tr:has(td:first-child:text-is('{name}')) td").nth(1).inner_text()
    )
