"""A timing in longer periods and larger units."""

from collections.abc import Sequence
from dataclasses import replace
from math import gcd

from instances.problem.calendar import NEVER, Clock
from instances.problem.constraints import Timing


def common_period(timing: Timing) -> int:
    """What divides every time that an activity could be made to wait for; 0 if there is none."""
    stopping = [clock for clock in timing.clocks if not clock.continuous]
    if stopping and any(lag.to_finish for lag in timing.lags):
        return 1  # a finish that is pushed into a break comes to lie one period after it
    times = [*timing.releases, *(lag.least for lag in timing.lags)]
    times += [time for row in timing.steps for time, _ in row]
    period = gcd(*times)
    for clock in stopping:
        if period != 1:
            starts, ends = clock.spans(until := clock.settled + 2 * clock.cycle)
            cycle = clock.cycle if 0 < clock.per_cycle < clock.cycle else 0
            period = gcd(period, cycle, *starts.tolist(), *ends[ends < until].tolist())
    return period


def divided(timing: Timing, period: int, units: Sequence[int], ample: Sequence[int]) -> Timing:
    """`ample` is the most that counts of each capacity, in the new units."""

    def coarser(clock: Clock) -> Clock:
        if clock.continuous or period == 1:
            return clock
        settled, cycle = -(-clock.settled // period), -(-clock.cycle // period)
        starts, ends = clock.spans((settled + cycle) * period)
        return Clock(starts // period, ends // period, settled, cycle, clock.parts)

    def times(row: Sequence[int]) -> list[int]:
        return [time if time == NEVER else time // period for time in row]

    return replace(
        timing,
        clocks=[coarser(clock) for clock in timing.clocks],
        lags=[lag._replace(least=lag.least // period) for lag in timing.lags],
        releases=times(timing.releases),
        last_starts=times(timing.last_starts),
        deadlines=times(timing.deadlines),
        steps=[
            [(time // period, min(capacity // unit, most)) for time, capacity in row]
            for row, unit, most in zip(timing.steps, units, ample, strict=True)
        ],
    )
