"""Hands the links and constraints of summaries down to the tasks that do the work."""

from collections import defaultdict
from datetime import datetime

from instances.errors import InputError
from instances.formats.plan import DO_NOT_LEVEL, Bound, Dependency, Plan, Task
from instances.formats.plan.document import Heading, Wbs

MOST_LINKS = 1_000_000
MOST_LEVELS = 100


class Outline:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.leaves = [task for task in plan.tasks.values() if not task.summary]
        self.below: defaultdict[Task, list[Task]] = defaultdict(list)
        """The leaves of each task, which for a leaf is itself."""
        for leaf in self.leaves:
            for task in _lineage(leaf):
                self.below[task].append(leaf)
        self.bounds: dict[Task, list[Bound]] = {leaf: [] for leaf in self.leaves}
        self.dependencies: dict[Task, list[Dependency]] = {leaf: [] for leaf in self.leaves}
        self._outermost: dict[tuple[Task, str], list[Task]] = {}
        self._count = 0
        for task in filter(self.below.get, plan.tasks.values()):
            self._hand_down(task)
        for tasks, date in plan.targets:
            self._set_due([leaf for task in tasks for leaf in self.below[task]], date)

    def pinned(self) -> list[Task]:
        """The leaves that levelling may not move."""
        held = (task for task in self._plan.tasks.values() if task.priority >= DO_NOT_LEVEL)
        return [leaf for task in held for leaf in self.below[task] if leaf.status != "finished"]

    def wbs(self) -> Wbs:
        return self._plan.wbs or {
            leaf.id: tuple(Heading(task.id, task.name) for task in _lineage(leaf)[:0:-1])
            for leaf in self.leaves
        }

    def _hand_down(self, task: Task) -> None:
        remark = self._plan.remarks.add
        if task.summary and task.bookings:
            remark("resources on a summary limit nothing", task.label)
        for bound in task.bounds:
            binds_all = bound.latest == (bound.end == "F")
            for leaf in self.below[task] if binds_all else self._extreme(task, bound.end):
                self.bounds[leaf].append(bound)
        for link in task.dependencies:
            before = self._plan.tasks[link.predecessor]
            if before in _lineage(task) or task in _lineage(before):
                remark("a link of a task to itself or to its own summary is left out", task.label)
            elif self.below[before]:
                sources = self._ends(before, "F") if link.type[0] == "F" else self._extreme(before, "S")
                targets = self._ends(task, "S") if link.type[1] == "S" else self._extreme(task, "F")
                self._count += len(sources) * len(targets)
                if self._count > MOST_LINKS:
                    raise InputError(f"the summaries' links make more than {MOST_LINKS:,} between tasks")
                links = [link._replace(predecessor=source.id) for source in sources]
                for target in targets:
                    self.dependencies[target] += links

    def _set_due(self, leaves: list[Task], date: datetime) -> None:
        """On those that may finish last, so that one delay does not count once for each task of a chain."""
        left = [leaf for leaf in leaves if leaf.status != "finished"]
        links = (link for leaf in left for link in self.dependencies[leaf])
        followed = {link.predecessor for link in links if link.type[0] == "F" and link.lag >= 0}
        for leaf in (leaf for leaf in left if leaf.id not in followed):
            leaf.due = min(date, leaf.due or date)

    def _ends(self, task: Task, end: str) -> list[Task]:
        """The leaves that may start first or finish last. Links within the summary hold the others."""
        if (task, end) not in self._outermost:
            waiting = {leaf.id: leaf for leaf in self.below[task] if leaf.status is None}
            inner = {
                leaf.id if end == "S" else link.predecessor
                for leaf in waiting.values()
                for link in leaf.dependencies
                if (link.type, link.lag) == ("FS", 0)
                and link.predecessor in waiting
                and link.predecessor != leaf.id
            }
            self._outermost[task, end] = [leaf for leaf in self.below[task] if leaf.id not in inner]
        return self._outermost[task, end]

    def _extreme(self, task: Task, end: str) -> list[Task]:
        """Any one leaf would do, which the model cannot say. This choice keeps the file's dates valid."""
        leaves = self.below[task]
        if len(leaves) > 1:
            which = "start is taken to be that of its first" if end == "S" else "finish is that of its last"
            self._plan.remarks.add(f"a summary's {which} task in the file's dates", task.label)
        if end == "S":
            return [min(leaves, key=lambda leaf: leaf.start or datetime.max)]
        return [max(reversed(leaves), key=lambda leaf: leaf.finish or datetime.min)]


def _lineage(task: Task) -> list[Task]:
    found = [task]
    while (parent := found[-1].parent) is not None:
        found.append(parent)
        if len(found) > MOST_LEVELS:
            raise InputError(f"task {task.label} lies more than {MOST_LEVELS} levels deep in the outline")
    return found
