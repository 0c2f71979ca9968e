"""A project with its modes and crews settled, for trying other starts and limits quickly."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace

from instances.model import Instance, Resource
from instances.model.levelling import ample
from instances.model.load import changing, sweep
from instances.model.objective import DEFAULT
from instances.model.schedule import Schedule
from instances.model.staffing import staffed
from instances.presolve.transcription import transcribe
from instances.problem import Problem


class Layout:
    """Its problems are not reduced: they keep the project's periods and amounts, and have one mode."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        """Raises `ImpossibleError` if the links and dates clash. The schedule's starts do not count."""
        crewed = staffed(instance, schedule)
        activities = [
            replace(activity, modes=(activity.modes[mode],)) if len(activity.modes) > 1 else activity
            for activity, mode in zip(crewed.activities, schedule.modes, strict=True)
        ]
        used = {key for activity in activities for key in activity.modes[0].demands}
        lifted = tuple(each for each in ample(crewed, used) if each.id in used)
        self.unlimited = transcribe(
            replace(instance, activities=tuple(activities), resources=lifted, objective=DEFAULT)
        )
        self._columns = {key: column for column, key in enumerate(self.unlimited.capacity_ids)}
        self.modes = (0,) * len(activities)
        self.early = Schedule(self.modes, tuple(self.unlimited.windows.heads))
        """Without levelling, and with everything as soon as possible."""

    def limited(self, resources: Iterable[Resource]) -> Problem:
        """With the capacities of these resources, and no limit on the others."""
        free, steps = self.unlimited, list(self.unlimited.steps)
        for resource in (resource for resource in resources if resource.id in self._columns):
            column = self._columns[resource.id]
            # What begun work holds has come off the ample capacity already.
            edges = [*(time for time, _ in steps[column][1:]), steps[column][-1][0]]
            begun = [
                (start, end, free.capacities[column] - left)
                for (start, left), end in zip(steps[column], edges, strict=True)
            ]
            steps[column] = changing((t, max(n - held, 0)) for t, n, held in sweep(resource.steps, begun))
        problem = copy(free)  # with all that it has worked out from the links, which `replace` would drop
        vars(problem)["steps"] = steps
        return problem
