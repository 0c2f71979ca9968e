"""Operators on modes. Each keeps `work.slack` true of the modes that it leaves."""

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.randomness import pick
from heuristics.kernels.tables import Indices, Tables, Workspace, signed


@inline
def mode_count(tables: Tables, activity: int) -> int:
    return signed(tables.first_mode[activity + 1]) - signed(tables.first_mode[activity])


@inline
def random_mode(tables: Tables, work: Workspace, activity: int) -> int:
    return signed(tables.first_mode[activity]) + pick(work, mode_count(tables, activity))


@inline
def other_mode(tables: Tables, work: Workspace, activity: int, mode: int) -> int:
    """A random mode of the activity that is not `mode`, if it has one."""
    count = mode_count(tables, activity)
    other = mode + 1 + pick(work, count - 1)
    return other - count if other >= tables.first_mode[activity + 1] else other


@kernel
def measure_slack(tables: Tables, work: Workspace, modes: Indices) -> int:
    """Set `work.slack` for these modes, and return by how much they overspend in all."""
    for budget in range(len(tables.budget)):
        slack = tables.budget[budget]
        for activity in range(tables.spenders[budget, 0], tables.spenders[budget, 1]):
            slack -= tables.nonrenewable[modes[activity], budget]
        work.slack[budget] = slack
    return overspent(work)


@inline
def overspent(work: Workspace) -> int:
    excess = 0
    for slack in work.slack:
        excess = _add(excess, max(-slack, 0))
    return excess


@inline
def saving(tables: Tables, work: Workspace, activity: int, old: int, new: int) -> float:
    """By how much less the budgets would be overspent, with the activity's mode `new` in place of `old`."""
    saved = 0.0
    for budget in range(tables.spending[activity, 0], tables.spending[activity, 1]):
        more, slack = tables.nonrenewable[new, budget] - tables.nonrenewable[old, budget], work.slack[budget]
        saved += max(-slack, 0) - max(more - slack, 0)
    return saved


@inline
def excess_after(tables: Tables, work: Workspace, old: int, new: int) -> int:
    """By how much the budgets would be overspent in all, with mode `new` in place of `old`."""
    excess = 0
    for budget in range(len(tables.budget)):
        excess = _add(
            excess,
            max(tables.nonrenewable[new, budget] - tables.nonrenewable[old, budget] - work.slack[budget], 0),
        )
    return excess


@inline
def switch(tables: Tables, work: Workspace, modes: Indices, activity: int, new: int) -> None:
    old = modes[activity]
    for budget in range(tables.spending[activity, 0], tables.spending[activity, 1]):
        work.slack[budget] += tables.nonrenewable[old, budget] - tables.nonrenewable[new, budget]
    modes[activity] = new


@inline
def _add(excess: int, more: int) -> int:
    """Saturating, so that many huge budgets cannot wrap round to 0."""
    return min(excess + more, 1 << 62)
