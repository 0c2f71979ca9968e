"""Units of need, matched to resources by shortest augmenting paths."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Generic, TypeVar

Key = TypeVar("Key", str, int)


class Matching(Generic[Key]):
    """Each skill takes those that are `able` in their order, as far as they have `room`."""

    def __init__(self, able: Mapping[Key, list[Key]], room: dict[Key, int]) -> None:
        self._able: Mapping[Key, list[Key]] = able
        self._room: dict[Key, int] = room
        self.given: defaultdict[Key, Counter[Key]] = defaultdict(Counter)
        """For each resource, its units by skill."""

    def cover(self, skill: Key, units: int) -> set[Key]:
        """Empty if it can. Otherwise the skills that compete for too few: Hall's condition fails on them."""
        while units:
            # From each skill, the skill that would take a resource from it, and that resource.
            yields_to: dict[Key, tuple[Key, Key]] = {skill: (skill, skill)}
            if (found := self._spare(yields_to)) is None:
                return set(yields_to)
            last, spare = found
            swaps: list[tuple[Key, Key, Key]] = []
            loser: Key = last
            while loser != skill:
                winner, key = yields_to[loser]
                swaps.append((loser, winner, key))
                loser = winner
            moved = min(units, self._room[spare], *(self.given[key][loser] for loser, _, key in swaps))
            self._room[spare] -= moved
            self.given[spare][last] += moved
            for loser, winner, key in swaps:
                self.given[key].update({loser: -moved, winner: moved})
            units -= moved
        return set()

    def _spare(self, yields_to: dict[Key, tuple[Key, Key]]) -> tuple[Key, Key] | None:
        queue = list(yields_to)
        for skill in queue:
            for key in self._able[skill]:
                if self._room[key]:
                    return skill, key
                for other in (other for other in +self.given[key] if other not in yields_to):
                    yields_to[other] = skill, key
                    queue.append(other)
        return None
