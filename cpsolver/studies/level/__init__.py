"""`level`: a planner's project in, and a schedule out whenever its links can be met."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from cpsolver.results.result import Result
from cpsolver.solving import interrupts, warm_start
from cpsolver.solving.supervisor import interruptible
from cpsolver.studies.level import availability, peaks, totals
from cpsolver.studies.level.delays import delays
from cpsolver.studies.level.session import Session
from cpsolver.studies.level.settling import settled
from instances import verify
from instances.analysis import concessions, levelling
from instances.analysis.layout import Layout
from instances.analysis.usage import highest_uses
from instances.model import Instance
from instances.model.changes import Changes
from instances.model.levelling import Levelling
from instances.model.objective import DEFAULT, Level, Levels, levels
from instances.model.values import plain

SECONDS_PER_ACTIVITY = 6e-4
"""Kept back from the search, for the last touches and for finding what costs the delay."""
LAST_STEP = 0.96
"""Of the time limit. A later step of that would end after it."""
CHANGES = ("singular", "capacity", "unlimited", "objective", "deadline", "now")


@interruptible
def level(
    instance: Instance,
    *,
    only: Iterable[str] | str = (),
    except_: Iterable[str] | str = (),
    keep_finish: bool = False,
    **keywords: Any,
) -> Result:
    """Resolve the overloads, and list in `concessions` the limits and dates that had to give.

    `only` and `except_` choose the resources to level, with `*` as a wildcard. With `keep_finish` the project
    ends no later than it does now, and the overloads are made as low as possible. `keywords` are `solve`'s.
    """
    flags = Changes(**{key: value for key in CHANGES if (value := keywords.pop(key, None)) is not None})
    start_from = keywords.pop("start_from", None)
    session = Session(**keywords)
    wanted = levels(flags.objective or instance.objective)
    is_default = flags.objective is None and wanted == DEFAULT
    # With `shift` in it, the project gets the starts to compare with.
    flags = replace(flags, objective=(("tardiness",), ("makespan",), ("shift",)) if is_default else wanted)
    flags, _ = warm_start.prepare(instance, flags, start_from)
    stated = flags.apply(instance)

    def within(conceded: Levelling) -> Result:
        conceded, first = availability.narrowed(stated, conceded, session)
        if keep_finish:
            conceded, first = peaks.lowered(stated, conceded, flags, session)
        changed = conceded.apply(stated)
        objective = _objective(changed, conceded, is_default=is_default)
        found = session.solve(
            replace(changed, objective=objective),
            session.all_but(SECONDS_PER_ACTIVITY * len(changed.activities)),
            start_from=first if keep_finish or start_from is None else start_from,
        )
        return replace(
            found, original=instance, changes=replace(flags, objective=objective, levelling=conceded)
        )

    conceded = concessions.concede(stated, only=_list(only), except_=_list(except_), fixed=flags.capacity)
    result = within(conceded)
    if (
        result.status == "infeasible"
        and (more := totals.raised(stated, conceded, flags.capacity, session)) != conceded
    ):
        result = within(more)
    if result.schedule is not None:
        layout = Layout(result.instance, result.schedule)
        result = _tightened(_settled(_tightened(result, stated), layout), stated)
        if not (keep_finish or interrupts.hold().pressed):
            result = _with_delays(result, layout, session)
    listed = concessions.listed(
        instance, result.instance, result.changes.levelling or conceded, result.schedule
    )
    return replace(result, concessions=listed, seconds=session.seconds)


def _list(names: Iterable[str] | str | None) -> list[str]:
    return [names] if isinstance(names, str) else list(map(str, names or ()))


def _objective(instance: Instance, conceded: Levelling, *, is_default: bool) -> Levels:
    """Soft dates and overloads go first. Of the default, only the levels that have something to count."""
    waiting = [activity for activity in instance.activities if activity.status is None]
    counts = {
        "lateness": any(a.soft_deadline is not None or a.soft_start is not None for a in waiting),
        "overload": bool(conceded.overloads),
    }
    first = [(term,) for term in counts if counts[term] and (term,) not in instance.objective]
    idle: dict[Level, bool] = {
        ("tardiness",): all(a.due is None for a in waiting),
        ("shift",): all(a.baseline_start is None for a in waiting),
    }
    return (*first, *(each for each in instance.objective if not (is_default and idle.get(each))))


def _tightened(result: Result, stated: Instance) -> Result:
    """With only the concessions that its schedule uses. A bound for more room holds for less."""
    schedule, conceded = result.schedule, result.changes.levelling
    assert schedule is not None
    assert conceded is not None
    if (used := availability.in_use(stated, peaks.in_use(stated, conceded, schedule), schedule)) == conceded:
        return result
    instance = replace(used.apply(stated), objective=result.instance.objective)
    return replace(result, instance=instance, changes=replace(result.changes, levelling=used))


def _settled(result: Result, layout: Layout) -> Result:
    """With the last touches, unless an objective of the user's own suffers from them."""
    assert result.schedule is not None
    if (schedule := settled(result.instance, layout, result.schedule)) == result.schedule:
        return result
    verifier = verify.Verifier(result.instance)
    if verifier.values(result.schedule) < (values := verifier.values(schedule)):
        return result
    if faults := verifier.violations(schedule):
        raise AssertionError(f"rcpsp-cp built an invalid schedule: {faults[0]}")
    objective = tuple(each._replace(value=plain(v)) for each, v in zip(result.objective, values, strict=True))
    proved = result.status == "optimal" or all(each.value == each.lower_bound for each in objective)
    return replace(
        result,
        schedule=schedule,
        makespan=max(row.finish for row in verifier.place(schedule)),
        objective=objective,
        status="optimal" if proved else "feasible",
    )


def _with_delays(result: Result, layout: Layout, session: Session) -> Result:
    instance, schedule = result.instance, result.schedule
    assert schedule is not None
    before = levelling.earlier(instance, schedule, replanned=bool(result.changes.baseline)).values()
    asked = highest_uses(
        before or verify.Verifier(instance).place(replace(schedule, starts=layout.early.starts))
    )
    found = delays(instance, layout, schedule, asked, partial(session.over, LAST_STEP))
    return replace(result, details={**result.details, "delays": [each._asdict() for each in found]})
