"""Work that is done or under way. What is done holds no resource; what remains is work like any other."""

from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction

from instances.formats.remarks import Remarks
from instances.formats.tables import amounts, headings
from instances.formats.tables.sheets import NO, YES, Cell, quoted, word
from instances.formats.tables.table import Table
from instances.formats.tables.tasks import Task
from instances.formats.tables.timeline import Length, Timeline

ROLES = ("progress", "status", "remaining", "actual start", "actual finish")
DONE = {
    *("done", "complete", "completed", "finished", "closed", "erledigt", "abgeschlossen", "fertig"),
    *("termine", "terminee", "acheve", "achevee", "fait", "completada", "completado", "terminado"),
}
MINUTE = 60


class Progress:
    def __init__(self, table: Table, timeline: Timeline, remarks: Remarks) -> None:
        self._table, self._timeline, self._remarks = table, timeline, remarks
        bare = (amounts.number(c.raw, c) for c in table.column("progress") if c.suffix != "%")
        self._whole = 100 if any(number > 1 for number in bare if number) else 1
        """The bare number that means finished."""
        self._done: dict[str, int] = {}
        """The seconds of work that each begun task has behind it."""
        self.status_date: datetime | None = None

    def apply(self, work: Sequence[Task], status_date: Cell | None) -> None:
        if not any(map(self._table.has, ROLES)):
            return
        begun = [task for task in work if self._read(task)]
        if not begun:
            return
        timeline, left = self._timeline, [task for task in work if not task.finished]
        now = timeline.time(status_date, end=True) if status_date and timeline.start else None
        if is_assumed := now is None:
            now = self._assumed_now(left)
        now = max(now or 0, 0)
        self.status_date = None if is_assumed else timeline.date(now)
        for task in begun:
            if task.began is not None and not is_assumed and task.cell(self._table, "actual start").blank:
                task.began = min(task.began, now)  # it is ahead of its plan
            if task.finished:
                self._finish(task, now, is_assumed)
            else:
                task.release = max(task.release or 0, self._resumes(task) if is_assumed else now) or None
                task.pinned = None
                if task.dates:
                    task.dates = min(self._resumes(task), task.dates[1]), task.dates[1]
        by_id = {task.id: task for task in work}
        for task in left:
            self._unlink_starts(task, by_id, now)
            if task.pinned is None and now:
                task.release = max(task.release or 0, now)
        self._announce(begun, now if is_assumed and left else 0)

    def _read(self, task: Task) -> bool:
        """Cuts what is done off the task. Returns whether it has begun."""
        table, timeline, whole = self._table, self._timeline, task.lengths[0].seconds
        began, cell = timeline.actual(task.cell(table, "actual start")), task.cell(table, "remaining")
        share, rest = (
            self._share(task),
            None if cell.blank else timeline.duration(cell, table.unit("remaining")),
        )
        task.finished = share == 1 or not task.cell(table, "actual finish").blank
        task.finished |= rest is not None and rest.seconds == 0 < whole
        if not (task.finished or share or began is not None or (rest and rest.seconds < whole)):
            return False
        task.began = timeline.time(task.cell(table, "start")) if began is None else began
        self._done[task.id] = whole
        for mode, length in enumerate([] if task.finished else task.lengths):
            done = min(round(share * length.seconds / MINUTE) * MINUTE, max(length.seconds - MINUTE, 0))
            seconds = length.seconds - done if rest is None else rest.seconds
            done = max(length.seconds - seconds, 0)
            task.lengths[mode] = length._replace(seconds=seconds)
            task.demands[mode] = [demand.within(done, seconds) for demand in task.demands[mode]]
            if not mode:
                self._done[task.id] = done
        return True

    def _share(self, task: Task) -> Fraction:
        cell = task.cell(self._table, "progress")
        if word(cell.text) in DONE | YES - {"1"} or word(task.cell(self._table, "status").text) in DONE:
            return Fraction(1)
        if cell.blank or word(cell.text) in NO - {"0"}:
            return Fraction()
        if (share := amounts.amount(cell.text, cell)) is None:
            self._remarks.add("progress that is no percentage counts as none", quoted(cell.text))
            return Fraction()
        if cell.suffix != "%" and not cell.text.endswith("%"):
            share /= self._whole
        if share > 1:
            flag = headings.flag("ignore", self._table.title_of("progress"))
            raise cell.error(
                f"task {quoted(task.id)} is more than 100% complete; if that is no progress, give {flag}"
            )
        return share

    def _assumed_now(self, left: Sequence[Task]) -> int:
        """Without it, what remains could be put in the past, beside finished work that holds nobody."""
        timeline = self._timeline
        planned = [self._resumes(task) for task in left if task.began is not None]
        planned += [timeline.time(t.cell(self._table, "start")) or 0 for t in left if self._is_planned(t)]
        happened = [
            timeline.actual(cell, end=role == "actual finish") or 0
            for role in ("actual start", "actual finish")
            for cell in self._table.column(role)
            if timeline.start
        ]
        return max([min(planned, default=0), *happened])

    def _is_planned(self, task: Task) -> bool:
        return task.began is None and not task.cell(self._table, "start").blank

    def _resumes(self, task: Task) -> int:
        """When the table has the rest of begun work start; 0 if it does not say."""
        if task.began is None:
            return 0
        return self._timeline.after(task.began, task.lengths[0]._replace(seconds=self._done[task.id]))

    def _finish(self, task: Task, now: int, is_assumed: bool) -> None:
        cell, timeline = task.cell(self._table, "actual finish"), self._timeline
        first, last = task.began, timeline.actual(cell, end=True)
        if first is not None and last is not None and timeline.worked(last, first) > 0:
            if not task.cell(self._table, "actual start").blank:
                raise cell.error(f"task {quoted(task.id)} finished before it started")
            first = None
        if last is None and first is not None:
            last = task.dates[1] if task.dates and task.dates[0] == first else self._resumes(task)
            last = last if is_assumed else min(last, now)
        if first is not None and not task.lengths[0].seconds and cell.blank:
            last = min(first, last or 0)
        last = max(now if last is None else last, 0)
        task.pinned = last if first is None else min(max(first, 0), last)
        task.lengths, task.demands = [Length(last - task.pinned)], [[]]
        task.spreads.clear()
        task.dates = task.dates and (task.pinned, last)

    def _unlink_starts(self, task: Task, by_id: dict[str, Task], now: int) -> None:
        """A link from the start of begun work counts from when it began, not from when it resumes."""
        kept = []
        for link in task.links:
            if link.type != "SS" or not (done := self._done.get(link.id)):
                kept.append(link)
                continue
            began, lag = by_id[link.id].began, link.lag or 0
            since, lag = (now, lag - done) if began is None else (began, lag)
            time = self._timeline.after(since, Length(lag, elapsed=link.calendar is None))
            task.release = max(task.release or 0, time) or None
        task.links = kept

    def _announce(self, begun: list[Task], assumed: int) -> None:
        finished = sum(task.finished for task in begun)
        counts = f"{finished:,} finished, {len(begun) - finished:,} under way"
        self._remarks.add(f"only the work that remains is scheduled ({counts})")
        if assumed and self._timeline.start:
            when = str(self._timeline.date(assumed)).removesuffix(":00")
            self._remarks.add(f"with no row 'Status date', it starts no earlier than {when}")
