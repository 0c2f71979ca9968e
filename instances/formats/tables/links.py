"""Cells of predecessors: `3`, `3,5`, `3FS+2d`, `3SS-1 day`, `3FF+50%` and GanttProject's `3-FS=P2D`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from instances.errors import InputError, suggestion
from instances.formats.remarks import Remarks
from instances.formats.tables import amounts, headings
from instances.formats.tables.sheets import Cell, folded, quoted
from instances.formats.tables.table import Table
from instances.formats.tables.tasks import Task
from instances.formats.tables.timeline import Timeline
from instances.model import Link

TYPES = {
    spelling: spellings[:2]
    for spellings in ("FS EA FD FC", "SS AA DD CC", "FF EE", "SF AE DF CF")
    for spelling in spellings.split()
}
"""Also as MS Project spells them in German, French and Spanish."""
LONGEST = 300

_SPELT = "|".join(TYPES)
_TYPED = re.compile(rf"(.+?)[ (:-]{{0,3}}({_SPELT}) ?(?:(?:[=>]|(?=[-+0-9]))(.+?))?\)?", re.IGNORECASE)
_TYPE_FIRST = re.compile(rf"({_SPELT}) ?([^-+]+?) ?([-+].+)?", re.IGNORECASE)
"""As ProTrack writes successors."""
_UNTYPED = re.compile(r"(.+?) ?()(\+[^-+]+|-[^-+]*[^-+0-9])")
"""A minus needs a unit here, since `1-3` is more likely a range than a lead."""


class Directory:
    """Finds a task by its id, or else by that id spelt loosely, its outline number or its name."""

    def __init__(self, tasks: Sequence[Task], table: Table) -> None:
        self.by_id = {task.id: task for task in tasks}
        self._indexes: list[dict[str, list[Task]]] = [{}, {}, {}]
        for task in tasks:
            keys = (task.id, table.cell(task.rows[0], "wbs").raw, task.name)
            for index, key in zip(self._indexes, keys, strict=True):
                index.setdefault(_loose(key), []).append(task)

    def find(self, text: str, cell: Cell) -> Task | None:
        if (text := text.strip()) in self.by_id or not text:
            return self.by_id.get(text)
        found = next(filter(None, (index.get(_loose(text)) for index in self._indexes)), [])
        if len(found) > 1:
            raise cell.error(f"{quoted(text)} may be task {found[0].id!r} or {found[1].id!r}; give the id")
        return found[0] if found else None

    def get(self, text: str, cell: Cell) -> Task:
        if (task := self.find(text, cell)) is None:
            raise cell.error(f"there is no task {quoted(text)}{suggestion(text[:LONGEST], self.by_id)}")
        return task


class LinkReader:
    def __init__(self, directory: Directory, timeline: Timeline, remarks: Remarks) -> None:
        self._directory, self._timeline, self._remarks = directory, timeline, remarks
        self._position = {id: position for position, id in enumerate(directory.by_id)}

    def attach(self, task: Task, table: Table) -> None:
        for cell in task.cells(table, "predecessors"):
            self._check_zero(cell, task, table, -1)
            task.links += [self._link(*parts, cell) for parts in self._mentions(cell, task)]
        for cell in task.cells(table, "successors"):
            self._check_zero(cell, task, table, 1)
            for other, kind, lag in self._mentions(cell, task):
                other.links.append(self._link(task, kind, lag, cell))

    def point_out(self, table: Table) -> None:
        """Name an unknown column that looks like the links which the table seems to lack."""
        if table.has("predecessors") or table.has("successors"):
            return
        owners = {row.place: task for task in self._directory.by_id.values() for row in task.rows}
        for column in {*table.others(), *table.columns["demands"]} & table.titles.keys() - table.known:
            cells = ((row.cells[column], row.place) for row in table.rows if column in row.cells)
            with suppress(InputError):
                links = [
                    self._position[task.id] < self._position[owners[place].id]
                    for cell, place in cells
                    if place in owners
                    for task, _, _ in self._mentions(cell, owners[place])
                ]
                if links and all(links):
                    flag = headings.flag("predecessors", table.titles[column])
                    self._remarks.add(f"if the column {table.title(column)} holds links, give {flag}")

    def _check_zero(self, cell: Cell, owner: Task, table: Table, direction: int) -> None:
        """In a spreadsheet the link 2.1 may have been 2.10, if that task stands on the likely side."""
        if not re.fullmatch(r"[0-9]+\.[0-9]*[1-9]", cell.text) or not self._directory.find(cell.text, cell):
            return
        other = self._directory.find(longer := f"{cell.text}0", cell)
        if other and (self._position[other.id] - self._position[owner.id]) * direction > 0:
            keys = (table.cell(other.rows[0], role) for role in ("id", "wbs"))
            if cell.kind == "number" or any(key.kind == "number" and key.raw == longer for key in keys):
                cause = f"a spreadsheet shows both {cell.text} and {longer} so"
                raise cell.error(f"{cause}; write {cell.text}FS or {longer}FS, whichever is meant")

    def _mentions(self, cell: Cell, owner: Task) -> Iterator[tuple[Task, str, str]]:
        """Each task that the cell names, with the link's type and lag."""
        if task := self._directory.find(cell.label, cell):
            yield task, "FS", ""
        elif cell.blank or cell.text in ("0", "0.0", "[]"):
            return
        elif pair := self._unfused(cell, owner):
            self._remarks.add("numbers read as lists of tasks", f"{cell.text} as {' and '.join(pair)}")
            yield from ((self._directory.by_id[id], "FS", "") for id in pair)
        else:
            for part in _parts(cell):
                if found := self._mention(part, cell):
                    yield found
                    continue
                words = [self._mention(word, cell) for word in part.split() if word not in ("and", "&")]
                if not words or not all(words):
                    hint = suggestion(part[:LONGEST], self._directory.by_id)
                    raise cell.error(f"{quoted(part)} is neither a task nor a link such as 3FS+2d{hint}")
                yield from filter(None, words)

    def _mention(self, text: str, cell: Cell) -> tuple[Task, str, str] | None:
        if task := self._directory.find(text, cell):
            return task, "FS", ""
        text = " ".join(text.replace("\u2212", "-").split())
        for pattern in (_TYPED, _UNTYPED) if len(text) <= LONGEST else ():
            if (found := pattern.fullmatch(text)) and (task := self._directory.find(found[1], cell)):
                return task, TYPES.get(found[2].upper(), "FS"), found[3] or ""
        found = _TYPE_FIRST.fullmatch(text) if len(text) <= LONGEST and re.search("[0-9]", text) else None
        if found and (task := self._directory.find(found[2], cell)):
            return task, TYPES[found[1].upper()], found[3] or ""
        return None

    def _unfused(self, cell: Cell, owner: Task) -> list[str] | None:
        """Excel takes the lists `3,5` and `101,102` for the numbers 3.5 and 101102."""
        position = self._position
        if re.fullmatch("[1-9][0-9]{3,14}", cell.text) and cell.kind == "number":
            options = [f"{int(cell.text):,}".split(",")]
        elif found := re.fullmatch(r"([0-9]+)\.([0-9]+)", cell.text):
            options = [[found[1], found[2] + "0" * lost] for lost in range(5)]
        else:
            return None
        options = [ids for ids in options if all(id in position and id != owner.id for id in ids)]
        options = [ids for ids in options if position[ids[-1]] < position[owner.id]] or options
        if len(options) > 1:
            one, other = (";".join(ids) for ids in options[:2])
            raise cell.error(
                f"Excel has made a number of this list; write {one} or {other}, whichever it was"
            )
        return options[0] if options else None

    def _link(self, before: Task, kind: str, lag: str, cell: Cell) -> Link:
        if not lag and kind != "SF":
            return Link(before.id, kind)
        sign = -1 if "-" in lag else 1
        size = re.sub("[-+]", "", lag, count=1).strip() or "0"
        if size.endswith("%") and (share := amounts.amount(size, cell)) is not None:
            if len(set(before.lengths)) != 1:
                raise cell.error(f"a lag of {quoted(size)} needs a predecessor with a single duration")
            seconds, elapsed = round(share * before.lengths[0].seconds), before.lengths[0].elapsed
        elif length := self._timeline.length(size, cell):
            seconds, elapsed = length
        else:
            raise cell.error(f"{quoted(lag)} is not a lag such as +2d, -4h or +50%")
        link = Link(before.id, kind, sign * seconds)
        counts_work = self._timeline.start is not None and not elapsed and (seconds or kind == "SF")
        return replace(link, calendar=self._timeline.calendar.id) if counts_work else link


def _parts(cell: Cell) -> list[str]:
    text = cell.text[1:-1].replace("'", "") if re.fullmatch(r"\[.*\]", cell.text) else cell.text
    if cell.decimal_comma and ";" not in text and (unclear := re.search(r"[-+][0-9]+,[0-9]+$", text)):
        raise cell.error(f"the comma in {quoted(unclear[0])} may end the lag or not; give the lag a unit")
    # A comma within a lag, as in 3FS+1,5d, separates nothing.
    decimal = rf"(?<=[-+])( ?[0-9]+),(?=[0-9]+ ?(?!(?:{_SPELT})\b)(?:%|[^\W\d]))"
    text = re.sub(decimal, r"\1.", text, flags=re.IGNORECASE)
    return [part.strip() for part in re.split("[,;|\n]", text) if part.strip()]


def _loose(key: str) -> str:
    key = folded(key)
    return (found[1].lstrip("0") or "0") if (found := re.fullmatch(r"#?([0-9]+)(?:[.]0+)?", key)) else key
