"""The answers of a run's batches on disk, so that a broken run can go on.

An analysis is a pure function of its study. Run again, it asks for the same batches in the same
order, so handing back the stored answers resumes any analysis, and any sweep, without its help.
"""

import pickle
import struct
import time
import zlib
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, BinaryIO

_HEAD = struct.Struct("<QQIQ")
"""The call's number, the batch's number, the batch's checksum and the answer's length."""
_CHECK = struct.Struct("<I")
_UNPICKLABLE = (pickle.PicklingError, AttributeError, TypeError)
_BYTES_PER_SECOND = 5e6
"""The most that is written. An answer that comes faster is cheaper to compute again."""


class Journal:
    """Appends to an unbuffered file, after reading the records from its position onwards."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._calls = file, 0
        self._records: dict[int, dict[int, tuple[int, int, int]]] = defaultdict(dict)
        self._started, self._written = time.perf_counter(), 0
        self._end, size = file.tell(), file.seek(0, 2)
        while self._take_record(size):
            pass
        file.truncate(self._end)  # What a kill or a full disk left half written.

    def begin(self, batches: Sequence[Any]) -> tuple[int, set[int]]:
        """Number the next call, and return which of its batches have an answer already."""
        self._calls += 1
        return self._calls, {
            index
            for index, (checksum, _, _) in self._records.get(self._calls, {}).items()
            if index < len(batches) and checksum == _checksum(batches[index])
        }

    def read(self, call: int, index: int) -> Any:
        """Return a stored answer."""
        _, position, length = self._records[call][index]
        self._file.seek(position)
        return pickle.loads(self._file.read(length))

    def write(self, call: int, index: int, batch: Any, answer: Any) -> None:
        """Store an answer, if it was worth its room."""
        room = (time.perf_counter() - self._started) * _BYTES_PER_SECOND - self._written
        arrays: list[pickle.PickleBuffer] = []
        try:
            outline = pickle.dumps(answer, 5, buffer_callback=arrays.append)  # Copies no array.
        except _UNPICKLABLE:
            return
        if len(outline) + sum(memoryview(each).nbytes for each in arrays) > room:
            return
        content = pickle.dumps(answer, 5)
        record = _HEAD.pack(call, index, _checksum(batch), len(content)) + content
        self._append(record + _CHECK.pack(zlib.crc32(record)))

    def _append(self, record: bytes) -> None:
        rest = memoryview(record)
        try:
            self._file.seek(self._end)
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._file.name) from None
        self._end += len(record)
        self._written += len(record)

    def _take_record(self, size: int) -> bool:
        self._file.seek(self._end)
        head = self._file.read(_HEAD.size)
        if len(head) < _HEAD.size:
            return False
        call, index, checksum, length = _HEAD.unpack(head)
        end = self._end + _HEAD.size + length + _CHECK.size
        if end > size:
            return False
        found = zlib.crc32(self._file.read(length), zlib.crc32(head))
        if self._file.read(_CHECK.size) != _CHECK.pack(found):
            return False
        self._records[call][index] = (checksum, self._end + _HEAD.size, length)
        self._end = end
        return True


def _checksum(batch: Any) -> int:
    try:
        return zlib.crc32(pickle.dumps(batch, 5))
    except _UNPICKLABLE:
        return 0
