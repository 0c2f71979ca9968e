"""A schedule as a table with a text Gantt bar for each activity, fitted to the terminal's width."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

import typer
from rich.cells import cell_len

from cpsolver.cli import columns, terminal
from cpsolver.results import wording
from cpsolver.results.result import Result
from instances.model import Instance

LEAST_BAR_WIDTH = 10
LEAST_NAME_WIDTH = 12
MOST_CELLS_PER_PERIOD = 4
UNICODE, ASCII = "■□◆·", "#=*."
"""A critical activity, any other, one of duration 0, and the background."""
ROWS_PER_HEADING = 40
"""A terminal shows only the end of a long table, so there the heading is repeated."""
MOST_CHAIN_STEPS = 40
DATE_STEPS = {"%H:%M": (1, 2, 4, 6, 12), "%m-%d": (24, 48, 168, 336, 672, 1344)}
"""Hours from one label of the axis to the next, by how the labels are spelt."""
HOURS_PER_QUARTER = 2192


def chart(result: Result) -> str:
    """The activities in order of their start, and then the critical chain."""
    rows = sorted(result.rows(), key=lambda row: (row["start"], row["finish"]))
    width = shutil.get_terminal_size((100, 24)).columns
    heading, *labels = _table(result.instance, rows, width)

    span = max(result.makespan or 0, 1)
    cells = max(width - cell_len(heading + columns.GAP) - 1, LEAST_BAR_WIDTH)
    if span <= cells:
        # Whole cells per period, so that equal durations look equal.
        cells = span * min(cells // span, MOST_CELLS_PER_PERIOD)
    symbols = UNICODE if terminal.can_show(UNICODE) else ASCII
    bars = [_bar(row, span, cells, symbols) for row in rows]

    on_terminal = terminal.is_terminal(sys.stdout)
    if on_terminal and not os.environ.get("NO_COLOR"):
        heading = typer.style(heading, bold=True)
        colours = ["yellow" if row["critical"] else "cyan" for row in rows]
        bars = [
            (typer.style(before, dim=True), typer.style(bar, fg=colour), typer.style(after, dim=True))
            for (before, bar, after), colour in zip(bars, colours, strict=True)
        ]
    axis = _axis(result.instance, span, cells)
    heading, *lines = columns.join([[heading, *labels], [axis, *map("".join, bars)]])
    page = ROWS_PER_HEADING if on_terminal else max(len(lines), 1)
    pages = ["\n".join([heading, *lines[first : first + page]]) for first in range(0, len(lines), page)]
    return "\n\n".join(filter(None, [*pages, _chain(result.critical_chain or [], width)]))


def _table(instance: Instance, rows: list[dict[str, Any]], width: int) -> list[str]:
    def column(key: str) -> list[Any]:
        return [row[key] for row in rows]

    table = [columns.align("id", column("id"), width // 5)]
    if any(len(activity.modes) > 1 for activity in instance.activities):
        table.append(columns.align("mode", column("mode")))
    if instance.start is None:
        table += [columns.align(key, column(key)) for key in ("start", "finish", "slack")]
    else:
        table += [columns.align(key, list(map(instance.when, column(key)))) for key in ("start", "finish")]
        table.append(columns.align("slack", [f"{round(n, 1):g}h" for n in column("slack_hours")], right=True))
    if "assignments" in rows[0]:
        table.append(columns.align("who", list(map(wording.crew, column("assignments"))), width // 3))
    if column("name") != column("id"):
        room = width - sum(cell_len(each[0] + columns.GAP) for each in table) - len(columns.GAP) - 1
        limit = max(min(room - LEAST_BAR_WIDTH, width // 4 + 2), LEAST_NAME_WIDTH)
        table.insert(1, columns.align("name", column("name"), limit))
    return columns.join(table)


def _chain(chain: list[dict[str, Any]], width: int) -> str:
    """An arrow that is a wait for a resource bears its name."""
    steps = [f"-[{step['resource']}]-> " if step["resource"] else "-> " for step in chain]
    steps = [arrow * (index > 0) + chain[index]["id"] for index, arrow in enumerate(steps)]
    if (left_out := len(steps) - MOST_CHAIN_STEPS) > 1:
        steps[MOST_CHAIN_STEPS // 2 : -MOST_CHAIN_STEPS // 2] = [f"-> ({left_out:,} more)"]
    lines = ["Critical chain:"] if steps else []
    for step in map(terminal.printable, steps):
        if cell_len(f"{lines[-1]} {step}") >= width:
            lines.append(" ")
        lines[-1] += f" {step}"
    return "\n".join(lines)


def _cell(time: int, span: int, cells: int) -> int:
    return (2 * time * cells + span) // (2 * span)


def _bar(row: dict[str, Any], span: int, cells: int, symbols: str) -> tuple[str, str, str]:
    """The background before the bar, the bar of at least one cell, and the background after it."""
    critical, other, milestone, blank = tuple(symbols)
    left = min(_cell(row["start"], span, cells), cells - 1)
    bar = (critical if row["critical"] else other) * max(_cell(row["finish"], span, cells) - left, 1)
    bar = milestone if row["start"] == row["finish"] else bar
    return blank * left, bar, blank * (cells - left - len(bar))


def _axis(instance: Instance, span: int, cells: int) -> str:
    """Round times, each beginning in the cell where it falls, as close together as is readable."""
    for step, spelt in _scales(instance):
        if step * cells >= (len(spelt(span)) + 3) * span:
            break
    axis = ""
    for time in range(0, span + 1, step):
        if (left := _cell(time, span, cells)) + len(spelt(time)) <= cells + 1:
            axis = axis.ljust(left) + spelt(time)
    return axis


def _scales(instance: Instance) -> Iterator[tuple[int, Callable[[int], str]]]:
    """Ever more periods from one label to the next, each with the way to spell a label."""
    rounds = (digit * 10**power for power in count() for digit in (1, 2, 5))
    if instance.start is None or instance.period_seconds is None:
        yield from ((step, str) for step in rounds)
        return

    def spelt(form: str, time: int) -> str:
        return instance.date_of(time).strftime(form)

    for form, steps in {**DATE_STEPS, "%Y-%m": (HOURS_PER_QUARTER * step for step in rounds)}.items():
        for hours in steps:
            if step := hours * 3600 // instance.period_seconds:
                yield step, partial(spelt, form)
