"""What a column's heading means: by the vocabulary, or by `--column`."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from instances.errors import InputError, suggestion
from instances.formats.tables import amounts, vocabulary
from instances.formats.tables.amounts import Unit
from instances.formats.tables.sheets import folded, quoted, word

ROWS_ABOVE = 50
MARKED = re.compile(r"(?:resource|demand) ?: ?(.+)", re.IGNORECASE)
"""The heading of a column of demands, with the resource's name."""
LONGEST = 80
LISTED_AT_MOST = 30
NAMING = {"id", "name", "task", "description", "wbs"}
ASIDE = {
    *("figure", "due", "previous start", "tardiness weight", "earliness weight", "shift weight"),
    *("cost", "optimistic", "pessimistic", "needs"),
}
"""Roles that do not help to tell a table of tasks. A resource of the same name goes before them."""
TIMED = (
    "duration",
    "remaining",
    "release",
    "deadline",
    "pinned",
    "due",
    "previous start",
    "optimistic",
    "pessimistic",
)
"""Roles whose heading may give a unit."""
CHOSEN, UNUSUAL = -1, 100
"""The ranks of what `--column` names, and of what the vocabulary has only in part."""

_FIGURE = re.compile(
    r"(?<![a-z])(?:costs?|price|slack|duration|date|baseline|hours|days|id|points|sprint|variance)(?![a-z])",
    re.IGNORECASE,
)

_PLANNED = re.compile("plan|baseline|schedule|target|expected")
"""How far a task should be is no progress."""

Kind = Literal["tasks", "resources", "assignments"]


class Heading(NamedTuple):
    role: str
    rank: int = 0
    unit: Unit | None = None


def indexed(*languages: Mapping[str, str]) -> dict[str, Heading]:
    found: dict[str, Heading] = {}
    for role in dict.fromkeys(role for language in languages for role in language):
        names = ",".join(language[role] for language in languages if role in language)
        found |= {word(name): Heading(role, rank) for rank, name in enumerate(names.split(","))}
    return found


TASKS = indexed(vocabulary.ENGLISH, vocabulary.GERMAN, vocabulary.ROMANCE)
_ROMANCE = indexed(vocabulary.ROMANCE)
_LISTS = {"resources": indexed(vocabulary.RESOURCES), "assignments": indexed(vocabulary.ASSIGNMENTS)}
_ROLES = {**dict.fromkeys(("ignore", "ignored"), Heading("remark")), "demand": Heading("demand")}
"""What only `--column` can say."""


class Glossary:
    """A `--column ROLE=HEADING` has the column read as if ROLE were its heading."""

    def __init__(self, chosen: Sequence[tuple[str, str]] = ()) -> None:
        self.chosen = chosen
        self._roles: dict[str, list[str]] = {}
        for role, title in chosen:
            if not any(_given(role, kind) for kind in ("tasks", "resources", "assignments")):
                roles = [
                    *(role for role in vocabulary.ENGLISH if role != "due"),
                    "target",
                    "demand",
                    "ignore",
                    "capacity",
                    "total",
                ]
                hint = suggestion(role, roles) or "; some are id, name, duration, predecessors and resources"
                raise InputError(f"--column: {quoted(role)} is no role of a column{hint}")
            self._roles.setdefault(_key(title), []).append(role)

    def meanings(self, title: str, kind: Kind = "tasks") -> list[Heading]:
        own, roles = _meaning(title, kind), self._roles and self._roles.get(_key(title))
        if not (given := [h for role in roles or () if (h := _given(role, kind))]):
            return [own] if own else []
        # Dates that are made to bind are still the dates that were planned.
        binds = all(heading.role in ("release", "deadline", "pinned") for heading in given)
        kept = [own] if own and binds and own.role.endswith(("start", "finish")) else []
        unit = _unit(title.rpartition("(")[2]) if len(title) <= LONGEST else None
        return [h._replace(rank=CHOSEN, unit=h.unit or unit) for h in given] + kept

    def roles(self, titles: Iterable[str], kind: Kind = "tasks") -> set[str]:
        return {heading.role for title in titles for heading in self.meanings(title, kind)}

    def merit(self, titles: Iterable[str]) -> int:
        """How many kinds of column these headings name; 0 if they are too few for a task table."""
        roles = self.roles(titles) - ASIDE
        return 0 if _lacking(roles) else len(roles)

    def promise(self, titles: Sequence[str]) -> tuple[int, int]:
        """How much a row looks like a header, though it may not be understood."""
        titles = titles[: 3 * LISTED_AT_MOST]
        words = [title for title in titles if re.search(r"[^\W\d]", title)]
        return len(self.roles(titles) - ASIDE) * (len(words) > 1), len(words)

    def check_found(self, titles: Sequence[str], everywhere: Iterable[str] = ()) -> None:
        keys = set(map(_key, (*titles, *everywhere)))
        for role, title in (pair for pair in self.chosen if _key(pair[1]) not in keys):
            hint = (
                suggestion(title, [t for t in titles if len(t) <= LONGEST]) or f"; it has {_listed(titles)}"
            )
            raise InputError(f"--column {role}: the table has no heading {quoted(title)}{hint}")

    def complaint(self, samples: Mapping[str, Sequence[str]]) -> str:
        """Why this is no header of tasks, and the flags that would make it one. `samples` are its columns."""
        lacking = _lacking(self.roles(samples))
        free = [title for title in samples if self.roles([title]) <= ASIDE]
        counting = [title for title in free if _counts_up(samples[title])]
        flags = [flag("id", title) for title in counting[:1] if "id" not in self.roles(samples)]
        free = [title for title in free if title not in counting[: len(flags)]]
        for role in lacking:
            title = max(free, key=lambda title: _likeness(samples[title], role), default="HEADING")
            free = [other for other in free if other != title]
            flags.append(flag(role, title))
        needs = {"name": "the task's id or name", "duration": "its duration (or its start and finish)"}
        cause = f"found no header row with a column for {' and one for '.join(needs.values())}"
        return (
            f"{cause}. The headings are {_listed(list(samples))}; say which is which, as in {' '.join(flags)}"
        )


