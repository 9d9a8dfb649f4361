"""The study file on disk, and what the page may read beside it."""

import codecs
import contextlib
import os
import shutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from studies.browser.sources import Sources
from studies.document import MOST_MEGABYTES, Document, parsed, texts_in
from studies.errors import StudyError
from studies.files import Folder, UserFile


@dataclass(frozen=True)
class GuardedFolder(Folder):
    """Refuses code that nobody asked to run, and outside files that only the page has named."""

    named: set[str] = field(default_factory=set)
    """The texts of the file on disk, and the files that they stand for."""
    may_run: bool = False
    scripts: list[str] = field(default_factory=list)
    """The code that the study has asked for."""
    sources: Sources | None = None
    """Is told of what is read."""

    def file(self, name: str) -> UserFile:
        self._check(name)
        if self.sources:
            self.sources.watch_file(name)
        return super().file(name)

    def matches(self, pattern: str) -> list[str]:
        stems = {os.path.splitext(each)[0] for each in self.named}
        beside_a_mesh = "*" not in pattern and os.path.splitext(pattern)[0] in stems
        if pattern in self.named or beside_a_mesh or (self.may_run and self.scripts):
            self.named.update(super().matches(pattern))
        else:
            self._check(pattern)
        found = super().matches(pattern)
        if self.sources:
            self.sources.watch_pattern(pattern, found)
        return found

    def code(self, name: str) -> UserFile:
        self.scripts.append(name)
        if not self.may_run:
            raise StudyError(f"{name} is Python code, which the page runs only when you ask")
        self.named.update(name for each in [*self.named] if each.rpartition(":")[0] == name)
        return self.file(name)

    def _check(self, name: str) -> None:
        home, path = Path(self.path), Path(os.path.normpath(Path(self.path, name)))
        # The words are judged first: on Windows, resolving a network path would connect to it.
        inside = path.is_relative_to(home) and (home / name).resolve().is_relative_to(
            home.resolve()
        )
        if not (inside or name in self.named):
            raise StudyError(
                f"{name} is outside the study's folder, so the page does not read it; copy it "
                "there, or write its name into the study with an editor"
            )


class StudyFile:
    """The one file that a page edits."""

    def __init__(self, path: Path) -> None:
        self.path = Path(os.path.abspath(path))
        self.sources = Sources(str(self.path.parent))
        self._named: set[str] = set()
        self._known: str | None = None
        self.read()

    @property
    def results(self) -> Path:
        """Where a run writes: as `revet run` does in the study's folder."""
        return self.path.parent / "results" / self.path.stem

    def read(self) -> str:
        """Return the text as it is now."""
        text = UserFile.read(self.path, MOST_MEGABYTES).text()
        if text != self._known:  # Someone wrote it who could read those files anyway.
            self._known = text
            with contextlib.suppress(StudyError):
                self._named |= set(texts_in(parsed(text, self.path.name)))
        return text

    def save(self, text: str, base: str) -> None:
        """Replace the file, unless it has changed since the page last took in `base`."""
        target = self.path.resolve()
        if target.exists() and self.read() != base:
            raise StudyError(f"{self.path.name}: has changed in an editor, so it was not saved")
        try:
            _replace(target, text)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", "it has a character that is not text")
            raise StudyError(f"{self.path.name}: cannot be saved: {cause}") from None
        self._known = text

    def document(self, text: str, may_run: bool) -> Document:
        """Return a draft as a study in this file's folder."""
        folder = GuardedFolder(
            str(self.path.parent), named=set(self._named), may_run=may_run, sources=self.sources
        )
        return Document(parsed(text, self.path.name), text, folder)


def _replace(target: Path, text: str) -> None:
    """Write UTF-8 with the old file's line ends, mark and permissions, whole or not at all."""
    old = target.read_bytes() if target.exists() else b""
    if old and not os.access(target, os.W_OK):
        raise PermissionError(13, "it is read-only")
    ends = "\r\n" if b"\r\n" in old.replace(b"\0", b"") else "\n"
    mark = codecs.BOM_UTF8 * old.startswith(codecs.BOM_UTF8)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as folder:
        part = Path(folder, "part")
        part.write_bytes(mark + text.replace("\n", ends).encode())
        if target.exists():
            shutil.copymode(target, part)
        part.replace(target)
