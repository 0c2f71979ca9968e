"""The objective as flat arrays: a decoded schedule's values, and the times at which it holds activities."""

from typing import NamedTuple

import numpy as np

from heuristics.construct.targets import Targets
from heuristics.kernels import crews
from heuristics.kernels.calendars import UNMIRRORED, Calendars, lay_out, worked
from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.staff import Staff
from heuristics.kernels.tables import STEP, Indices, Integers, Record, Records, Tables, Workspace, signed
from heuristics.kernels.timetable import likely_end
from instances.problem import Problem
from instances.problem.calendar import NEVER
from instances.problem.objective import Cost, Hinge, Peak

HINGE = np.dtype([(name, np.int64) for name in ("level", *Hinge._fields)])
PEAK = np.dtype([(name, np.int64) for name in ("level", "weight", "allowance", "least", "most", "base")])
"""Its base is a place in `Terms.bases`."""
WAIT, HURRY = range(2)
"""The rows of `Terms.ideal`."""


class Terms(NamedTuple):
    plain: bool
    pace: Integers
    """[level]: the weight of the makespan."""
    thrift: Integers
    """[level]: the weight of the modes' costs."""
    cost: Integers
    """[mode]"""
    hinges: Records
    peaks: Records
    bases: Records
    measure: Calendars
    stops: bool
    """Whether the measure does."""
    depth: int
    """How many levels the search steers by. What follows is about those alone."""
    ideal: Integers
    """[2, mode]: the start before which it loses, and the finish after which it does."""
    waits: bool
    """Whether any activity loses by an early start."""
    limited: int
    """How many of the peaks count."""


def tabulate_terms(problem: Problem, tables: Tables, depth: int) -> Terms:
    objective, measure = problem.objective, problem.objective.measure
    levels, targets = list(enumerate(objective.levels)), Targets(problem, depth)
    hinges = [(number, *hinge) for number, level in levels for hinge in level.of(Hinge)]
    ideal = np.repeat([[0], [NEVER]], len(tables.duration), axis=1)
    for activity in targets.hinges:
        for row, mode in enumerate(problem.modes[activity], tables.first_mode[activity]):
            ideal[:, row] = targets.ideal(activity, mode)
    peaks, bases = [], list[tuple[int, int]]()
    for number, level in levels:
        for peak in level.of(Peak):
            least = peak.allowance + peak.span(problem, problem.windows, measure)[0] // max(peak.weight, 1)
            peaks.append((number, peak.weight, peak.allowance, least, peak.most(problem), len(bases)))
            bases += [*peak.base, (NEVER, 0)]
    return Terms(
        plain=objective.plain,
        pace=np.array([level.pace for _, level in levels], np.int64),
        thrift=np.array([sum(cost.weight for cost in level.of(Cost)) for _, level in levels], np.int64),
        cost=np.array([mode.cost for row in problem.modes for mode in row], np.int64),
        hinges=np.array(hinges, HINGE),
        peaks=np.array(peaks, PEAK),
        bases=np.array(bases, STEP),
        measure=lay_out([measure], 0 if measure.continuous else likely_end(problem)),
        stops=not measure.continuous,
        depth=depth,
        ideal=ideal,
        waits=bool(ideal[WAIT].any()),
        limited=sum(number < depth for number, *_ in peaks),
    )


@kernel
def evaluate(
    tables: Tables,
    work: Workspace,
    terms: Terms,
    staff: Staff | None,
    modes: Indices,
    members: Records,
    times: Integers,
    makespan: int,
    highest: Integers,
    values: Integers,
) -> None:
    """Each level's value, and each peak's load, for the forward pass that is in the profile.

    `times` is [2, activity]: the starts and the finishes.
    """
    cost, length = 0, _measured(terms.measure, terms.stops, makespan)
    for activity in range(tables.size if terms.thrift.any() else 0):
        cost += terms.cost[modes[activity]]
        if staff is not None:
            cost += crews.cost(
                staff, crews.crew_of(staff, members, activity), tables.duration[modes[activity]]
            )
    for level in range(len(terms.pace)):
        values[level] = terms.pace[level] * length + terms.thrift[level] * cost
    for hinge in terms.hinges:
        time = times[hinge["finish"], hinge["activity"]]
        after = _measured(terms.measure, terms.stops, time) - hinge["target"]
        values[hinge["level"]] += hinge["late"] * after if after > 0 else -hinge["early"] * after
    for number in range(tables.peaks):
        peak, place = terms.peaks[number], work.places[len(tables.capacity) - tables.peaks + number]
        limit = peak["most"] - work.withheld[number]
        highest[number] = _highest(work.steps, place["first"], terms.bases, peak, limit, tables.horizon)
        values[peak["level"]] += peak["weight"] * (highest[number] - peak["allowance"])


@inline
def _measured(measure: Calendars, stops: bool, time: int) -> int:
    return worked(measure, 0, UNMIRRORED, time) if stops else time


@inline
def _highest(steps: Records, step: int, bases: Records, peak: Record, limit: int, horizon: int) -> int:
    """The base counts only while something else uses the resource."""
    highest, base = peak["allowance"], peak["base"]
    while max(steps[step]["time"], bases[base]["time"]) < horizon:
        load = limit - steps[step]["free"]
        if load > bases[base]["free"]:
            highest = max(highest, load)
        time = min(steps[step + 1]["time"], bases[base + 1]["time"])
        step, base = step + (steps[step + 1]["time"] == time), base + (bases[base + 1]["time"] == time)
    return int(highest)


@kernel
def hold(work: Workspace, terms: Terms, direction: int, modes: Indices, times: Integers) -> None:
    """Let the next pass move each activity from its `times` only as far as no term loses by that.

    So a pass over a schedule's own list never worsens it, whatever the objective.
    """
    for activity in range(len(modes)):
        if direction:
            time = work.mirror[0] - max(times[1, activity], terms.ideal[HURRY, modes[activity]])
        else:
            time = min(times[0, activity], terms.ideal[WAIT, modes[activity]])
        work.hold[activity] = max(time, signed(0))


@inline
def ahead(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether it is the lesser, on the levels that both have."""
    for level in range(min(len(first), len(second))):
        if first[level] != second[level]:
            return bool(first[level] < second[level])
    return False
