"""From the resources that have skills to pools, and from the needs of modes to skills and calendars."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from instances import model
from instances.model.schedule import Assignment, Crew
from instances.model.staffing import shortfall
from instances.model.values import TOO_LARGE
from instances.presolve.calendars import Calendars
from instances.presolve.terms import Terms
from instances.problem import Mode
from instances.problem.pool import Pool
from instances.problem.roster import Roster


class Pooling:
    """If it `merges`, resources that nothing tells apart become one, under the id of the first."""

    def __init__(self, instance: model.Instance, *, merges: bool) -> None:
        self._instance = instance
        modes = [m for a in instance.activities for m in a.modes] if instance.has_needs else []
        needed = dict.fromkeys(skill for mode in modes if mode.duration for skill in mode.needs)
        self._skills = {skill: number for number, skill in enumerate(needed)}
        demanded = {key for mode in modes for key in mode.demands}
        groups: dict[object, list[model.Resource]] = {}
        for resource in instance.resources:
            kind = self._kind(resource) if merges and resource.id not in demanded else None
            groups.setdefault(kind or resource.id, []).append(resource)
        self.resources = list(map(_merged, groups.values()))
        self._groups = [group for group in groups.values() if self._useful(group[0])]
        self._able = {s: [group[0] for group in self._groups if s in group[0].skills] for s in needed}
        self._feasible: dict[object, bool] = {}

    def can_staff(self, mode: model.Mode) -> bool:
        if not mode.needs:
            return True
        key = (*mode.needs.items(), None, *mode.demands.items(), bool(mode.duration))
        if key not in self._feasible:
            self._feasible[key] = shortfall(self._instance, mode) is None
        return self._feasible[key]

    def with_needs(self, activity: model.Activity, own: model.Mode, mode: Mode, calendars: Calendars) -> Mode:
        skills = tuple(sorted((self._skills[skill], units) for skill, units in own.needs.items()))
        calendar, elastic, usual = calendars.of_needs(activity, own, [self._able[s] for s in own.needs])
        return mode._replace(skills=skills, calendar=calendar, elastic=elastic, usual=usual)

    def pools(
        self, columns: Mapping[str, int], budgets: Sequence[str], calendars: Calendars, terms: Terms
    ) -> list[Pool]:
        return [
            Pool(
                columns[first.id],
                first.scale,
                self._useful(first),
                calendars.of_resource(first),
                first.calendar is not None,
                -1 if first.total is None else budgets.index(first.id),
                0 if first.total is None else first.scale,
                terms.rate(first) * first.scale,
            )
            for first, *_ in self._groups
        ]

    def roster(self, settled: Mapping[int, Crew]) -> Roster | None:
        """Work that takes no time holds nobody, so anybody with the skill will do."""
        if not (instance := self._instance).has_needs and not settled:
            return None
        given = {
            (position, number): tuple(
                Assignment(instance.skilled[skill][0].id, skill, units) for skill, units in mode.needs.items()
            )
            for position, activity in enumerate(instance.activities)
            for number, mode in enumerate(activity.modes)
            if not mode.duration and mode.needs and self.can_staff(mode)
        }
        given |= {(position, 0): crew for position, crew in settled.items()}
        members = [{each.id: _units(each) for each in group} for group in self._groups]
        return Roster(members, list(self._skills), given, "peak" in instance.terms)

    def _useful(self, resource: model.Resource) -> frozenset[int]:
        skills = resource.skills if self._skills and resource.skills and _units(resource) else ()
        return frozenset(self._skills[skill] for skill in skills if skill in self._skills)

    def _kind(self, each: model.Resource) -> object:
        """All that matters of it but its capacity. None if it must stay by itself."""
        terms, skills = self._instance.terms, self._useful(each)
        soft = "overload" in terms and each.soft_capacity is not None
        if not skills or each.periods or each.total is not None or soft:
            return None
        weights = each.cost * ("cost" in terms), each.peak_weight * ("peak" in terms)
        return skills, each.calendar, each.breaks, each.scale, weights


def _units(resource: model.Resource) -> int:
    return max(capacity for _, capacity in resource.steps) // resource.scale


def _merged(group: Sequence[model.Resource]) -> model.Resource:
    if len(group) == 1:
        return group[0]
    return replace(group[0], capacity=min(sum(map(_units, group)) * group[0].scale, TOO_LARGE - 1))
