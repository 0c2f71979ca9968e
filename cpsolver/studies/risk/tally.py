"""What the final scenarios say, gathered a batch at a time so that any number of them fits in memory."""

from collections import defaultdict

import numpy as np

from cpsolver.results.forecast import KINDS, PERCENTILES, Floats, Target, Tasks
from heuristics.policies.network import lasting_steps
from heuristics.policies.simulator import Histories
from instances.model import Instance
from instances.problem import Mode, Problem
from instances.problem.calendar import NEVER

KEPT_TIMES = 4_000_000
"""Starts, and as many finishes. The activities' percentiles come from as many scenarios as fit."""
NO_VARIANCE = 1e-18


class Tally:
    def __init__(self, instance: Instance, problem: Problem, modes: list[Mode]) -> None:
        self.count = 0
        self._dates, self._leavers = _dates(instance), _leavers(problem, modes)
        self._met = {key: np.zeros(len(members) + 1) for key, members in self._dates.items()}
        self._overstays = dict.fromkeys(self._leavers, 0)
        self._critical = np.zeros(problem.size)
        self._times: list[Floats] = []
        # Sums about the first scenario keep their precision. The last column is the project's finish.
        self._origin: Floats | None = None
        self._sums, self._squares, self._products = np.zeros((3, problem.size + 1))

    def add(self, seen: Histories) -> None:
        if self.count * len(self._critical) < KEPT_TIMES:
            self._times.append(np.stack([seen.starts, seen.finishes]))
        self.count += len(seen.makespans)
        self._critical += seen.critical.sum(axis=0)
        for (kind, time), members in self._dates.items():
            met = (seen.starts if kind == "start" else seen.finishes)[:, members] <= time
            self._met[kind, time] += np.append(met.sum(axis=0), met.all(axis=1).sum())
        for key, (users, lasts) in self._leavers.items():
            self._overstays[key] += int((seen.finishes[:, users] > lasts).any(axis=1).sum())
        values = np.column_stack([seen.durations, seen.makespans])
        self._origin = values[0].copy() if self._origin is None else self._origin
        values -= self._origin
        self._sums += values.sum(axis=0)
        self._squares += (values**2).sum(axis=0)
        self._products += values[:, -1] @ values

    def tasks(self) -> Tasks:
        means = self._sums / self.count
        variances = (self._squares / self.count - means**2).clip(0)
        covariances = self._products / self.count - means * means[-1]
        correlation = covariances / np.sqrt(np.maximum(variances * variances[-1], NO_VARIANCE))
        times = np.percentile(np.concatenate(self._times, axis=1), PERCENTILES, axis=1, method="inverted_cdf")
        return Tasks(self._critical / self.count, correlation[:-1].clip(-1, 1), times[:, 0], times[:, 1])

    def targets(self) -> list[Target]:
        found = []
        for (kind, time), members in self._dates.items():
            *each, together = (self._met[kind, time] / self.count).tolist()
            found.append(Target(kind, time, dict(zip(members, each, strict=True)), together))
        return found

    def overstays(self) -> dict[str, float]:
        return {key: count / self.count for key, count in self._overstays.items() if count}


def _dates(instance: Instance) -> dict[tuple[str, int], list[int]]:
    """The activities that share each kind of date at each time."""
    found = defaultdict(list)
    for position, activity in enumerate(instance.activities):
        deadline = activity.deadline if activity.soft_deadline is None else activity.soft_deadline
        for kind, time in zip(KINDS, (activity.due, deadline, activity.soft_start), strict=True):
            if time is not None and activity.status != "finished":
                found[kind, time].append(position)
    return dict(found)


def _leavers(problem: Problem, modes: list[Mode]) -> dict[str, tuple[list[int], list[int]]]:
    """Of each resource that a policy may keep too long: its users, and by when each must end."""
    lasting = lasting_steps(problem)
    found: dict[str, tuple[list[int], list[int]]] = {}
    for activity, mode in enumerate(modes):
        for need in mode.needs if problem.last_starts[activity] == NEVER else ():
            if dropped := problem.steps[need.resource][len(lasting[need.resource]) :]:
                users, lasts = found.setdefault(problem.capacity_ids[need.resource], ([], []))
                users.append(activity)
                lasts.append(dropped[0][0])
    return found
