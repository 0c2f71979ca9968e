"""A project or a schedule as MS Project XML: the file that it came from where possible, or else a new one."""

import logging
from fractions import Fraction
from xml.etree.ElementTree import Element, indent

from instances.errors import InputError
from instances.formats.ms_project import document, editing, new_file, resources
from instances.formats.ms_project.levelling import Levelling
from instances.formats.ms_project.reader import Reader
from instances.formats.plan.dating import Dating
from instances.formats.plan.translation import Translation
from instances.formats.remarks import Remarks
from instances.model import Instance, Resource
from instances.model.schedule import Schedule

log = logging.getLogger("cpsolver")


def dump(instance: Instance) -> str:
    remarks = Remarks()
    if original := _original(instance, remarks, capacities=True):
        root = original[0].project.element
    else:
        indent(root := new_file.for_project(_dated(instance, None, remarks)[0], remarks))
    return _finished(root, remarks)


def dump_schedule(instance: Instance, schedule: Schedule, *, capacities: bool = True) -> str:
    """Without `capacities`, an original file keeps its own, whatever the project's have become."""
    remarks = Remarks()
    if original := _original(instance, remarks, capacities=capacities):
        Levelling(*original, new_file.dates_of(instance, schedule), remarks).apply()
        root = original[0].project.element
    else:
        instance, dated = _dated(instance, schedule, remarks)
        dates = new_file.dates_of(instance, dated or schedule)
        reader = Reader(
            root := new_file.for_schedule(instance, schedule.modes, dates, remarks), instance.name
        )
        by_row = dict(zip(reader.plan.tasks, dates.values(), strict=True))
        for task, activity in zip(reader.records, instance.activities, strict=True):
            if activity.actual_start and not activity.status:
                resume = instance.date_of(activity.start or activity.release or 0)
                reader.stated[task] = reader.stated[task]._replace(resume=resume)
        Levelling(reader, Translation(reader.plan), by_row, remarks).apply()
        indent(root)
    return _finished(root, remarks)


def check(instance: Instance) -> None:
    """Raise now what `dump_schedule` would raise for any schedule."""
    if instance.origin is None or not isinstance(instance.origin.document, document.Original):
        dated, _ = _dated(instance, None, Remarks())
        new_file.for_schedule(dated, [0] * len(dated.activities), {}, Remarks())


def _finished(root: Element, remarks: Remarks) -> str:
    if sentences := remarks.sentences():
        log.warning("in the MS Project file, %s", "; ".join(sentences))
    return document.serialised(root)


def _dated(
    instance: Instance, schedule: Schedule | None, remarks: Remarks
) -> tuple[Instance, Schedule | None]:
    new_file.check(instance)
    if instance.start is not None:
        return instance, schedule
    try:
        dating = Dating(instance)
        editing.spelt(dating.instance.date_of(dating.end_of(instance.critical_path)))
        remarks.add(str(dating))
        return dating.instance, schedule and dating.schedule(schedule)
    except InputError:
        raise InputError(
            f"in working days it would last beyond {editing.YEARS[-1]}, where MS Project ends"
        ) from None


def _original(instance: Instance, remarks: Remarks, *, capacities: bool) -> tuple[Reader, Translation] | None:
    """The file that the project came from, if nothing but capacities has changed since."""
    if instance.origin is None or not isinstance(original := instance.origin.document, document.Original):
        return None
    reader = Reader(document.parse(original.text), instance.name)
    translation = Translation(reader.plan)
    read = translation.instance()
    if _essence(read) != _essence(instance):
        remarks.add(
            "the project has been changed, so only its tasks, links, resources and calendars are kept"
        )
        return None
    for old, new in zip(read.resources, instance.resources, strict=True):
        if capacities and _steps(old) != _steps(new):
            resources.set_availability(reader.resources[new.id].element, new, instance)
    return reader, translation


def _essence(instance: Instance) -> object:
    scales = {resource.id: resource.scale for resource in instance.resources}
    return (
        (instance.start, instance.period_seconds, instance.calendar, instance.calendars),
        [(r.id, r.calendar, r.breaks, r.total, r.capacity is None) for r in instance.resources],
        [{**vars(activity), "modes": None} for activity in instance.activities],
        [
            (
                mode.duration,
                [
                    (key, a, b, Fraction(n, scales[key]))
                    for key in mode.demands
                    for a, b, n in mode.parts_of(key)
                ],
            )
            for activity in instance.activities
            for mode in activity.modes
        ],
    )


def _steps(resource: Resource) -> list[tuple[int, float]]:
    return [(period, resource.units(capacity)) for period, capacity in resource.steps]
