"""A project or a schedule as MS Project XML: the file that it came from where possible, or else a new one."""

from xml.etree.ElementTree import Element, indent

from instances.errors import InputError
from instances.formats.ms_project import document, editing, new_file, resources
from instances.formats.ms_project.levelling import Levelling
from instances.formats.ms_project.reader import Reader
from instances.formats.plan import levelling
from instances.formats.plan.dating import Dating
from instances.formats.plan.document import document_of
from instances.formats.plan.translation import Translation
from instances.formats.remarks import Remarks
from instances.model import Instance
from instances.model.schedule import Schedule
from instances.model.staffing import staffed


def dump(instance: Instance) -> str:
    remarks = Remarks()
    if original := _original(instance, remarks, capacities=True, whole=True):
        root = original[0].project.element
    else:
        indent(root := new_file.for_project(_dated(instance, None, remarks)[0], remarks))
    return _finished(root, remarks)


def dump_schedule(instance: Instance, schedule: Schedule, *, capacities: bool = True) -> str:
    """Without `capacities`, an original file keeps its own, whatever the project's have become."""
    remarks = Remarks()
    if original := _original(instance, remarks, capacities=capacities):
        Levelling(*original, levelling.dates_of(instance, schedule), remarks).apply()
        root = original[0].project.element
    else:
        instance, dated = _dated(staffed(instance, schedule), schedule, remarks)
        dates = levelling.dates_of(instance, dated or schedule)
        reader = Reader(
            root := new_file.for_schedule(instance, schedule.modes, dates, remarks), instance.name
        )
        by_row, by_uid = {}, {record.whole("UID"): task for task, record in reader.records.items()}
        for uid, activity in enumerate(instance.activities, 1):
            by_row[(task := by_uid[uid]).id] = dates[activity.id]
            if activity.actual_start and not activity.status:
                resume = instance.date_of(activity.start or activity.release or 0)
                reader.stated[task] = reader.stated[task]._replace(resume=resume)
        Levelling(reader, Translation(reader.plan), by_row, remarks).apply()
        indent(root)
    return _finished(root, remarks)


def check(instance: Instance) -> None:
    """Raise now what `dump_schedule` would raise for any schedule."""
    if not isinstance(document_of(instance).original, document.Original):
        dated, _ = _dated(instance, None, Remarks())
        new_file.for_schedule(dated, [0] * len(dated.activities), {}, Remarks())


def _finished(root: Element, remarks: Remarks) -> str:
    levelling.warn("MS Project", remarks)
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


def _original(
    instance: Instance, remarks: Remarks, *, capacities: bool, whole: bool = False
) -> tuple[Reader, Translation] | None:
    """The file that the project came from, if nothing but capacities has changed since.

    Costs, due dates and the like count only for the `whole` project, and not for a schedule.
    """
    if not isinstance(original := document_of(instance).original, document.Original):
        return None
    reader = Reader(document.parse(original.text), instance.name)
    translation = Translation(reader.plan)
    read = translation.instance()
    if levelling.essence(read) != levelling.essence(instance) or (
        whole and [*read.aims()] != [*instance.aims()]
    ):
        remarks.add(
            "the project has been changed, so only its tasks, links, resources and calendars are kept"
        )
        return None
    for resource in levelling.other_capacities(read, instance) if capacities else ():
        resources.set_availability(reader.resources[resource.id].element, resource, instance)
    return reader, translation
