"""Summary rows. They are no work of their own: their links and dates pass to the tasks below them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from instances.errors import InputError
from instances.formats.plan.document import Heading
from instances.formats.remarks import Remarks
from instances.formats.tables import headings
from instances.formats.tables.links import Directory
from instances.formats.tables.sheets import NO, YES, quoted, word
from instances.formats.tables.table import Table
from instances.formats.tables.tasks import Task
from instances.model import Link

DEEPEST = 50
MOST_LINKS = 300_000


def nest(tasks: Sequence[Task], table: Table, directory: Directory, remarks: Remarks) -> None:
    """Give each summary its children."""
    is_stated = table.has("parent") or table.has("level") or table.has("wbs")
    parents = dict(_stated(tasks, table, directory) if is_stated else _apparent(tasks, table))
    # A `Level` may be a floor, and a `Parent` a predecessor.
    is_certain = is_stated and not table.has("parent") and (not table.has("level") or table.is_usual("level"))
    for task, parent in parents.items():
        above, depth = parent, 1
        while above in parents and depth < DEEPEST:
            above, depth = parents[above], depth + 1
        if above in parents:
            raise task.error(f"is part of itself, or of more than {DEEPEST} summaries")
        parent.children.append(task)
        if not is_certain:
            remarks.add("taken for summaries of the rows below them", quoted(parent.id))
    for task in (task for task in tasks if _is_marked(task, table) and not task.children):
        raise task.error("is a summary, but no task is seen to be part of it; add the column 'Outline Level'")


def headings_above(
    tasks: Sequence[Task], above: tuple[Heading, ...] = ()
) -> Iterator[tuple[str, tuple[Heading, ...]]]:
    """For each task that is no summary, in the order of the outline."""
    nested = {child for task in tasks for child in task.children}
    for task in (task for task in tasks if task not in nested):
        if task.children:
            yield from headings_above(task.children, (*above, Heading(task.id, task.name or None)))
        else:
            yield task.id, above


def flatten(tasks: Sequence[Task], remarks: Remarks) -> list[Task]:
    """The tasks that are no summaries, with the links and dates of those that are."""
    by_id, own = {task.id: task for task in tasks}, {task: task.links for task in tasks}

    @cache
    def leaves(task: Task) -> dict[Task, None]:
        return {leaf: None for child in task.children for leaf in leaves(child)} or {task: None}

    @cache
    def ends(task: Task, end: str) -> list[Task]:
        """The leaves that may be the first to start, or the last to finish."""
        if not task.children:
            return [task]
        inside = set(task.children)
        pairs = [(by_id[x.id], c) for c in task.children for x in own[c] if x.plain and by_id[x.id] in inside]
        covered = {pair[end == "S"] for pair in pairs}
        return [leaf for child in task.children if child not in covered for leaf in ends(child, end)]

    links: dict[Task, list[Link]] = {task: [] for task in tasks if not task.children}
    room = MOST_LINKS + sum(map(len, own.values()))
    for task in tasks:
        for link in own[task]:
            before = by_id[link.id]
            overlap = next(iter(leaves(task))) in leaves(before) or next(iter(leaves(before))) in leaves(task)
            if overlap and (task.children or before.children):
                raise task.error(f"is linked to {quoted(link.id)}, though one is part of the other")
            sources, targets = ends(before, link.type[0]), ends(task, link.type[1])
            if (link.type[0] == "S" and len(sources) > 1) or (link.type[1] == "F" and len(targets) > 1):
                kind = "links that hold for each of a summary's first or last tasks, not just for one"
                remarks.add(kind, f"{link.id}{link.type} to {task.id}")
            if (room := room - len(sources) * len(targets)) < 0:
                raise InputError(
                    f"the summaries' links make more than {MOST_LINKS:,}; link through milestones"
                )
            for target in targets:
                links[target] += [link if s is before else replace(link, id=s.id) for s in sources]
        if task.children:
            _pass_dates(task, list(leaves(task)), remarks)
            _pass_due(task, ends(task, "F"))
    for task, found in links.items():
        task.links = found
    return list(links)


def active(work: list[Task], table: Table, remarks: Remarks) -> list[Task]:
    """Without inactive tasks. As in MS Project, what follows one then follows its predecessors."""
    idle = {task.id: task for task in work if word(task.cell(table, "active").text) in NO}
    for id in idle:
        remarks.add("left out inactive tasks, and linked through them", quoted(id))
    room, kept = MOST_LINKS, [task for task in work if task.id not in idle]
    for task in kept if idle else ():
        waiting, seen, task.links = task.links[::-1], set(), []
        while waiting:
            if (link := waiting.pop()).id not in idle:
                task.links.append(link)
            elif (key := (link.id, link.type[1])) not in seen:
                seen.add(key)
                waiting += [_through(each, link) for each in idle[link.id].links]
                if (room := room - len(idle[link.id].links)) < 0:
                    raise InputError(f"the links through inactive tasks make more than {MOST_LINKS:,}")
    return kept


def _through(first: Link, second: Link) -> Link:
    """Leads add up, and waits fall away with the task."""
    lag = min((first.lag or 0) + (second.lag or 0), 0)
    calendar = (first.calendar or second.calendar) if lag else None
    return Link(first.id, first.type[0] + second.type[1], lag, calendar=calendar)


def _pass_dates(summary: Task, leaves: list[Task], remarks: Remarks) -> None:
    if summary.pinned is not None:
        remarks.add("a summary's pinned start is only its release", quoted(summary.id))
    for leaf in leaves:
        releases = (leaf.release, summary.release, summary.pinned)
        leaf.release = max((time for time in releases if time is not None), default=None)
        leaf.deadline = min((t for t in (leaf.deadline, summary.deadline) if t is not None), default=None)


def _pass_due(summary: Task, last: list[Task]) -> None:
    for leaf in (leaf for leaf in last if summary.due is not None):
        leaf.due = min(time for time in (leaf.due, summary.due) if time is not None)
        leaf.weights = summary.weights | leaf.weights


def _stated(tasks: Sequence[Task], table: Table, directory: Directory) -> Iterator[tuple[Task, Task]]:
    if table.has("parent"):
        for task in tasks:
            if not (cell := task.cell(table, "parent")).blank:
                yield task, directory.get(cell.label, cell)
    elif table.has("level"):
        levels = []
        for cell in (task.cell(table, "level") for task in tasks):
            if not (found := re.fullmatch(r"([0-9]{1,3})(?:[.,]0*)?", cell.text)):
                raise cell.error(f"the outline level must be a whole number, not {quoted(cell.text)}")
            levels.append(int(found[1]))
        yield from _by_level(tasks, levels)
    else:
        yield from _by_code(tasks, [task.cell(table, "wbs").label for task in tasks])


def _apparent(tasks: Sequence[Task], table: Table) -> list[tuple[Task, Task]]:
    """By ids such as 1 and 1.1, by names that are indented as MS Project copies them, or by a mark."""
    names = [table.cell(task.rows[0], "name" if table.has("name") else "task").raw for task in tasks]
    indents = [len(name) - len(name.lstrip(" ")) for name in names]
    is_indented = indents[0] == min(indents) and 1 not in indents
    return (
        list(_by_code(tasks, [task.id for task in tasks]))
        or list(_by_level(tasks, indents) if is_indented else ())
        or list(_by_level(tasks, [not _is_marked(task, table) for task in tasks]))
        or list(_by_bare_rows(tasks, table))
    )


def _by_bare_rows(tasks: Sequence[Task], table: Table) -> Iterator[tuple[Task, Task]]:
    """Rows with only an id and a name head those below, if the table begins so. One alone may be a slip."""
    named = {column for role in headings.NAMING for column in table.columns.get(role, ())}
    bare = [task.rows[0].cells.keys() <= named for task in tasks]
    if bare[0] and sum(bare) > 1:
        levels = [2 - this - (this and below) for this, below in zip(bare, [*bare[1:], False], strict=True)]
        yield from _by_level(tasks, levels)


def _is_marked(task: Task, table: Table) -> bool:
    return word(table.cell(task.rows[0], "summary").raw) in YES


def _by_level(tasks: Sequence[Task], levels: Sequence[int]) -> Iterator[tuple[Task, Task]]:
    above: list[tuple[int, Task]] = []
    for task, level in zip(tasks, levels, strict=True):
        while above and above[-1][0] >= level:
            above.pop()
        if above:
            yield task, above[-1][1]
        above.append((level, task))


def _by_code(tasks: Sequence[Task], codes: Sequence[str]) -> Iterator[tuple[Task, Task]]:
    """A code that several tasks share only sorts them into a group, and names no summary."""
    codes = [code.removesuffix(".").removesuffix(".0") for code in codes]
    owners: dict[str, list[Task]] = {}
    for task, code in zip(tasks, codes, strict=True):
        owners.setdefault(code, []).append(task)
    for task, code in zip(tasks, codes, strict=True):
        if (above := code.rpartition(".")[0]) and len(owners.get(above, ())) == 1:
            yield task, owners[above][0]
