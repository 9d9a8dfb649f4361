"""The one place that turns a user's file into text."""

import codecs
import re
from pathlib import Path

from studies.errors import StudyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Kana and common kanji begin with a byte that Windows-1252 keeps for punctuation.
_MAYBE_JAPANESE = re.compile(rb"(?<![A-Za-z])[\x81-\x9f]|[\x81-\x9f][\x80-\xff]|[\x80-\xff]{3}")
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}")


def read_text(path: Path, *, megabytes: int, any_encoding: bool = False) -> str:
    """Return a file's text with plain line ends: Unicode, Shift-JIS or Windows-1252.

    With `any_encoding`, for a file whose numbers alone matter, other letters are replaced.
    """
    data = read_bytes(path, megabytes=megabytes)
    text = _decoded(data, path, any_encoding).lstrip("\ufeff").replace("\x1a", "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: Path, *, megabytes: int) -> bytes:
    """Return a file's content, or refuse one that is past the limit without reading it all."""
    try:
        with path.open("rb") as file:
            data = file.read(megabytes * 2**20 + 1)
    except OSError as error:
        raise StudyError(f"{path}: cannot be read: {error.strerror}") from None
    except ValueError:
        raise StudyError(f"{str(path)!r}: is not a file name") from None
    if len(data) > megabytes * 2**20:
        raise StudyError(f"{path}: is larger than the limit of {megabytes} MB")
    return data


def _decoded(data: bytes, path: Path, any_encoding: bool) -> str:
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
