"""After replanning, each activity gets its earlier crew back where that costs nothing."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from instances.model import Instance
from instances.model.changes.replanning import Planned
from instances.model.schedule import Crew, Schedule
from instances.verify import Placed, Verifier

PLACEMENTS = 50_000
"""For trying crews one at a time: a second or two."""


def kept(instance: Instance, schedule: Schedule, baseline: Iterable[Planned]) -> Schedule:
    """The same starts and finishes, and the same value on every level."""
    wanted = {}
    for row in (row for row in baseline if row.crew):
        position = instance.position[row.id]
        mode = schedule.modes[position]
        same = mode + 1 == row.mode and instance.activities[position].modes[mode].needs
        if same and sorted(row.crew) != sorted(schedule.crews[position]):
            wanted[position] = row.crew
    return _Swaps(instance, schedule).best(wanted) if wanted else schedule


class _Swaps:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._schedule, self._verifier = instance, schedule, Verifier(instance)
        self._placed, self._values = self._verifier.place(schedule), self._verifier.values(schedule)

    def best(self, wanted: dict[int, Crew]) -> Schedule:
        """All at once first, since two activities may each hold the other's crew."""
        placed = self._verifier.place(self._with(wanted))
        wanted = {position: crew for position, crew in wanted.items() if self._on_time(placed, position)}
        taken = self._without_overloads(wanted)
        taken = taken if self._is_free(taken) else {}
        for position in [key for key in wanted if key not in taken][: PLACEMENTS // len(placed)]:
            if self._is_free(more := taken | {position: wanted[position]}):
                taken = more
        return self._with(taken)

    def _without_overloads(self, wanted: dict[int, Crew]) -> dict[int, Crew]:
        taken = dict(wanted)
        while True:
            given_up = set[int]()
            for overload in self._verifier.overloads(self._verifier.place(self._with(taken))):
                key, running = overload.resource.id, [self._instance.position[a] for a in overload.activities]
                added = [
                    a
                    for a in running
                    if a in taken and _units(taken[a], key) > _units(self._schedule.crews[a], key)
                ]
                if given_up.isdisjoint(added):
                    given_up.update(added[-1:])
            if not given_up:
                return taken
            taken = {position: crew for position, crew in taken.items() if position not in given_up}

    def _on_time(self, placed: list[Placed], position: int) -> bool:
        """Another crew may keep other hours."""
        return not placed[position].fault and placed[position].finish == self._placed[position].finish

    def _is_free(self, crews: Mapping[int, Crew]) -> bool:
        schedule = self._with(crews)
        valid = not self._verifier.violations(schedule)
        return valid and self._verifier.values(schedule) == self._values

    def _with(self, crews: Mapping[int, Crew]) -> Schedule:
        return replace(
            self._schedule, crews=tuple(crews.get(*each) for each in enumerate(self._schedule.crews))
        )


def _units(crew: Crew, key: str) -> int:
    return sum(each.units for each in crew if each.resource == key)
