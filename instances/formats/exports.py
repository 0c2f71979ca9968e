"""A schedule as a file for a planning program, by its extension."""

import logging

from instances.formats.gantt_project import levelling as gantt_project
from instances.formats.ms_project import writer as ms_project
from instances.formats.plan.document import GANTT_PROJECT, P6_XML, XER, format_of, source_of
from instances.formats.primavera import levelling as primavera
from instances.model import Instance
from instances.model.schedule import Schedule

log = logging.getLogger("cpsolver")

OWN_FORMATS = {".xer": XER, ".p6.xml": P6_XML, ".pmxml": P6_XML, ".gan": GANTT_PROJECT}
"""Those that only a plan of the same format goes into. `.xml` is MS Project's, and takes any."""


def check(extension: str, instance: Instance) -> None:
    """Raise now what `dump` would raise for any schedule."""
    if extension in OWN_FORMATS:
        source_of(instance, OWN_FORMATS[extension])
        return
    ms_project.check(instance)
    if format_of(instance) == P6_XML:
        log.warning("the result will be in MS Project's XML. For Primavera's, end its name with .p6.xml")


def dump(extension: str, instance: Instance, schedule: Schedule, *, capacities: bool) -> str | bytes:
    """Without `capacities`, those of the project are of no concern to its file."""
    if (format := OWN_FORMATS.get(extension)) is None:
        return ms_project.dump_schedule(instance, schedule, capacities=capacities)
    if format == GANTT_PROJECT:
        return gantt_project.dump_schedule(instance, schedule, capacities=capacities)
    return primavera.dump_schedule(format, instance, schedule, capacities=capacities)
