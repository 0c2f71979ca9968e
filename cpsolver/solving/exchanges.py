"""With all times fixed, people exchange stretches of work until as many as may be have their earlier tasks.

The stretches are Kempe chains: the tasks of two people that overlap one after another. So no exchange can
give anybody two tasks at once.
"""

import math
import random
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from operator import attrgetter

from instances.model import Instance, Resource
from instances.model.schedule import Assignment, Crew, Schedule

ROUNDS = 100
EFFORT = 120_000
"""Links of chains: about half a second. Ten times as many gain little."""

_START, _FINISH = attrgetter("start"), attrgetter("finish")


@dataclass(eq=False)
class _Job:
    """One unit of an activity's needs."""

    start: int
    finish: int
    skill: str
    person: str
    able: list[str]
    """Those with whom it would take the same time and cost the same."""
    wanted: list[str]


def exchanged(
    instance: Instance, schedule: Schedule, finishes: Sequence[int], earlier: Mapping[int, Crew]
) -> tuple[Crew, ...]:
    """The crews after the exchanges. It minds no peak, so the caller compares the values."""
    jobs = _jobs(instance, schedule, finishes, earlier)
    _Lanes(sorted(jobs.values(), key=_START)).improve()
    return tuple(
        tuple(
            Assignment(job.person, job.skill, 1) if (job := jobs.get((position, each))) else each
            for each in crew
        )
        for position, crew in enumerate(schedule.crews)
    )


def _jobs(
    instance: Instance, schedule: Schedule, finishes: Sequence[int], earlier: Mapping[int, Crew]
) -> dict[tuple[int, Assignment], _Job]:
    people = {each.id: each for each in instance.resources if each.skills and _is_person(each)}
    away = {key: _absences(each) for key, each in people.items()}
    spans, movable = list(zip(schedule.starts, finishes, strict=True)), []
    for position, (activity, crew) in enumerate(zip(instance.activities, schedule.crews, strict=True)):
        held = [*activity.modes[schedule.modes[position]].demands]
        if activity.status:
            held += [each.resource for each in crew]
        elif spans[position][0] < spans[position][1]:
            movable += [(position, each) for each in crew if each.resource in people]
        for key in people.keys() & held:
            away[key].append(spans[position])

    def terms(key: str) -> object:
        return people[key].calendar, people[key].cost * ("cost" in instance.terms)

    def job(position: int, assignment: Assignment) -> _Job:
        (start, finish), (person, skill, _) = spans[position], assignment
        alike = [r.id for r in instance.skilled[skill] if r.id in people and terms(r.id) == terms(person)]
        able = [key for key in alike if not any(a < finish and start < b for a, b in away[key])]
        able = able if person in able else [person]
        wanted = [key for key, own, _ in earlier.get(position, ()) if own == skill and key in able]
        return _Job(start, finish, skill, person, able, wanted)

    return {each: job(*each) for each in movable}


def _is_person(resource: Resource) -> bool:
    return resource.total is None and max(capacity for _, capacity in resource.steps) // resource.scale == 1


def _absences(person: Resource) -> list[tuple[int, float]]:
    ends = [*(time for time, _ in person.steps[1:]), math.inf]
    steps = zip(person.steps, ends, strict=True)
    return [*person.breaks, *((time, end) for (time, capacity), end in steps if capacity < person.scale)]


class _Lanes:
    """Each person's jobs in order. An exchange that changes nothing is made too, since it may open a way."""

    def __init__(self, jobs: list[_Job]) -> None:
        self._jobs, self._random, self._effort = jobs, random.Random(0), 0
        self._lanes: dict[str, list[_Job]] = {key: [] for job in jobs for key in job.able}
        for job in jobs:
            self._lanes[job.person].append(job)

    def improve(self) -> None:
        for job in chain.from_iterable(repeat([job for job in self._jobs if job.wanted], ROUNDS)):
            if self._effort > EFFORT:
                return
            if job.person in job.wanted or self._exchange(job, person := self._random.choice(job.wanted)):
                continue
            for other in [*self._lanes[person][self._within(person, job.start, job.finish)], job]:
                self._exchange(other, self._random.choice(other.able))

    def _exchange(self, job: _Job, other: str) -> bool:
        """Give the job to another, with all that must change hands then, unless that is a loss."""
        pair, start, finish = ((job.person, other), (other, job.person)), job.start, job.finish
        while True:
            parts = [self._within(giver, start, finish) for giver, _ in pair]
            chains = [self._lanes[giver][part] for (giver, _), part in zip(pair, parts, strict=True)]
            self._effort += 1
            span = min(c[0].start for c in chains if c), max(c[-1].finish for c in chains if c)
            if span == (start, finish):
                break
            start, finish = span
        moves = [(each, taker) for jobs, (_, taker) in zip(chains, pair, strict=True) for each in jobs]
        if any(taker not in each.able for each, taker in moves):
            return False
        if sum((taker in each.wanted) - (each.person in each.wanted) for each, taker in moves) < 0:
            return False
        for (giver, _), part, jobs in zip(pair, parts, chains[::-1], strict=True):
            self._lanes[giver][part] = jobs
        for each, taker in moves:
            each.person = taker
        return True

    def _within(self, person: str, start: int, finish: int) -> slice:
        lane = self._lanes[person]
        return slice(bisect_right(lane, start, key=_FINISH), bisect_left(lane, finish, key=_START))
