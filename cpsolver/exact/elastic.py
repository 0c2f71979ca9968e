"""How long work takes when its crew, and so its calendar, is still open. Crews are not listed: work takes
its duration and the breaks that it spans, and a span of time is a break if anybody in the crew is off."""

from collections.abc import Mapping, Sequence
from itertools import compress, pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpsolver.exact.variables import Amount, between
from instances.problem.calendar import Calendar, atoms


def done_at(
    model: CpModel,
    start: Amount,
    work: int,
    window: tuple[int, int],
    stoppers: Mapping[int, IntVar],
    calendars: Sequence[Calendar],
    chosen: IntVar,
) -> IntVar:
    """When so much work is done, if the mode is `chosen`. Each literal says whether its calendar counts."""
    first, latest = window
    end = between(model, first, max(first, latest))
    edges, running = atoms([calendars[number] for number in stoppers], first, max(first, latest))
    spanned, lengths = [], []
    for (since, until), runs in zip(pairwise(edges.tolist()), running.tolist(), strict=True):
        if not (causes := list(compress(stoppers.values(), (not each for each in runs)))):
            continue
        before, after, across = (model.new_bool_var("") for _ in range(3))
        model.add(end <= since).only_enforce_if(before)
        model.add(start >= until).only_enforce_if(after)
        model.add(start < since).only_enforce_if(across)
        model.add(end > until).only_enforce_if(across)
        model.add_bool_or([~across, *causes])
        for cause in causes:
            model.add_bool_or([~chosen, ~cause, before, after, across])
        spanned.append(across)
        lengths.append(until - since)
    model.add(end == start + work + LinearExpr.weighted_sum(spanned, lengths)).only_enforce_if(chosen)
    return end
