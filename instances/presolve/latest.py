"""How late each activity can finish in a schedule of a given length, counted on the calendars."""

from instances.problem import Problem


def latest_finishes(problem: Problem, makespan: int) -> list[int] | None:
    """None if that leaves some activity no time. One pass, so a loop of lags may leave them too late."""
    windows, calendars = problem.windows, problem.calendars
    limits = zip(windows.tails, windows.latest_finishes, strict=True)
    finishes = [min(makespan - tail, latest) for tail, latest in limits]
    starts = list(map(min, finishes, problem.last_starts))
    for activity in reversed(windows.order):
        start, finish = starts[activity], finishes[activity]
        for _, after, from_finish, to_finish, least, number in problem.outgoing[activity]:
            time = finishes[after] if to_finish else starts[after]
            time = calendars[number].last_start(time, least) if number else time - least
            if from_finish:
                finish = min(finish, time)
            else:
                start = min(start, time)
        last_start = last_finish = -1
        for mode in problem.modes[activity]:
            if mode.calendar:
                calendar = calendars[mode.calendar]
                done = min(calendar.worked(start + 1) - 1, calendar.worked(finish) - mode.duration)
                begins, ends = calendar.reach(done + 1) - 1, calendar.reach(done + mode.duration)
            else:
                begins = min(start, finish - mode.duration)
                ends = begins + mode.duration
            ends = finish if mode.elastic else ends
            if begins >= windows.heads[activity]:
                last_start, last_finish = max(last_start, begins), max(last_finish, ends)
        if last_start < 0:
            return None
        starts[activity], finishes[activity] = last_start, last_finish
    return finishes
