"""What the Gantt chart and the resources' charts show of a result, whether on a page or in a picture."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from cpsolver.report import story, usage
from cpsolver.report.axis import TimeAxis
from cpsolver.report.moves import Moves, dates_to_meet
from cpsolver.report.style import Spec, shown
from cpsolver.results.findings import Findings
from cpsolver.results.wording import moment
from instances.analysis.slack import analyse
from instances.formats.plan.document import Heading
from instances.model.levelling import period_of
from instances.verify import Placed

CHAIN, CRITICAL, FREE, DONE = "critical chain", "also critical", "has slack", "finished"
DUE_MARGIN = 0.25
"""The axis grows by up to this share for due dates beyond the finish."""

Mark = tuple[int, str]
"""A period at which a line runs down the chart, and its label."""


class Timeline(NamedTuple):
    axis: TimeAxis
    rows: list[Spec]
    """Activities and their headings, in the order of the outline. Times are the axis' coordinates."""
    marks: list[Mark]
    panels: list[usage.Panel]
    range_label: str


def data(
    source: Findings | Moves,
    *,
    ranges: Sequence[tuple[int, int] | None] = (),
    range_label: str = "range",
    facts: Sequence[Mapping[str, str]] = (),
    marks: Sequence[Mark] = (),
) -> Timeline:
    """Each activity may get a range of periods to draw with its bar, and further lines for its tooltip."""
    moves = source if isinstance(source, Moves) else Moves(source)
    marks = [*_marks(moves), *marks]
    times = [time for row in (*moves.placed, *moves.before.values()) for time in (row.start, row.finish)]
    times += (_first(moves, row) for row in moves.placed)
    times += [*(time for pair in ranges for time in pair or ()), *(time for time, _ in marks)]
    horizon = max(times) + DUE_MARGIN * (max(times) - min(times))
    times += (date for row in moves.placed for _, date, _ in dates_to_meet(row) if date <= horizon)
    axis = TimeAxis(moves.instance, times)
    rows = _activities(moves, axis)
    for row, pair in zip(rows, ranges, strict=False):
        row |= {"low": axis.at(pair[0]), "high": axis.at(pair[1])} if pair else {}
    for row, more in zip(rows, facts, strict=False):
        row["tip"] |= {key: shown(text) for key, text in more.items() if text}
    return Timeline(axis, _outlined(moves, axis, rows), marks, usage.panels(moves, axis), range_label)


def _marks(moves: Moves) -> list[Mark]:
    result, marks = moves.result, []
    if result.changes.now is not None:
        marks.append((result.changes.present(result.original), "now"))
    elif (status := _status_date(moves)) is not None:
        marks.append((status, "status date"))
    if (finish := max((row.finish for row in moves.before.values()), default=None)) is not None:
        marks += [(finish, "finish before")] * bool(moves.lengths.between(finish, result.makespan or 0))
    return marks


def _status_date(moves: Moves) -> int | None:
    instance, origin = moves.instance, moves.instance.origin
    return (
        period_of(instance, origin.status_date) if origin and origin.status_date and instance.start else None
    )


def _first(moves: Moves, row: Placed) -> int:
    """Its actual start, if that is before the start of what remains."""
    actual = row.activity.actual_start
    return min(period_of(moves.instance, actual), row.start) if actual else row.start


