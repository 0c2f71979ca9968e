"""A task's constraints as the model has them: a first start and a last finish."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from instances.formats.plan import Bound, Task
from instances.formats.plan.work import Work
from instances.formats.remarks import Remarks


class Window(NamedTuple):
    release: datetime | None = None
    deadline: datetime | None = None
    pinned: datetime | None = None


def window_of(task: Task, work: Work, bounds: Iterable[Bound], remarks: Remarks) -> Window:
    """A latest date that is given up becomes the task's due date."""
    if task.status == "finished":
        return Window(pinned=task.start)
    time, duration = work.time, work.duration
    starts, finishes = [], []
    if task.status == "started":
        assert task.start is not None
        starts.append(earliest := task.earliest or task.resumes or task.start)
        if task.resumes == time.resumed(earliest):
            starts.append(task.resumes)
        if task.done and task.resumes is None:
            starts.append(time.after(task.start, task.done))
    elif task.earliest is not None:
        # A milestone that nothing drives waits for work to begin, unless the file has it earlier.
        begins = time.resumed(task.earliest)
        waits = (task.start or begins) >= begins and (task.start is not None or not task.dependencies)
        starts.append(begins if waits else task.earliest)
    for bound in bounds:
        planned = task.start if bound.end == "S" else task.finish
        if not bound.latest:
            starts.append(first_start(bound, work))
            continue
        finish = time.after(bound.date, duration * (bound.end == "S")) if duration else bound.date
        if bound.gives_way and planned and time.between(bound.date, planned) > 0:
            remark = "a latest date that the file's own dates already miss is only a due date"
            remarks.add(remark, task.label, moves=False)
            task.due = min(finish, task.due or finish)
        else:
            finishes.append(finish)
    release, deadline = max(starts, default=None), min(finishes, default=None)
    if release is None:
        return Window(deadline=deadline)
    if duration:
        release = time.resumed(release)
    if (
        deadline is not None
        and time.between(release, deadline) == duration
        and (duration or release >= deadline)
    ):
        return Window(pinned=release)
    return Window(release, deadline)


def first_start(bound: Bound, work: Work) -> datetime:
    """The first start that a "no earlier than" allows."""
    if not work.duration:
        return bound.date
    return work.time.resumed(bound.date, -work.duration * (bound.end == "F"))
