"""The reason for a lower bound, in the project's own names and units."""

from collections import Counter
from fractions import Fraction

from cpsolver.results import wording
from instances.model import Instance, Mode
from instances.presolve.bounds import Bottleneck
from instances.problem import Problem

MOST_RESOURCES = 3


def describe(instance: Instance, problem: Problem, cause: Bottleneck) -> str:
    when = wording.spelt(instance, problem.time(cause.bound))
    limit = f"no schedule {'finishes before' if instance.start else 'takes less than'} {when}"
    if not cause.activities:
        return f"A chain of activities must follow one another, so {limit}."
    if cause.resource is None:
        return f"{_competition(instance, problem, cause)}, so {limit}."
    if cause.resource >= len(problem.capacities) - len(problem.implied):
        skills, units = problem.capacity_ids[cause.resource], problem.capacities[cause.resource]
        return f"Only {units:,} at once can do the work that needs {skills}, so {limit}."
    return f"{_work(instance, problem, cause, cause.resource)}, so {limit}."


def _work(instance: Instance, problem: Problem, cause: Bottleneck, position: int) -> str:
    [resource] = (each for each in instance.resources if each.id == problem.capacity_ids[position])
    rows = {activity: problem.modes[activity] for activity in cause.activities}
    spent = [[_held(instance.activities[a].modes[m.original], resource.id) for m in rows[a]] for a in rows]
    amount = _amount(instance, Fraction(sum(map(min, spent)), resource.scale))
    text = f"{resource.id} {'have' if resource.id.endswith('s') else 'has'} "
    text += f"{'at least ' * any(len(set(row)) > 1 for row in spent)}{amount} of work"
    if head := min(problem.windows.heads[activity] for activity in rows):
        start = head * problem.period
        start = problem.cut.anybody.reach(start + 1) - 1 if problem.cut else start
        day = f"{instance.date_of(start).day} {instance.date_of(start):%B %Y}" if instance.start else None
        text += f", none of it before {day or f'time {start:,}'}"
    highest = max(capacity for _, capacity in resource.steps)
    facts = [f"The capacity is {'at most ' * (len(resource.steps) > 1)}{resource.units(highest):,}"]
    if cause.wasteful:
        facts.append("the demands cannot fill it")
    if len({mode.calendar for row in rows.values() for mode in row}) > 1:
        facts.append("an activity holds it through its own breaks")
    if all(problem.windows.tails[activity] for activity in rows):
        facts.append("other activities must follow")
    return f"{text}. {_listed(facts)}"


def _held(mode: Mode, key: str) -> int:
    parts = mode.parts_of(key) if key in mode.demands else ()
    return sum((end - start) * units for start, end, units in parts)


def _competition(instance: Instance, problem: Problem, cause: Bottleneck) -> str:
    loads: Counter[str] = Counter()
    for activity in cause.activities:
        for resource, amount, start, end in problem.modes[activity][0].needs:
            loads[problem.capacity_ids[resource]] += (
                amount * (end - start) // problem.capacities[resource] + 1
            )
    names = [name for name, _ in loads.most_common(MOST_RESOURCES)] + ["others"] * (
        len(loads) > MOST_RESOURCES
    )
    longest = sorted(cause.activities, key=lambda activity: -problem.modes[activity][0].duration)
    some = wording.some([instance.activities[a].name or instance.activities[a].id for a in longest])
    return (
        f"Links{f' and demands for {_listed(names)}' if names else ''} let too few of "
        f"{wording.counted(len(longest), 'activity', 'activities')} ({some}) run at once"
    )


def _amount(instance: Instance, periods: Fraction) -> str:
    """Hours if the plan has dates."""
    unit, seconds = wording.UNITS.get(instance.period_seconds or 0, "period"), instance.period_seconds
    if instance.start is not None and seconds is not None:
        unit, periods = "hour", periods * seconds / 3600
    whole, hundredths = divmod(int(100 * periods), 100)
    return f"{whole:,}.{hundredths:02}".rstrip("0").removesuffix(".") + f" {unit}{'s' * (periods != 1)}"


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
