"""The exact value of each term of an objective. The methods of `Terms` have the terms' names."""

from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction

from instances.model import Instance, Resource
from instances.model.values import Exact
from instances.verify.placed import Placed, profile


class Terms:
    def __init__(self, instance: Instance, placed: list[Placed], worked: Callable[[int], int]) -> None:
        """`worked` counts the periods before a time."""
        self._instance, self._placed, self._worked = instance, placed, worked

    def makespan(self) -> int:
        return self._worked(max((row.finish for row in self._placed), default=0))

    def tardiness(self) -> Exact:
        return sum(
            row.activity.tardiness_weight * self._after(row.activity.due, row.finish) for row in self._placed
        )

    def earliness(self) -> Exact:
        return sum(
            row.activity.earliness_weight * self._after(row.finish, row.activity.due) for row in self._placed
        )

    def shift(self) -> Exact:
        return sum(
            activity.shift_weight
            * (self._after(activity.baseline_start, start) + self._after(start, activity.baseline_start))
            for activity, _, start, *_ in self._placed
        )

    def lateness(self) -> int:
        return sum(
            self._after(row.activity.soft_deadline, row.finish)
            + self._after(row.activity.soft_start, row.start)
            for row in self._placed
            if row.activity.status is None
        )

    def cost(self) -> Exact:
        priced = {resource.id: resource for resource in self._instance.resources if resource.cost}
        consumed = Counter[str]()
        for row in self._placed:
            for key in row.mode.demands.keys() & priced.keys():
                consumed[key] += row.consumed(key, per_period=priced[key].capacity is not None)
        return (
            sum(row.mode.cost for row in self._placed)
            + sum(priced[key].cost * Fraction(amount, priced[key].scale) for key, amount in consumed.items())
            + self._instance.cost_per_period * self.makespan()
        )

    def peak(self) -> Exact:
        total: Exact = 0
        for resource, users in self._users():
            _, loads, _ = profile(resource, (hold for row in users for hold in row.holds(resource.id)))
            total += resource.peak_weight * Fraction(max(loads), resource.scale)
        return total

    def overload(self) -> Exact:
        """The soft limit keeps its distance from a capacity that varies. Begun work alone passes no limit."""
        total: Exact = 0
        for resource, users in self._users():
            if resource.capacity is None or resource.soft_capacity is None:
                continue
            holds = [(row.activity.status, hold) for row in users for hold in row.holds(resource.id)]
            _, loads, capacities = profile(resource, (hold for _, hold in holds))
            _, to_come, _ = profile(resource, (hold._replace(units=status is None) for status, hold in holds))
            room = resource.capacity - resource.soft_capacity
            rows = zip(loads, capacities, to_come, strict=True)
            above = max([0, *(load - (capacity - room) for load, capacity, counts in rows if counts)])
            total += resource.peak_weight * Fraction(above, resource.scale)
        return total

    def _after(self, one: int | None, other: int | None) -> int:
        """By how much the other time is later, if it is."""
        if one is None or other is None or other <= one:
            return 0
        return self._worked(other) - self._worked(one)

    def _users(self) -> list[tuple[Resource, list[Placed]]]:
        """Of each resource that has a capacity and is in use."""
        users: defaultdict[str, list[Placed]] = defaultdict(list)
        for row in self._placed:
            for key in row.mode.demands:
                users[key].append(row)
        return [
            (r, users[r.id]) for r in self._instance.resources if r.capacity is not None and r.id in users
        ]
