"""The files that a study reads beside its own text, watched for changes."""

import os
from dataclasses import dataclass, field

from studies.files import Folder

_Stamp = tuple[int, int, int] | None


@dataclass
class Sources:
    """Each file and pattern that a draft has read in a folder, as it last was."""

    folder: str
    _stamps: dict[str, _Stamp] = field(default_factory=dict)
    _matches: dict[str, list[str]] = field(default_factory=dict)
    _edition: int = 0

    def watch_file(self, name: str) -> None:
        """Note a file that is about to be read. It need not exist."""
        self._stamps.setdefault(name, self._stamp(name))

    def watch_pattern(self, pattern: str, found: list[str]) -> None:
        """Note the files that a pattern has matched."""
        self._matches.setdefault(pattern, found)

    def edition(self) -> int:
        """Return a number that rises whenever any of them has changed."""
        stamps = {name: self._stamp(name) for name in list(self._stamps)}
        matches = {each: Folder(self.folder).matches(each) for each in list(self._matches)}
        self._edition += any(self._stamps[name] != now for name, now in stamps.items()) or any(
            self._matches[each] != now for each, now in matches.items()
        )
        self._stamps.update(stamps)
        self._matches.update(matches)
        return self._edition

    def _stamp(self, name: str) -> _Stamp:
        try:
            found = os.stat(os.path.join(self.folder, name))
        except (OSError, ValueError):
            return None
        return found.st_mtime_ns, found.st_size, found.st_ino
