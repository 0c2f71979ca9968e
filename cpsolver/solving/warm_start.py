"""`--start-from`: an earlier schedule, carried over to a project that may have changed since."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import le

from cpsolver.results.claim import Row, read_claim
from cpsolver.results.earlier import carried
from cpsolver.results.result import Result
from heuristics.construct import first_schedule
from heuristics.construct.serial import left_justify, serial
from heuristics.run import Run
from instances.errors import InputError, located
from instances.model import Activity, Instance, Mode
from instances.model.changes import Changes, replanning
from instances.model.objective import levels
from instances.model.schedule import Schedule
from instances.presolve.calendars import Calendars
from instances.presolve.terms import Terms
from instances.problem import Problem
from instances.problem.constraints import LATEST
from instances.problem.pool import Crew

Earlier = Result | Mapping[str, object] | Schedule


def prepare(
    instance: Instance, changes: Changes, earlier: Earlier | None
) -> tuple[Changes, list[Row | None] | None]:
    """The changes, with the earlier result as their baseline if they need one, and each activity's row."""
    if earlier is None or isinstance(earlier, Schedule):
        if changes.now is not None:
            raise InputError("--now needs --start-from, with the result that says what has begun")
        return changes, None if earlier is None else rows_of(instance, earlier)
    rows = _earlier_rows(instance, earlier)
    objective = levels(changes.objective or instance.objective)
    if changes.now is not None or any("shift" in level for level in objective):
        with located("start from"):
            planned = [row.planned(with_crew=instance.has_needs) for row in rows if row]
        changes = replace(changes, baseline=replanning.fitted(instance, planned))
    return changes, rows


def rows_of(instance: Instance, schedule: Schedule) -> list[Row | None]:
    if not len(schedule.modes) == len(schedule.starts) == len(instance.activities):
        raise InputError("start from: the schedule must have a mode and a start for each activity")
    crews = schedule.crews or [()] * len(schedule.starts)
    return [
        Row(activity.id, start, mode + 1, None, {"assignments": [each._asdict() for each in crew]})
        for activity, mode, start, crew in zip(
            instance.activities, schedule.modes, schedule.starts, crews, strict=False
        )
    ]


def _earlier_rows(instance: Instance, earlier: Result | Mapping[str, object]) -> list[Row | None]:
    """Matched by id."""
    with located("start from"):
        claim = read_claim(earlier.to_dict() if isinstance(earlier, Result) else earlier)
    by_id = {row.id: row for row in (carried(instance, claim) or claim).rows}
    rows = [by_id.get(activity.id) for activity in instance.activities]
    if rows and not any(rows):
        raise InputError("start from: the result has no activity in common with the project")
    return rows


def own_rows(instance: Instance) -> list[Row | None] | None:
    """The starts that a planner's file came with."""
    if instance.origin is None or instance.start is None or not instance.origin.dates:
        return None
    period = instance.date_of(1) - instance.start
    starts = {
        key: max((start - instance.start) // period, 0) for key, (start, _) in instance.origin.dates.items()
    }
    return [Row(a.id, starts[a.id], None, None) if a.id in starts else None for a in instance.activities]


def offer(rows: Sequence[Row | None], run: Run, source: str) -> bool:
    """Says whether the rows could be made a valid schedule."""
    if (schedule := carry_over(run.incumbent.instance, run.problem, rows)) is not None:
        run.incumbent.offer(schedule, source, justified=True)
    return schedule is not None


def carry_over(instance: Instance, problem: Problem, rows: Sequence[Row | None]) -> Schedule | None:
    """The earlier modes, crews and order as far as they still hold. None if a budget or a date defeats it.

    If the earlier schedule is still valid, this one is no worse.
    """
    stand_in = _StandIn(instance, problem)
    originals = [[mode.original for mode in row] for row in problem.modes]
    modes = list(map(stand_in, instance.activities, originals, rows))
    if not first_schedule.repair(problem, modes):
        return None
    # A list alone need not give a valid schedule back, and a new activity could crowd out a deadline.
    floors = [problem.periods(min(max(int(row.start), 0), LATEST)) if row else 0 for row in rows]
    known_first = problem.by_priority([row.start if row else math.inf for row in rows])
    crews = _crews(problem, rows)
    tries = [serial(problem, known_first, modes, floors, crews)]
    if not all([*tries, *rows]):  # with each new activity as early in the list as its predecessors allow
        new_first = problem.by_priority([row.start if row else -1 for row in rows])
        tries.insert(0, serial(problem, new_first, modes, crews=crews))
    if any(crews):  # somebody may now be away for long
        tries.append(serial(problem, known_first, modes, floors))
    return min((left_justify(problem, each) for each in tries if each), key=problem.value, default=None)


def _crews(problem: Problem, rows: Sequence[Row | None]) -> list[Crew]:
    if (roster := problem.roster) is None or not problem.pools:
        return []
    return [(row and roster.carried(row.crew)) or () for row in rows]


class _StandIn:
    def __init__(self, instance: Instance, problem: Problem) -> None:
        self._renewables = [
            resource for resource in instance.resources if resource.id in problem.capacity_ids
        ]
        self._budgets = [resource for resource in instance.resources if resource.id in problem.budget_ids]
        self._instance = instance

    @cached_property
    def _calendars(self) -> Calendars:
        return Calendars(self._instance)

    @cached_property
    def _terms(self) -> Terms:
        return Terms(self._instance)

    def __call__(self, activity: Activity, kept: list[int], row: Row | None) -> int:
        """The row's mode if it was kept, else the nearest that is in no way worse, else the shortest."""
        wanted = int((row.mode if row else None) or 1) - 1
        if wanted in kept or wanted not in range(len(activity.modes)):
            return kept.index(wanted) if wanted in kept else 0
        old = activity.modes[wanted]

        def no_worse(mode: Mode) -> bool:
            same_calendar = self._calendars.of_mode(activity, mode) == self._calendars.of_mode(activity, old)
            return (
                same_calendar
                and mode.needs == old.needs
                and all(map(le, self._takes(mode), self._takes(old)))
            )

        return max((index for index, other in enumerate(kept) if no_worse(activity.modes[other])), default=0)

    def _takes(self, mode: Mode) -> list[int]:
        amounts = [*map(mode.uses, self._renewables), *map(mode.spends, self._budgets)]
        return [mode.duration, self._terms.cost(mode), *amounts]
