"""Totals that each suffice for the thriftiest modes, but not together or not in modes that fit."""

from collections.abc import Collection
from dataclasses import replace

from cpsolver.studies.level.session import Session
from instances.model import Instance
from instances.model.levelling import Levelling, ample
from instances.verify import Verifier

SHARE = 0.5
"""Of the time limit: by then the modes are chosen."""


def raised(instance: Instance, conceded: Levelling, fixed: Collection[str], session: Session) -> Levelling:
    """To what a schedule spends that spends as little as possible of all of them."""
    limited = conceded.apply(instance)
    barred = {*fixed, *conceded.lifted}
    if not (free := {r.id: r for r in limited.resources if r.capacity is None and r.id not in barred}):
        return conceded
    resources = tuple(replace(r, cost=int(r.id in free)) for r in ample(limited, free))
    activities = tuple(
        replace(each, modes=tuple(mode.replace(cost=0) for mode in each.modes)) for each in limited.activities
    )
    priced = replace(
        limited, activities=activities, resources=resources, cost_per_period=0, objective=(("cost",),)
    )
    if (schedule := session.solve(priced, session.left(until=SHARE), progress=None).schedule) is None:
        return conceded
    placed = Verifier(priced).place(schedule)
    spent = {key: sum(row.mode.spends(each) for row in placed) for key, each in free.items()}
    more = {key: free[key].units(amount) for key, amount in spent.items() if amount > (free[key].total or 0)}
    return replace(conceded, limits={**conceded.limits, **more})
