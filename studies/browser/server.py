"""The server behind the page. It answers only its own page, at an address with a secret in it."""

import functools
import itertools
import secrets
import threading
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request, send_from_directory

from reliability.inputs.families import BY_MOMENTS, BY_PARAMETERS
from studies.browser.editing import Change, edited, for_json, merged
from studies.browser.preview import preview
from studies.browser.running import Run
from studies.browser.study_file import StudyFile
from studies.command.example import examples
from studies.document import parsed
from studies.errors import StudyError
from studies.kinds import analysis_class, kinds, model_class
from studies.runs.plan import planned
from studies.schema.export import choices, study_schema

HOST = "127.0.0.1"
_STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_OF_THE_PAGE = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_OF_THE_REPORT = (
    "sandbox allow-modals; default-src 'none'; style-src 'unsafe-inline'; img-src data:"
)
Answer = dict[str, Any]


class Desk:
    """What the page can ask. Each public method is a request, and takes its fields."""

    def __init__(self, study: Path | None, folder: Path) -> None:
        self._study = None if study is None else StudyFile(study)
        self._folder = folder
        self._run: Run | None = None
        self._edition_run = 0
        self._drawing, self._writing = threading.Lock(), threading.Lock()

    def start(self) -> Answer:
        """Return the schema for a study, or else the examples."""
        if self._study is None:
            titles = {name: title for name, (title, _) in examples().items()}
            return {"examples": titles, "folder": str(self._folder)}
        with self._drawing:  # Two threads must not import the models at once.
            return {"path": str(self._study.path), "name": self._name, **_vocabulary()}

    def example(self, name: str) -> Answer:
        """Copy an example to a file that is not there yet, and edit that."""
        if self._study is None and name in examples():
            for number in itertools.count(1):
                path = self._folder / f"{name}{f'-{number}' * (number > 1)}.toml"
                if not (path.exists() or path.is_symlink()):
                    with path.open("xb") as file:
                        file.write(examples()[name][1].read_bytes())
                    self._study = StudyFile(path)
                    break
        return {}

    def file(self) -> Answer:
        """Return the text on disk, and the edition of the files that it reads."""
        with self._writing:
            return {"text": self._opened.read(), "edition": self._opened.sources.edition()}

    def edit(self, text: str, changes: list[Answer]) -> Answer:
        """Return the changed text, its data, and which of the schema's classes it uses."""
        text = edited(text, map(Change.asked, changes), self._name)
        data = parsed(text, self._name)
        return {"text": text, "data": for_json(data), "classes": _classes(data)}

    def merge(self, base: str, text: str, file: str) -> Answer:
        """Return the file's text with the page's unsaved changes, and those that had to go."""
        return dict(zip(("text", "lost"), merged(base, text, file, self._name), strict=True))

    def save(self, text: str, base: str) -> Answer:
        """Write the file."""
        with self._writing:
            self._opened.save(text, base)
        return {}

    def view(self, text: str, may_run: bool = False, edition: int = 0, **drawing: Any) -> Answer:
        """Return the section and the figures of a draft, and the `edition` that they were for."""
        document = self._opened.document(text, may_run is True)
        with self._drawing:  # matplotlib's style is global.
            view = preview(document, **drawing)
        has_code = bool(getattr(document.folder, "scripts", ())) and not may_run
        return view | {"has_code": has_code, "edition": edition}

    def run(self) -> Answer:
        """Start the analysis of the file as it is saved."""
        study = self._opened
        with self._drawing:
            if self.news().get("state") != "running":
                with self._writing:
                    self._edition_run = study.sources.edition()
                planned(study.document(study.read(), may_run=True))
                self._run = Run(study.path, study.results)
        return self.news()

    def news(self) -> Answer:
        """Return how the last run stands."""
        return self._run.news | {"edition": self._edition_run} if self._run else {}

    def stop(self) -> Answer:
        """Stop the run."""
        if self._run:
            self._run.stop()
        return self.news()

    @property
    def _opened(self) -> StudyFile:
        return self._study or abort(404)

    @property
    def _name(self) -> str:
        return self._opened.path.name

    def _report(self) -> bytes:
        path = Path(self.news().get("files", {}).get("Report") or abort(404)).resolve()
        inside = path.is_relative_to(self._opened.path.parent.resolve())
        return path.read_bytes() if inside and path.is_file() else abort(404)


def application(desk: Desk, token: str) -> Flask:
    """Return the web application."""
    app = Flask(__name__, static_folder=None)
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.config["MAX_CONTENT_LENGTH"] = 40 * 2**20

    @app.before_request
    def refuse_strangers() -> None:
        own = f"{HOST}:{request.environ['SERVER_PORT']}"
        given = request.path.split("/")[1].encode(errors="replace")
        # A browser says where a request comes from. A page opened by its address has no origin.
        foreign = request.headers.get("Origin", f"http://{own}") != f"http://{own}"
        foreign |= request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
        if foreign or request.headers.get("Host") != own:
            abort(403, "Use the address that `revet open` printed.")
        if not secrets.compare_digest(given, token.encode()):
            abort(403, "Use the whole address that `revet open` printed.")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", _OF_THE_PAGE)
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Cache-Control"] = "no-store"
        return response

    @app.get("/<_>/", defaults={"name": "index.html"})
    @app.get("/<_>/static/<name>")
    def static_file(_: str, name: str) -> Response:
        return send_from_directory(_STATIC, name, mimetype=_TYPES.get(Path(name).suffix))

    @app.get("/<_>/report")
    def report(_: str) -> Response:
        return Response(desk._report(), headers={"Content-Security-Policy": _OF_THE_REPORT})

    @app.post("/<_>/<name>")
    def ask(_: str, name: str) -> Any:
        if name.startswith("_") or name not in vars(Desk):
            abort(404)
        try:
            return getattr(desk, name)(**request.get_json())
        except StudyError as error:
            return {"refused": error.problems}
        except OSError as error:
            return {"refused": [f"{error.filename}: {error.strerror}"]}

    return app


@functools.cache
def _vocabulary() -> Answer:
    families = list({**BY_MOMENTS, **BY_PARAMETERS})
    known = {table: kinds(table) for table in ("model", "analysis")}
    return {"schema": study_schema(), "kinds": known, "families": families}


def _classes(data: Answer) -> dict[str, int | None]:
    found: dict[str, int | None] = dict.fromkeys(choices())
    for table, classes in choices().items():
        keys = data.get(table, {"kind": "deterministic"})
        if isinstance(keys, dict) and keys.get("kind") in kinds(table):
            kind, method = keys["kind"], keys.get("method")
            chosen = model_class(kind, method) if table == "model" else analysis_class(kind)
            found[table] = classes.index(chosen)
    return found
