"""From the named terms of a project's objective to the few kinds that the solvers know."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm

from instances import model
from instances.errors import InputError
from instances.model.activities import WEIGHTS
from instances.model.load import Use, changing, sweep
from instances.model.objective import DEFAULT
from instances.model.values import Exact
from instances.problem.calendar import CONTINUOUS, Calendar
from instances.problem.constraints import LATEST
from instances.problem.objective import MAKESPAN, Cost, Hinge, Level, Makespan, Objective, Peak, Term

HINGES: dict[str, list[tuple[str, bool, str | None, bool, bool]]] = {
    "tardiness": [("due", True, "tardiness_weight", True, False)],
    "earliness": [("due", True, "earliness_weight", False, True)],
    "shift": [("baseline_start", False, "shift_weight", True, True)],
    "lateness": [("soft_deadline", True, None, True, False), ("soft_start", False, None, True, False)],
}
"""The key of the target, whether it is for the finish, the key of the weight, and the sides that count."""

Held = Sequence[tuple[model.Activity, Use]]
Placed = Sequence[tuple[model.Resource, Held]]
"""Each resource that has a capacity, with what placed work holds of it."""


class Terms:
    """Counts in a unit that makes every weight and cost of the project whole."""

    def __init__(self, instance: model.Instance) -> None:
        self._instance, self.costly = instance, "cost" in instance.terms
        numbers = () if instance.objective == DEFAULT else self._numbers()
        self._parts = lcm(*{number.denominator for number in numbers})
        self._rates = {
            r.id: (self._whole(Fraction(r.cost, r.scale)), r) for r in instance.resources if r.cost
        }

    def cost(self, mode: model.Mode) -> int:
        """Without its crew's. 0 if the objective does not count it."""
        if not self.costly:
            return 0
        cost = self._whole(mode.cost)
        for key in mode.demands.keys() & self._rates.keys():
            rate, resource = self._rates[key]
            held = sum((end - start) * units for start, end, units in mode.parts_of(key))
            cost += rate * (mode.demands[key] if resource.capacity is None else held)
        return cost

    def rate(self, resource: model.Resource) -> int:
        """What the least amount of it costs for a period."""
        return self._rates[resource.id][0] if self.costly and resource.cost else 0

    def objective(self, measure: Calendar, placed: Placed) -> Objective:
        if self._instance.objective == DEFAULT:
            return MAKESPAN
        levels = tuple(self._level(names, measure, placed) for names in self._instance.objective)
        objective = Objective(levels, measure)
        return objective if objective.timed else Objective(levels, CONTINUOUS)

    def _level(self, names: Sequence[str], measure: Calendar, placed: Placed) -> Level:
        pace = ("makespan" in names) + ("cost" in names) * self._instance.cost_per_period
        terms: list[Term] = [Makespan(self._whole(pace)), *self._hinges(names, measure)]
        terms += [Cost()] * ("cost" in names)
        offset = 0
        for column, (resource, held) in enumerate(placed):
            weight = self._whole(Fraction(resource.peak_weight, resource.scale))
            for free, loads in _loads(names, resource, held):
                allowance = max([free, *(below + use for _, below, use, counts in loads if counts)])
                base = changing((time, below + use) for time, below, use, _ in loads)
                terms.append(Peak(column, weight, allowance, base))
                offset += weight * (allowance - free)
        unit = Fraction(1, self._parts)
        return Level("+".join(names), tuple(term for term in terms if any(term.weights)), unit, offset * unit)

    def _hinges(self, names: Sequence[str], measure: Calendar) -> Iterator[Hinge]:
        """Those with the same target become one."""
        kinds = [kind for name in names for kind in HINGES.get(name, ())]
        for position, activity in enumerate(self._instance.activities):
            weights: dict[tuple[bool, int], tuple[int, int]] = {}
            for key, finish, weight_key, if_late, if_early in kinds:
                begun = activity.status and not weight_key  # what has begun passes no soft date
                if (time := getattr(activity, key)) is not None and not begun:
                    weight = self._whole(getattr(activity, weight_key) if weight_key else 1)
                    if time > LATEST and weight and if_early:
                        raise InputError(
                            f"activity {activity.label} has a time beyond 2**56; use a coarser unit"
                        )
                    if time <= 16 * LATEST:  # nothing ends later
                        late, early = weights.get(event := (finish, measure.worked(time)), (0, 0))
                        weights[event] = late + weight * if_late, early + weight * if_early
            yield from (Hinge(position, *event, *both) for event, both in weights.items())

    def _numbers(self) -> Iterator[Exact]:
        yield self._instance.cost_per_period
        for activity in self._instance.activities:
            yield from (getattr(activity, key) for key in WEIGHTS)
            yield from (mode.cost for mode in activity.modes)
        for resource in self._instance.resources:
            yield from (Fraction(number, resource.scale) for number in (resource.cost, resource.peak_weight))

    def _whole(self, number: Exact) -> int:
        return int(number * self._parts)


def _loads(
    names: Sequence[str], resource: model.Resource, held: Held
) -> Iterator[tuple[int, list[tuple[int, ...]]]]:
    """For each term on the resource, the load that is free, and its loads over time.

    Those are what the capacity lacks of its highest, the use, and the use that makes a load count.
    """
    uses = [use for _, use in held]
    if "peak" in names:
        yield 0, list(sweep([(0, 0)], uses, uses))
    if "overload" in names and resource.soft_capacity is not None:
        highest = max(capacity for _, capacity in resource.steps)
        lacking = [(time, highest - capacity) for time, capacity in resource.steps]
        not_begun = [use for activity, use in held if activity.status is None]
        yield (
            resource.soft_capacity + highest - (resource.capacity or 0),
            list(sweep(lacking, uses, not_begun)),
        )
