"""What can be wrong with a project."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

LONGEST_SUGGESTED = 200
"""Characters. Comparing two words takes time quadratic in their length."""


class InputError(ValueError):
    """A project, a result or a setting is not well formed. The message names the place and the cause."""


class ActivityError(InputError):
    """An input error at the activity with this position, which a reader can turn into a line or a key."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


class ImpossibleError(Exception):
    """The project is well formed, but has no schedule. The message says why, in the user's names."""


class ClashError(ImpossibleError):
    """The same, but it has yet to be found out which of the user's constraints are to blame."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Begin the message of any input error with its place."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message that points to the nearest known word, if one is near."""
    nearest = get_close_matches(word, list(known), n=1) if len(word) <= LONGEST_SUGGESTED else []
    return f"; did you mean {nearest[0]!r}?" if nearest else ""
