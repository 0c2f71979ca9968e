"""The working time of a plan as a whole, for what has none of its own."""

from instances.model import Instance
from instances.presolve.transcription import Clocks
from instances.problem.calendar import CONTINUOUS, Clock, any_of


def usual_clock(instance: Instance, clocks: Clocks) -> Clock:
    """That of the plan's calendar; without one, it runs whenever any calendar does."""
    keys = [each.id for each in instance.calendars if instance.calendar in (None, each.id)]
    return any_of([clocks.all[clocks.of_calendar(key)] for key in keys]) if keys else CONTINUOUS
