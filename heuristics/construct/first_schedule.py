"""One schedule by priority rules, in plain Python: an answer before anything heavy has loaded."""

from collections.abc import Sequence
from operator import truediv

from heuristics.construct.serial import serial
from heuristics.construct.targets import Targets, leading
from instances.model.schedule import Schedule
from instances.problem import Mode, Problem
from instances.problem.calendar import NEVER

REPAIR_ROUNDS = 10


def build(problem: Problem, modes: Sequence[int] | None = None) -> Schedule | None:
    """By latest finish, in these modes or thrifty ones. None if it breaks a budget, a date or a lag."""
    if modes is None:
        modes = [min(range(len(row)), key=lambda mode: _effort(problem, row[mode])) for row in problem.modes]
        if not repair(problem, modes):
            return None
    targets = Targets(problem, leading(problem))
    order = problem.by_priority(latest_finishes(problem, targets))
    aiming = enumerate(problem.chosen(modes)) if targets.hinges else ()
    waits = [targets.ideal(activity, mode)[0] for activity, mode in aiming]
    return (any(waits) and serial(problem, order, modes, waits)) or serial(problem, order, modes)


def latest_finishes(problem: Problem, targets: Targets | None = None) -> list[int]:
    """Only their order counts. Whatever a date holds comes before what only the project's end does."""
    _, earliest, tails, latest, *_ = problem.windows
    if targets and targets.hinges:
        latest = [min(time, due.finish) for time, due in zip(latest, targets.dues(), strict=True)]
    end = max([0, *earliest, *(time for time in latest if time < NEVER)]) + max(tails, default=0)
    return [min(end - tail, time) for tail, time in zip(tails, latest, strict=True)]


def repair(problem: Problem, modes: list[int]) -> bool:
    """Change modes until the budgets hold, least added effort per unit saved first. Says whether they do."""
    chosen = problem.chosen(modes)
    over = [
        sum(mode.nonrenewable[index] for mode in chosen) - total
        for index, total in enumerate(problem.budgets)
    ]

    def after(activity: int, new: Mode) -> list[int]:
        return [
            x + more - less
            for x, more, less in zip(over, new.nonrenewable, chosen[activity].nonrenewable, strict=True)
        ]

    for _ in range(REPAIR_ROUNDS):
        if not (excess := _excess(over)):
            break
        changes = sorted(
            ((_effort(problem, new) - _effort(problem, chosen[activity])) / saving, activity, mode)
            for activity, row in enumerate(problem.modes)
            for mode, new in enumerate(row)
            if (saving := excess - _excess(after(activity, new))) > 0
        )
        if not changes:
            break
        for _, activity, mode in changes:
            new = problem.modes[activity][mode]
            if _excess(changed := after(activity, new)) < _excess(over):
                over, modes[activity], chosen[activity] = changed, mode, new
    return not _excess(over)


def _excess(over: list[int]) -> int:
    return sum([amount for amount in over if amount > 0])


def _effort(problem: Problem, mode: Mode) -> float:
    """The mode's duration, weighted by the share of the capacities that it holds."""
    return mode.duration * (0.1 + sum(map(truediv, mode.demands, problem.capacities)))
