"""Primavera's resources, and what activities ask of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime

from instances.formats.plan import Availability, Booking, Task, Worker, bookings, distinct
from instances.formats.plan.bookings import MINUTE, MONEY
from instances.formats.plan.fields import Fields
from instances.formats.plan.working_time import FIRST, LAST
from instances.formats.primavera import costs, roles
from instances.formats.primavera.tables import Row, Tables
from instances.formats.remarks import Remarks


class Resources:
    """`calendars` is by the file's keys, with the usual one under "". `needs` has the rows of open roles."""

    def __init__(
        self, tables: Tables, calendars: Mapping[str, str], remarks: Remarks, *, with_roles: bool
    ) -> None:
        self._tables, self._remarks, self._with_roles = tables, remarks, with_roles
        self.workers: dict[str, Worker] = {}
        self.by_key: dict[str, Worker | None] = {}
        self.needs: defaultdict[Task, list[tuple[Row, Booking]]] = defaultdict(list)
        rates = defaultdict(list)
        for row in tables["RSRCRATE"]:
            rates[row.text("rsrc_id")].append(row)
        for row in tables["RSRC"]:
            self.by_key[key := row.required("rsrc_id")] = None
            if row.text("rsrc_type") != "RT_Mat":
                calendar = calendars.get(row.text("clndr_id"), calendars[""])
                worker = self.by_key[key] = self._worker(row, calendar, rates[key])
                self.workers[worker.id] = worker
        self._skills = roles.give(tables, self.by_key) if with_roles else {}

    def book(self, tasks: Mapping[str, Task]) -> None:
        """The tasks are by the file's keys."""
        driven = {row.text("task_id") for row in self._tables["TASK"] if row.text("task_type") == "TT_Rsrc"}
        for row in self._tables["TASKRSRC"]:
            if (task := tasks.get(row.text("task_id"))) is None:
                continue
            worker, is_need = self.by_key.get(key := row.text("rsrc_id")), False
            if worker is not None:
                drives = row.text("task_id") in driven
                task.bookings += _bookings(row, task, worker.id, drives, self._remarks)
            elif not key and row.text("role_id"):
                is_need = self._open_role(row, task)
            elif key not in self.by_key:
                self._remarks.add(
                    "a role, or a resource that is not in the file, limits nothing", task.label, moves=False
                )
            with self._remarks.forgiving("cost"):
                task.charge(worker, costs.spent(row) if is_need else costs.at_completion(row))
        _assume_limits(self.workers, tasks, self._remarks)

    def _worker(self, row: Row, calendar: str, rates: list[Row]) -> Worker:
        key, limits = row.text("rsrc_id"), [rate for rate in rates if rate.text("max_qty_per_hr")]
        name = distinct(row.text("rsrc_name") or row.text("rsrc_short_name") or key, key, self.workers)
        worker = Worker(name, calendar, _availability(limits), has_limit=bool(limits))
        if any(rate.text("shift_period_id") for rate in limits):
            self._remarks.add("limits by shift are replaced by the lowest of them", repr(name))
        with self._remarks.forgiving("cost"):
            latest = max(rates, key=lambda rate: rate.date("start_date") or FIRST, default=None)
            worker.rate = latest.number("cost_per_qty") if latest else 0
        return worker

    def _open_role(self, row: Row, task: Task) -> bool:
        """Whether it becomes a need."""
        if task.status == "finished":
            return False
        if (skill := self._skills.get(row.text("role_id"))) is None:
            cause = (
                "that no resource has"
                if self._with_roles
                else "with no resource on it, unless --roles fills it,"
            )
            self._remarks.add(f"a role {cause} limits nothing", task.label, moves=False)
            return False
        found = [each for each in _bookings(row, task, skill, False, self._remarks) if each.units <= MONEY]
        for booking in found:
            roles.need(task, booking, self._remarks)
            self.needs[task].append((row, booking))
        return bool(found)


def _availability(rates: list[Row]) -> list[Availability]:
    """The first limit also holds before its date, which is often just when the resource was entered."""
    limits: dict[datetime, float] = {}
    for rate in rates:
        since, units = rate.date("start_date") or FIRST, rate.units("max_qty_per_hr", 0)
        limits[since] = min(units, limits.get(since, units))
    dates = sorted(limits)
    edges = [FIRST, *dates[1:], LAST]
    return [Availability(edges[n], edges[n + 1], limits[since]) for n, since in enumerate(dates)]


def let_drive(task: Task) -> None:
    """A resource dependent activity lasts until each resource has done its work, in its own hours."""
    if task.bookings and task.status != "finished" and (task.duration or not task.has_duration):
        task.calendar, task.ignores_resource_calendars = None, False
        if all(booking.work for booking in task.bookings):
            task.duration, task.has_duration = bookings.longest(task), True


def _bookings(row: Fields, task: Task, worker: str, drives: bool, remarks: Remarks) -> Iterator[Booking]:
    """What remains counts. The budget stands in only where the file does not say."""
    units = _amount(row, "remain_qty_per_hr", 0) or _amount(row, "target_qty_per_hr", 1)
    stated = "remain_qty" if row.text("remain_qty") or task.status else "target_qty"
    work = round(3600 * _amount(row, stated, 0))
    if not work and (row.text("remain_qty") or (task.status and not row.number("remain_qty_per_hr", 1))):
        return
    lag = "relag_drtn_hr_cnt" if row.text("relag_drtn_hr_cnt") or task.status else "target_lag_drtn_hr_cnt"
    delay = row.seconds(lag, 3600 * max(row.number(lag), 0), MINUTE)
    if units and not row.date("act_end_date"):
        # Work that outlasts a task dependent activity does not become more intense for that.
        most = work if drives or not task.has_duration else round(units * max(task.duration - delay, 0))
        yield Booking(worker, units, min(work, most), delay)
        if task.status != "finished" and (row.text("curv_id") or row.text("remain_crv")):
            remarks.add("a resource curve is taken to be flat", task.label, moves=False)


def _amount(row: Fields, key: str, default: float) -> float:
    """Primavera lets more be spent than was budgeted, and then less than nothing remains."""
    return 0 if row.number(key) < 0 else row.units(key, default)


def _assume_limits(workers: Mapping[str, Worker], tasks: Mapping[str, Task], remarks: Remarks) -> None:
    most = {key: 1.0 for key, worker in workers.items() if not worker.availability}
    for booking in (booking for task in tasks.values() for booking in task.bookings):
        if booking.worker not in most or booking.units > MONEY:
            continue
        most[booking.worker] = max(most[booking.worker], booking.units)
        remark = "a resource without a limit gets its largest assignment or 1, unless --capacity says"
        remarks.add(remark, repr(booking.worker))
    for key, units in most.items():
        workers[key].availability = [Availability(FIRST, LAST, units)]
