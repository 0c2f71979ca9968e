"""After replanning, each activity gets its earlier crew back where that costs nothing."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from cpsolver.solving import exchanges
from instances.model import Instance
from instances.model.changes.replanning import Planned
from instances.model.schedule import Crew, Schedule
from instances.verify import Placed, Verifier

PLACEMENTS = 20_000
"""For trying crews one at a time: under half a second."""


def kept(instance: Instance, schedule: Schedule, baseline: Iterable[Planned]) -> Schedule:
    """The same starts and finishes, and the same value on every level."""
    earlier = {}
    for row in (row for row in baseline if row.crew):
        position = instance.position[row.id]
        mode = schedule.modes[position]
        if mode + 1 == row.mode and instance.activities[position].modes[mode].needs:
            earlier[position] = row.crew

    if wanted := _changed(schedule, earlier):
        schedule = _Swaps(instance, schedule).best(wanted)
    if not _changed(schedule, earlier):
        return schedule
    exchanged = _Swaps(instance, schedule).exchanged(earlier)
    return min(schedule, exchanged, key=lambda each: len(_changed(each, earlier)))


def _changed(schedule: Schedule, earlier: Mapping[int, Crew]) -> dict[int, Crew]:
    return {a: crew for a, crew in earlier.items() if sorted(crew) != sorted(schedule.crews[a])}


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

    def exchanged(self, earlier: Mapping[int, Crew]) -> Schedule:
        """Where a crew is busy, whoever has it may do with other people."""
        finishes = [row.finish for row in self._placed]
        crews = dict(enumerate(exchanges.exchanged(self._instance, self._schedule, finishes, earlier)))
        return self._with(crews) if self._is_free(crews) else self._schedule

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
