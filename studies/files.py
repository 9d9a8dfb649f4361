"""The one place that reads a user's files. A run reads each once, and works from that copy."""

import codecs
import functools
import glob
import hashlib
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from studies.errors import StudyError

MEGABYTES = 50
BACKSLASHES = "between double quotes a backslash begins an escape: write a path with /"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Kana and common kanji begin with a byte that Windows-1252 keeps for punctuation.
_MAYBE_JAPANESE = re.compile(rb"(?<![A-Za-z])[\x81-\x9f]|[\x81-\x9f][\x80-\xff]|[\x80-\xff]{3}")
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}")


@dataclass(frozen=True)
class UserFile:
    """A file as it was read. Its path is text, so that a worker on any system can take it."""

    path: str
    content: bytes = field(repr=False)

    @staticmethod
    def read(path: str | os.PathLike[str], megabytes: int = MEGABYTES) -> "UserFile":
        """Read a file, or refuse one that is past the limit without reading it all."""
        path = os.fspath(path)
        try:
            with open(path, "rb") as file:
                content = file.read(megabytes * 2**20 + 1)
        except (OSError, ValueError) as error:
            if re.search(r"[\x00-\x1f]", path):
                raise StudyError(f"{path!r}: is not a file name; {BACKSLASHES}") from None
            hint = "; write a path with /" * ("\\" in path and os.sep == "/")
            cause = getattr(error, "strerror", "not a file name")
            raise StudyError(f"{path}: cannot be read: {cause}{hint}") from None
        if len(content) > megabytes * 2**20:
            raise StudyError(f"{path}: is larger than the limit of {megabytes} MB")
        return UserFile(path, content)

    def __str__(self) -> str:
        return self.path

    @property
    def name(self) -> str:
        """Without its folder."""
        return re.split(r"[/\\]", self.path)[-1]

    @functools.cached_property
    def digest(self) -> str:
        """SHA-256 of the content."""
        return hashlib.sha256(self.content).hexdigest()

    def text(self, *, any_encoding: bool = False) -> str:
        """Return the text with plain line ends: Unicode, Shift-JIS or Windows-1252.

        With `any_encoding`, for a file whose numbers alone matter, other letters are replaced.
        """
        text = _decoded(self.content, self.path, any_encoding).lstrip("\ufeff").replace("\x1a", "")
        return text.replace("\r\n", "\n").replace("\r", "\n")


@dataclass(frozen=True)
class Folder:
    """A study's folder, with each file that the study has named so far."""

    path: str
    files: dict[str, UserFile] = field(default_factory=dict)
    """By their names relative to the folder."""
    _matches: dict[str, list[str]] = field(default_factory=dict)

    def file(self, name: str) -> UserFile:
        """Return a file, as it was when it was first asked for."""
        path = str(Path(self.path, name))
        name = path.removeprefix(self.path + os.sep).replace(os.sep, "/")
        if name not in self.files:
            self.files[name] = UserFile.read(path)
        return self.files[name]

    def code(self, name: str) -> UserFile:
        """Return a file that is about to be run."""
        return self.file(name)

    def matches(self, pattern: str) -> list[str]:
        """Return the names of the files that first matched, in order. `*` is any letters."""
        if pattern not in self._matches:
            escaped = "*".join(map(glob.escape, pattern.split("*")))
            found = glob.glob(escaped, root_dir=self.path, recursive=True)
            self._matches[pattern] = sorted(n for n in found if Path(self.path, n).is_file())
        return self._matches[pattern]


def _decoded(data: bytes, path: str, any_encoding: bool) -> str:
    line = 1
    for encoding in _encodings(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = max(line, data.count(b"\n", 0, error.start) + 1)
    if any_encoding and b"\0" not in data:
        return data.decode("utf-8", errors="replace")
    raise StudyError(
        f"{path}, line {line}: is not text in UTF-8, UTF-16 or Shift-JIS; save the file as UTF-8"
    )


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:2000]
    if head.count(0) > len(head) // 8:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    if data.isascii() or data.startswith(codecs.BOM_UTF8):
        return ["utf-8"]
    japanese = ["cp932"] if _MAYBE_JAPANESE.search(data) else []
    return ["utf-8", *japanese, *([] if _NOT_WESTERN.search(data) else ["cp1252"])]
