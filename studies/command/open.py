"""`revet open`."""

import argparse
import contextlib
import importlib.util
import logging
import secrets
import threading
import webbrowser
from pathlib import Path

from studies.errors import StudyError


def main(options: argparse.Namespace) -> None:
    """Serve the page on this machine alone, until Ctrl-C."""
    if not all(map(importlib.util.find_spec, ("flask", "tomlkit"))):
        raise StudyError("the page needs revet's extra 'page': in the clone, pip install '.[page]'")
    from werkzeug.serving import make_server

    from studies.browser.server import HOST, Desk, application

    desk, token = Desk(options.study, Path.cwd()), secrets.token_urlsafe(24)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server(HOST, 0, application(desk, token), threaded=True)
    address = f"http://{HOST}:{server.port}/{token}/"
    print(f"{address}\nThe page is at that address. Ctrl-C here ends it.", flush=True)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        server.serve_forever()
    desk.stop()
