"""What the commands say about a result, in plain words."""

import math
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from cpsolver.results.findings import Findings
from instances.analysis import levelling
from instances.model import Instance
from instances.model.objective import DEFAULT
from instances.model.values import MOST_DECIMALS
from instances.presolve.shortage import LEVEL

OVERLOADS_SHOWN = 5
LOAD_DECIMALS = 3
LONG_REASON = 500
NAMED_AT_MOST = 4
UNITS = {1: "second", 60: "minute", 3600: "hour"}
TIME_TERMS = frozenset({"makespan", "tardiness", "earliness", "shift", "lateness"})


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def some(ids: list[str]) -> str:
    return ", ".join(map(repr, ids[:NAMED_AT_MOST])) + ", ..." * (len(ids) > NAMED_AT_MOST)


def percent(gap: float) -> str:
    """Rounded up, so that an open gap never reads as 0 and "at most" stays true."""
    return f"{math.ceil(round(gap * 1000, 9)) / 10 or 0.1 * (gap > 0):.1f}%"


def moment(when: datetime | str) -> str:
    return str(when).replace("T", " ").removesuffix(":00")


def time(instance: Instance, period: int | None) -> str | None:
    """A date if the plan has them, or else a number of periods, with their unit if that is known."""
    if period is None:
        return None
    unit = None if instance.start else UNITS.get(instance.period_seconds or 0)
    return instance.when(period) if unit is None else counted(period, unit)


def spelt(instance: Instance, period: int) -> str:
    """The same for running text."""
    if instance.start is None:
        return counted(period, UNITS.get(instance.period_seconds or 0, "period"))
    date = instance.date_of(period)
    return f"{date:%A} {date.day} {date:%B} {date.year} at {date:%H:%M}"


def ending(instance: Instance, makespan: int | None) -> str:
    return f"{'finish' if instance.start else 'makespan'} {time(instance, makespan)}"


def span(instance: Instance, periods: float) -> str:
    """A length of time, in hours if the plan has dates."""
    if instance.start is None or instance.period_seconds is None:
        return number(periods)
    return f"{number(periods * instance.period_seconds / 3600, 2)} h"


def number(amount: float, decimals: int = MOST_DECIMALS) -> str:
    return f"{amount:,}" if isinstance(amount, int) else f"{amount:,.{decimals}f}".rstrip("0").rstrip(".")


def value(instance: Instance, name: str, amount: float) -> str:
    """Of a level of the objective. One that is all time is a `span`."""
    return span(instance, amount) if TIME_TERMS.issuperset(name.split("+")) else number(amount)


def attained(instance: Instance, makespan: int, values: Mapping[str, float]) -> str:
    """The levels in order, and the finish."""
    end = ending(instance, makespan)
    levels = [
        end if name == "makespan" else f"{name} {value(instance, name, v)}" for name, v in values.items()
    ]
    return ", ".join(levels + [end] * ("makespan" not in values))


def level(result: Findings, index: int) -> str:
    """Its name and value, and what is proved of it unless the whole result is optimal."""
    instance, (name, amount, bound) = result.instance, result.objective[index]
    assert amount is not None
    text = (
        ending(instance, result.makespan) if name == "makespan" else f"{name} {value(instance, name, amount)}"
    )
    if result.status == "optimal" or bound is None:
        return text
    if bound >= amount:
        return f"{text} (proved)"
    gap = f", gap {percent((amount - bound) / bound)}" if bound else ""
    if name == "makespan" and instance.start is not None:
        return f"{text} (at most {span(instance, amount - bound)} to gain{gap})"
    return f"{text} (lower bound {value(instance, name, bound)}{gap})"


def crew(assignments: Iterable[Mapping[str, Any]]) -> str:
    """Those of a row: `Ann (weld), 2 x Fitters (fit)`."""
    return ", ".join(
        f"{each['units']} x " * (each["units"] != 1) + f"{each['resource']} ({each['skill']})"
        for each in assignments
    )


def _standing(result: Findings) -> str:
    levels = ", then ".join(level(result, index) for index in range(len(result.objective)))
    end = (
        "" if ("makespan",) in result.instance.objective else f"; {ending(result.instance, result.makespan)}"
    )
    return f"{levels}, {'proved' if result.status == 'optimal' else 'not proved'} optimal{end}."


def verdict(result: Findings) -> list[str]:
    """What was found and whether it is proved, then what it took."""
    end = ending(result.instance, result.makespan).capitalize()
    if result.schedule is not None and result.instance.objective != DEFAULT:
        found = capital(_standing(result))
    elif result.status == "optimal":
        found = f"{end}, proved optimal."
    elif result.status == "feasible":
        bound, gap = time(result.instance, result.lower_bound), percent(result.gap or 0.0)
        found = f"{end}, not proved optimal: lower bound {bound}, gap {gap}."
    elif result.status == "infeasible":
        found = f"Infeasible: {result.reason}."
    else:
        found = f"No answer: {result.reason}."
    effort = [
        counted(len(result.instance.activities), "activity", "activities"),
        f"method {result.method}",
        counted(result.schedules, "schedule") if result.schedules else "",
        f"{result.seconds:.2f} s",
        "interrupted" if result.interrupted else "",
    ]
    project = " with ".join(filter(None, [result.instance.name, result.changes.typed()]))
    own = result.instance.comparison
    differing = [f"{capital(own.headline)}; `info` says why."] if own and own.different else []
    return [
        found,
        *_way_out(result),
        *_before_levelling(result),
        *differing,
        f"{project}: {', '.join(filter(None, effort))}",
    ]


def own_dates(instance: Instance) -> list[str]:
    """Whether we get the file's dates without levelling; if not, the first that differs, and why."""
    return [f"{capital(each)}." for each in instance.comparison.sentences()] if instance.comparison else []


def doubt(instance: Instance) -> list[str]:
    """Whether the file's dates differ from ours, other than by work to do as late as possible."""
    own, as_late = instance.comparison, instance.origin.as_late if instance.origin else ()
    if own and any(each.activity.id not in as_late for each in own.sources):
        return [f"{capital(own.headline)}; `info` says why."]
    return []


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _way_out(result: Findings) -> list[str]:
    """A reason about limits names `level` already, but a long one buries that."""
    if LEVEL in (reason := result.reason or ""):
        return ["`rcpsp-cp level` raises these limits, and lists them."] * (len(reason) > LONG_REASON)
    dated = any(
        a.deadline is not None or (a.start is not None and not a.status) for a in result.instance.activities
    )
    if result.status != "infeasible" or not dated or result.changes.levelling:
        return []
    return ["`rcpsp-cp level` lets deadlines and pinned starts give, and says by how much."]


def _before_levelling(result: Findings) -> list[str]:
    if (before := levelling.before(result.instance)) is None:
        return []
    if result.changes.unlimited:
        return [f"The file's own finish: {moment(before.finish)}."]
    overloads = counted(len(before.overloads), "overload") if before.overloads else "no overload"
    lines = [f"Before levelling: finish {moment(before.finish)}, with {overloads}."]
    for resource, start, end, load, capacity, running in before.overloads[:OVERLOADS_SHOWN]:
        amounts = f"{number(load, LOAD_DECIMALS)} of {number(capacity, LOAD_DECIMALS)}"
        lines.append(f"- {resource}: {amounts} from {moment(start)} to {moment(end)}, by {some(running)}")
    if (others := len(before.overloads) - OVERLOADS_SHOWN) > 0:
        lines.append(f"- and {others:,} more")
    return lines
