"""Primavera's roles, as skills and needs."""

from collections.abc import Mapping
from math import ceil

from instances.formats.plan import Booking, Task, Worker, bookings, distinct
from instances.formats.primavera.tables import Tables
from instances.formats.remarks import Remarks


def give(tables: Tables, workers: Mapping[str, Worker | None]) -> dict[str, str]:
    """Gives the workers their skills, and returns those that any has. Both are by the file's keys."""
    names: dict[str, str] = {}
    taken: dict[str, None] = {}
    for row in tables["ROLES"]:
        key = row.required("role_id")
        names[key] = distinct(row.text("role_name") or row.text("role_short_name") or key, key, taken)
        taken[names[key]] = None
    held = {}
    for row in (*tables["RSRC"], *tables["RSRCROLE"]):
        if (worker := workers.get(row.text("rsrc_id"))) and (key := row.text("role_id")):
            held[key] = names.get(key) or distinct(f"Role {key}", key, taken)
            worker.skills.append(held[key])
    return held


def units(booking: Booking) -> int:
    """A need takes whole units."""
    return ceil(booking.units - bookings.FINE_ROUNDING) or 1


def need(task: Task, booking: Booking, remarks: Remarks) -> None:
    """The booking's worker is a skill."""
    task.needs[booking.worker] = task.needs.get(booking.worker, 0) + units(booking)
    is_short = booking.work and bookings.length(booking) < task.duration * (1 - bookings.ROUNDING)
    if units(booking) - booking.units > bookings.ROUNDING or booking.delay or is_short:
        remarks.add("a role takes whole resources for its whole activity", task.label, moves=False)
