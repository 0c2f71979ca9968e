"""What was ignored or approximated in a file, gathered into one warning."""

from collections.abc import Iterator
from contextlib import contextmanager

from instances.errors import InputError


class Remarks:
    def __init__(self, named_at_most: int = 3) -> None:
        self._most = named_at_most
        self._subjects: dict[str, dict[str, None]] = {}
        self._causes: dict[str, dict[str, None]] = {}
        self.unread: dict[str, str] = {}
        """For `Origin.unread`."""

    def add(self, remark: str, subject: str | None = None, *, moves: bool = True) -> None:
        """`moves`: whether it can give its subject other dates than the file's, even without levelling."""
        subjects = self._subjects.setdefault(remark, {})
        if subject:
            subjects[subject] = None
            if moves:
                self.suspect(remark, subject)

    @contextmanager
    def forgiving(self, *uses: str) -> Iterator[None]:
        """Around what no date depends on. An error there is only a remark, and is kept for those `uses`."""
        try:
            yield
        except InputError as error:
            self.add("left out, since no date depends on it", str(error), moves=False)
            for use in uses:
                self.unread.setdefault(use, str(error))

    def suspect(self, cause: str, subject: str) -> None:
        """Said only if the subject turns out to get other dates than the file's."""
        self._causes.setdefault(subject, {})[cause] = None

    def causes(self, subject: str) -> list[str]:
        return list(self._causes.get(subject, ()))

    def sentences(self) -> list[str]:
        return [f"{remark}{self._listed(list(subjects))}" for remark, subjects in self._subjects.items()]

    def _listed(self, subjects: list[str]) -> str:
        more = f" and {len(subjects) - self._most:,} more" if len(subjects) > self._most else ""
        return f": {', '.join(subjects[: self._most])}{more}" if subjects else ""