def flag(role: str, title: str) -> str:
    return f"--column {role}={shlex.quote(title[:LONGEST])}"


def is_romance(title: str) -> bool:
    return word(_unbracketed(title)) in _ROMANCE.keys() - {"n"} or word(title).startswith("duree")


def is_due(title: str) -> bool:
    """Of a deadline's heading: whether it may also mean a date that does not bind."""
    return re.search("due|fallig|echeance", word(title)) is not None


def is_whole_cost(title: str) -> bool:
    """Of a cost's heading: whether it may include what the task's resources cost."""
    return re.search("fix|fest|fij", word(title)) is None


def unit_of_rate(title: str) -> str | None:
    """As in `Rate (per hour)` or `Cost (€/day)`."""
    found = re.search(r"(?:/|\bper )\s*(\w+)\W*$", title[:LONGEST], re.IGNORECASE)
    return unit.name if found and (unit := amounts.unit(word(found[1]))) else None


@lru_cache(1024)
def of_task(text: str) -> Heading | None:
    """Also `Duration (days)`, `duration_h`, a bare `Days`, `Predecessor 2` and `Planned End Date`."""
    if len(text) > LONGEST:
        return None
    if known := _qualified(whole := word(text)):
        return known
    if len(whole) > 3 and whole.endswith(("s", "e", "en")) and (unit := _unit(whole)):
        return Heading("duration", len(TASKS) * UNUSUAL, unit)
    if (known := TASKS.get(whole.rstrip("0123456789"))) and known.role in ("predecessors", "resources"):
        return known
    if (
        re.search("%|percent|pct", whole)
        and re.search("complet|progress", whole)
        and not _PLANNED.search(whole)
    ):
        return Heading("progress", len(TASKS) * UNUSUAL)
    bare = word(_unbracketed(text))
    return (bare != whole and _qualified(bare)) or (Heading("figure") if _FIGURE.search(text) else None)


def _qualified(whole: str) -> Heading | None:
    """A name of the vocabulary, perhaps with a word before it, and a word or a unit after it."""
    whole = whole.replace("percentage", "%").replace("percent", "%").replace("pct", "%")
    for extra, before in enumerate(vocabulary.BEFORE):
        rest = whole[len(before) :] if whole.startswith(before) else ""
        for cut in range(len(rest), 0, -1):
            if (known := TASKS.get(rest[:cut])) is None:
                continue
            known, after = known._replace(rank=known.rank + UNUSUAL * extra), rest[cut:]
            if known.role in ("progress", "status") and _PLANNED.match(before):
                return Heading("figure")
            if not after:
                return known
            if after in vocabulary.AFTER and _may_end(known.role, after):
                return known._replace(rank=known.rank + UNUSUAL * len(vocabulary.BEFORE))
            if known.role in TIMED and (unit := _unit(after)):
                return known._replace(unit=unit)
    return None


def _may_end(role: str, after: str) -> bool:
    if after == "date":
        return role in ("start", "finish", "deadline", "release", "due")
    return role in ("predecessors", "successors") or (role in ("resources", "owner") and after[0] in "sn")


def _unit(text: str) -> Unit | None:
    return amounts.unit(name := word(text)) or amounts.unit(re.sub("^(in|en|noof|numberof|#of)", "", name))


def _unbracketed(text: str) -> str:
    return re.split(r"[(\[]", text[:LONGEST])[0]


def _meaning(title: str, kind: Kind) -> Heading | None:
    return of_task(title) if kind == "tasks" else _LISTS[kind].get(word(_unbracketed(title)))


def _given(role: str, kind: Kind) -> Heading | None:
    return _ROLES.get(word(role)) or _meaning(role, kind)


def _key(title: str) -> str:
    return folded(title[: 10 * LONGEST])


def _lacking(roles: set[str]) -> list[str]:
    spans = ({"start", "finish"}, {"start", "deadline"}, {"baseline start", "baseline finish"})
    is_timed = "duration" in roles or any(span <= roles for span in spans)
    return ["name"] * roles.isdisjoint(NAMING) + ["duration"] * (not is_timed)


def _likeness(texts: Sequence[str], role: str) -> int:
    """How many of a column's cells would suit the role."""
    lengths = [text for text in texts if re.fullmatch(rf"{amounts.NUMBER} ?\w*\??", text)]
    return len(set(texts) - set(lengths)) if role == "name" else len(lengths)


def _counts_up(texts: Sequence[str]) -> bool:
    return len(texts) > 1 and list(texts) == [str(count) for count in range(1, len(texts) + 1)]


def _listed(titles: Sequence[str]) -> str:
    more = f" and {len(titles) - LISTED_AT_MOST:,} more" * (len(titles) > LISTED_AT_MOST)
    return ", ".join(map(quoted, titles[:LISTED_AT_MOST])) + more
