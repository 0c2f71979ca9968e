"""MS Project's money. It writes amounts in hundredths, but rates as they are, and always for an hour."""

from instances.formats.ms_project.codes import WORK
from instances.formats.ms_project.document import Record
from instances.formats.plan.bookings import HOUR

HUNDREDTHS = 100


def fixed(task: Record) -> float:
    return task.number("FixedCost") / HUNDREDTHS


def of_assignment(record: Record, resource: Record | None) -> float | None:
    """None if the file leaves it all to the resource's rate."""
    if record.text("Cost") or resource is None:
        return record.number("Cost") / HUNDREDTHS
    per_use = resource.number("CostPerUse") / HUNDREDTHS
    if resource.whole("Type", WORK) != WORK:
        return per_use + record.number("Units") * resource.number("StandardRate")
    if not record.text("Work"):
        return None
    overtime = record.work("OvertimeWork")
    regular = record.work("Work") - overtime
    paid = regular * resource.number("StandardRate") + overtime * resource.number("OvertimeRate")
    return per_use * record.number("Units", 1) + paid / HOUR
