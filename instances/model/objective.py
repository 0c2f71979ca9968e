"""What a user asks to have minimised: levels in order, each a sum of named terms."""

from collections.abc import Iterable

from instances.errors import InputError, suggestion

TERMS = ("makespan", "tardiness", "earliness", "cost", "peak", "shift")
LEVELLING_TERMS = ("lateness", "overload")
"""How far soft dates and soft capacities are passed. `level` sets those, so no message offers these."""

Level = tuple[str, ...]
Levels = tuple[Level, ...]
Stated = str | Iterable[str | Iterable[str]]
"""`"tardiness+earliness,makespan"`, `["tardiness+earliness", "makespan"]`, or `Levels`."""

DEFAULT: Levels = (("makespan",),)


def levels(objective: Stated) -> Levels:
    stated = objective.split(",") if isinstance(objective, str) else objective
    if not isinstance(stated, list | tuple) or not stated:
        raise InputError(f'the objective must be a list such as ["tardiness", "makespan"], not {objective!r}')
    found = tuple(map(_level, stated))
    for level in (level for level in found if found.count(level) > 1):
        raise InputError(f"the objective has the level {'+'.join(level)!r} twice")
    return found


def names(objective: Levels) -> list[str]:
    """Of the levels, as JSON has them. A command line joins them with commas."""
    return ["+".join(level) for level in objective]


def _level(stated: object) -> Level:
    words = stated.split("+") if isinstance(stated, str) else stated
    if not isinstance(words, list | tuple) or not words or not all(isinstance(word, str) for word in words):
        raise InputError(f'a level of the objective must be text such as "tardiness+cost", not {stated!r}')
    terms = tuple(word.strip().lower() for word in words)
    for term in terms:
        if not term:
            raise InputError("the objective has an empty term; join terms with + and levels with a comma")
        if term not in TERMS + LEVELLING_TERMS:
            hint = (
                "; give each level as its own member of the list" if "," in term else suggestion(term, TERMS)
            )
            hint = hint or f"; the terms are {', '.join(TERMS)}"
            raise InputError(f"the objective has the unknown term {term!r}{hint}")
        if terms.count(term) > 1:
            raise InputError(f"the objective has {term!r} twice in one level; use weights instead")
    return terms
