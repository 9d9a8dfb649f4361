"""The error for a user's own mistake."""

import difflib
from collections.abc import Iterable


class StudyError(ValueError):
    """Bad input. Each of `problems` names a key, a file or a line."""

    def __init__(self, *problems: str) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the nearest known word as a question, or else the list of them."""
    names = list(known)
    nearest = difflib.get_close_matches(word, names, n=1) or [
        name for name in names if name.lower() == word.lower()
    ]
    if nearest:
        return f"did you mean '{nearest[0]}'?"
    shown = ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
    return f"allowed: {shown}" if names else "none is defined"


def unknown_names(key: str, names: Iterable[str], known: Iterable[str]) -> list[str]:
    """Return an error for each of the names that is not known."""
    allowed = list(known)
    return [
        f"{key}: unknown name '{name}'; {suggestion(name, allowed)}"
        for name in names
        if name not in allowed
    ]
