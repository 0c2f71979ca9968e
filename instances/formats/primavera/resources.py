"""Primavera's resources, and what activities ask of them."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime

from instances.formats.plan import Availability, Booking, Task, Worker, bookings, distinct
from instances.formats.plan.bookings import MINUTE, MONEY
from instances.formats.plan.fields import Fields
from instances.formats.plan.working_time import FIRST, LAST
from instances.formats.primavera.tables import Row, Tables
from instances.formats.remarks import Remarks


def read(
    tables: Tables, tasks: Mapping[str, Task], calendars: Mapping[str, str], remarks: Remarks
) -> dict[str, Worker]:
    """Books the tasks too. Both mappings are by the file's keys; the calendar of "" is the usual one."""
    rates = defaultdict(list)
    for row in tables["RSRCRATE"]:
        if row.text("max_qty_per_hr"):
            rates[row.text("rsrc_id")].append(row)
    workers: dict[str, Worker] = {}
    by_key: dict[str, Worker | None] = {}
    for row in tables["RSRC"]:
        by_key[key := row.required("rsrc_id")] = None
        if row.text("rsrc_type") != "RT_Mat":
            name = distinct(row.text("rsrc_name") or row.text("rsrc_short_name") or key, key, workers)
            calendar = calendars.get(row.text("clndr_id"), calendars[""])
            by_key[key] = workers[name] = Worker(name, calendar, _availability(rates[key]))
            if any(rate.text("shift_period_id") for rate in rates[key]):
                remarks.add("limits by shift are replaced by the lowest of them", repr(name))
    driven = {row.text("task_id") for row in tables["TASK"] if row.text("task_type") == "TT_Rsrc"}
    for row in tables["TASKRSRC"]:
        if (task := tasks.get(row.text("task_id"))) is None:
            continue
        if row.text("rsrc_id") not in by_key:
            remarks.add(
                "a role, or a resource that is not in the file, limits nothing", task.label, moves=False
            )
        elif (worker := by_key[row.text("rsrc_id")]) is not None:
            _book(row, task, worker, row.text("task_id") in driven, remarks)
    _assume_limits(workers, tasks, remarks)
    return workers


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


def _book(row: Fields, task: Task, worker: Worker, drives: bool, remarks: Remarks) -> None:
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
        task.bookings.append(Booking(worker.id, units, min(work, most), delay))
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
