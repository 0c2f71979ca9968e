"""Who can meet which need, as flat arrays; and crews, to and from the form in which kernels hold them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristics.construct.hiring import scarcities
from heuristics.kernels.tables import NEED, Index, Indices, Integers, Records, Tables, offsets
from instances.model.schedule import Schedule
from instances.problem import Problem
from instances.problem.objective import Peak
from instances.problem.pool import Crew

MEMBER = np.dtype([("mode", Index), ("pool", Index), ("skill", np.int64), ("units", np.int64)])
"""A crew is a run of these that ends with one of no units. It is good only for the mode that it names."""
WANT = np.dtype([("skill", np.int64), ("units", np.int64)])
JOB = np.dtype([(name, np.int64) for name in ("first", "end", "first_able", "end_able", "elastic", "usual")])
"""Of a mode: where its `Staff.wants` and `Staff.able` are, and what it says of its crew's calendar."""
_WHOLE = "first", "end", "amount", "calendar", "named", "budget", "spend", "cost"
POOL = np.dtype([*((name, np.int64) for name in _WHOLE), ("scarcity", np.float64)])
"""As in `Pool`. Its `Staff.columns` are those from `first` up to `end`."""
OFFER = np.dtype([("units", np.int64), ("since", np.int64), ("key", np.float64)])
"""What a pool can give now; when it next can give any; and how reluctantly."""


class Notes(NamedTuple):
    """The scratch of one thread."""

    offers: Records
    """[pool]"""
    trial: Records
    """A crew."""
    links: Integers
    """[4, skill]: for the matching."""
    joint: Indices
    needs: Records
    slack: Integers
    """[budget]: what the modes and the crews so far leave."""


class Staff(NamedTuple):
    jobs: Records
    wants: Records
    able: Indices
    """The pools that have any of a mode's skills, those of one calendar together."""
    pools: Records
    columns: Indices
    """A pool's resource, and the copies of that on which peaks are measured."""
    has: NDArray[np.bool_]
    """[pool, skill]"""
    first_member: Indices
    """[activity + 1]: where its crew begins among all crews."""
    notes: Notes


def tabulate_staff(problem: Problem, tables: Tables) -> Staff:
    pools, modes = problem.pools, [mode for row in problem.modes for mode in row]
    able, jobs, spans, wanted = list[int](), [], dict[frozenset[int], tuple[int, int]](), 0
    for mode in modes:
        if (skills := frozenset(skill for skill, _ in mode.skills)) not in spans:
            found = problem.candidates(mode)
            spans[skills] = len(able), len(able) + len(found)
            able += sorted(found, key=lambda pool: (pools[pool].calendar, pools[pool].named, pool))
        jobs.append((wanted, wanted := wanted + len(mode.skills), *spans[skills], mode.elastic, mode.usual))
    copies = list(enumerate(problem.objective.terms(Peak), len(problem.capacities)))
    columns = [
        [pool.resource, *(k for k, peak in copies if peak.resource == pool.resource)] for pool in pools
    ]
    firsts, has = offsets(columns), np.zeros((len(pools), max(problem.able, default=0) + 1), np.bool_)
    rows = []
    for k, (pool, scarcity) in enumerate(zip(pools, scarcities(problem), strict=True)):
        has[k, list(pool.skills)] = True
        rows.append((*firsts[k : k + 2], *(getattr(pool, name) for name in _WHOLE[2:]), scarcity))
    # The matching holds a member more while it hands a need from one pool to another.
    sizes = [
        max(2 + sum(min(units, len(problem.able[skill])) for skill, units in mode.skills) for mode in row)
        for row in problem.modes
    ]
    most_needs = int(np.diff(tables.first_need).max()) + int(firsts[-1])
    return Staff(
        jobs=np.array(jobs, JOB),
        wants=np.array([want for mode in modes for want in mode.skills], WANT),
        able=np.array(able, Index),
        pools=np.array(rows, POOL),
        columns=np.array([column for row in columns for column in row], Index),
        has=has,
        first_member=np.cumsum([0, *sizes]).astype(Index),
        notes=Notes(
            offers=np.zeros(len(pools), OFFER),
            trial=np.zeros(max(sizes), MEMBER),
            links=np.zeros((4, has.shape[1]), np.int64),
            joint=np.zeros(len(pools) + 2, Index),
            needs=np.zeros(most_needs, NEED),
            slack=np.zeros(len(tables.budget), np.int64),
        ),
    )


def write_crews(staff: Staff, schedule: Schedule, modes: Indices, crews: Records) -> None:
    crews["units"] = 0
    for first, mode, crew in zip(staff.first_member.tolist(), modes.tolist(), schedule.crews, strict=False):
        for place, member in enumerate(crew, first):
            crews[place] = (mode, *member)


def read_crews(staff: Staff, crews: Records) -> tuple[Crew, ...]:
    members, found = crews.tolist(), []
    for first in staff.first_member[:-1].tolist():
        end = first
        while members[end][-1]:
            end += 1
        found.append(tuple(sorted(member[1:] for member in members[first:end])))
    return tuple(found)
