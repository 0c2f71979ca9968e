"""`--start-from` with `--now` or `shift`: the project as it stands against an earlier schedule."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from instances.errors import InputError
from instances.model import Activity, Instance, Mode
from instances.model.schedule import Crew
from instances.model.staffing import with_crew


class Planned(NamedTuple):
    """An activity in the earlier schedule."""

    id: str
    start: int
    mode: int = 1
    """Counted from 1."""
    crew: Crew = ()

    def to_dict(self) -> dict[str, Any]:
        row: dict[str, Any] = {"id": self.id, "start": self.start}
        row |= {"mode": self.mode} if self.mode != 1 else {}
        return row | ({"assignments": [each._asdict() for each in self.crew]} if self.crew else {})


def fitted(instance: Instance, rows: Iterable[Planned]) -> list[Planned]:
    """The rows of the project's activities, without a mode or a crew that its news have made void."""
    kept = []
    for row in (row for row in rows if row.id in instance.position):
        modes = instance.activities[instance.position[row.id]].modes
        number = row.mode if len(modes) > 1 else 1
        staffed = 1 <= number <= len(modes) and _meets(instance, row.crew, modes[number - 1])
        kept.append(row._replace(mode=number, crew=row.crew if staffed else ()))
    return kept


def begun(instance: Instance, baseline: Iterable[Planned], now: int) -> dict[int, Planned]:
    """By position, the work that stays as it was. A start that the project itself pins counts instead."""
    found = {}
    for row in fitted(instance, (row for row in baseline if row.start < now)):
        activity = instance.activities[position := instance.position[row.id]]
        if not 1 <= row.mode <= len(activity.modes):
            cause = f"began in mode {row.mode}, but now has only {len(activity.modes)} modes"
            raise InputError(f"--now: activity {activity.label} {cause}")
        if activity.start is None or activity.start < now:
            found[position] = row if activity.start is None else row._replace(start=activity.start)
    return found


def activities(instance: Instance, baseline: Sequence[Planned], now: int) -> list[Activity]:
    """Work that has begun keeps only its mode, with its crew as plain demands."""
    starts, stay = {row.id: row.start for row in baseline}, begun(instance, baseline, now)
    scales = {resource.id: resource.scale for resource in instance.resources}

    def replanned(position: int, activity: Activity) -> Activity:
        news: dict[str, Any] = {"baseline_start": starts.get(activity.id)}
        if row := stay.get(position):
            mode = activity.modes[row.mode - 1]
            mode = with_crew(mode, row.crew, scales) if row.crew else mode
            news |= {"start": row.start, "status": activity.status or "started", "modes": (mode,)}
        elif now and not activity.status:
            news["release"] = max(activity.release or 0, now)
        return replace(activity, **news)

    return [replanned(*each) for each in enumerate(instance.activities)]


def _meets(instance: Instance, crew: Crew, mode: Mode) -> bool:
    covered: Counter[str] = Counter()
    for key, skill, units in crew:
        if units < 1 or all(each.id != key for each in instance.skilled.get(skill, ())):
            return False
        covered[skill] += units
    return dict(covered) == mode.needs