def _activities(moves: Moves, axis: TimeAxis) -> list[Spec]:
    """In the project's order. A row has only the keys that apply to it."""
    result, instance, lengths = moves.result, moves.instance, moves.lengths
    assert result.schedule is not None
    found, rows = analyse(instance, result.schedule), list[Spec]()
    chain, status = {step.activity for step in found.chain}, _status_date(moves)
    for position, (placed, facts) in enumerate(zip(moves.placed, story.facts(result), strict=True)):
        activity, start, finish = placed.activity, placed.start, placed.finish
        calm = DONE if activity.status == "finished" else FREE
        row: Spec = {
            "key": position,
            "id": shown(activity.id),
            "name": shown(activity.name or activity.id),
            "kind": CHAIN if position in chain else CRITICAL if found.critical[position] else calm,
            "start": axis.at(start),
            "finish": axis.at(finish),
            "cells": [lengths.date(start), lengths.date(finish), lengths.signed(moves.by.get(position, 0))],
            "resources": list(map(shown, placed.mode.demands)),
        }
        if len(activity.modes) > 1:
            row["mode"] = f"mode {result.schedule.modes[position] + 1}"
        if activity.actual_start:
            # What remains may wait beyond the status date, but nothing has been done after it.
            begun = _first(moves, placed)
            row |= {"begun": axis.at(begun), "paused": axis.at(max(min(start, status or start), begun))}
            row["cells"][0] = moment(activity.actual_start)[: len(row["cells"][0])]
        # Behind a levelled plan's bars, slack would be mistaken for the dates before.
        if found.slack[position] and not result.changes.levelling:
            row["latest"] = axis.at(found.latest_finishes[position])
        if position in moves.by:
            old = moves.before[position]
            row |= {"old_start": axis.at(old.start), "old_finish": axis.at(old.finish)}
            facts["Before"] = f"{instance.when(old.start)} to {instance.when(old.finish)}"
            facts |= {"Moved": row["cells"][2], "Waits for": moves.waits_for(position)}
        for kind, date, time in sorted(dates_to_meet(placed), key=lambda each: each[2] - each[1]):
            late = moves.past(placed, date, time)
            facts[kind.capitalize()] = instance.when(date) + f" ({lengths.short(late)} late)" * bool(late)
            row |= {"due": axis.at(date), "late": bool(late)} if date <= axis.last else {}
        row["tip"] = {"title": row["name"], **{key: shown(text) for key, text in facts.items() if text}}
        rows.append(row)
    for before, after in pairwise(found.chain):
        one, other = rows[before.activity], rows[after.activity]
        one |= {"next": after.activity, "next_start": other["start"], "waits": bool(after.resource)}
        one["joint"] = min(one["finish"], other["start"])
    return rows


def _outlined(moves: Moves, axis: TimeAxis, activities: list[Spec]) -> list[Spec]:
    """Each with its depth, and below a row for each of its headings."""
    below: dict[tuple[Heading, ...], list[int]] = {}
    for position, headings in moves.outline.items():
        for depth in range(len(headings)):
            below.setdefault(headings[: depth + 1], []).append(position)
    rows = []
    for position, headings in moves.outline.items():
        for depth in range(len(headings)):
            if (members := below[headings[: depth + 1]])[0] == position:
                rows.append(_heading(moves, axis, headings[depth], members) | {"depth": depth})
        rows.append(activities[position] | {"depth": len(headings)})
    return rows


def _heading(moves: Moves, axis: TimeAxis, heading: Heading, members: list[int]) -> Spec:
    """It has moved by as much as its finish has."""
    lengths, when, placed = moves.lengths, moves.instance.when, [moves.placed[each] for each in members]
    start, last = min(_first(moves, row) for row in placed), max(placed, key=lambda row: row.finish)
    row: Spec = {"heading": True, "id": shown(heading.id), "name": shown(heading.name or heading.id)}
    row |= {"start": axis.at(start), "finish": axis.at(last.finish)}
    facts = {
        "Id": row["id"],
        "Start": when(start),
        "Finish": when(last.finish),
        "Activities": f"{len(members):,}",
    }
    by = 0
    if moved := sum(each in moves.by for each in members):
        old = [moves.before[each] for each in members if each in moves.before]
        old_start, old_finish = min(_first(moves, each) for each in old), max(each.finish for each in old)
        by = moves.past(last, old_finish, last.finish) or -moves.past(last, last.finish, old_finish)
        row |= {"old_start": axis.at(old_start), "old_finish": axis.at(old_finish)}
        facts |= {"Of them moved": f"{moved:,}", "Before": f"{when(old_start)} to {when(old_finish)}"}
    cells = [lengths.date(start), lengths.date(last.finish), lengths.signed(by)]
    return row | {"cells": cells, "tip": {"title": row["name"], **facts}}
