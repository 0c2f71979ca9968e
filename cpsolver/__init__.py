"""Resource-constrained project scheduling. The public API is what `__all__` lists."""

from typing import TYPE_CHECKING

from cpsolver import shadowing
from cpsolver.version import __version__ as __version__

_HOMES = {
    "cpsolver.results.checker": ["check"],
    "cpsolver.results.export": ["save"],
    "cpsolver.results.result": ["Result"],
    "cpsolver.results.stored": ["restore"],
    "cpsolver.solving.solver": ["solve"],
    "cpsolver.studies.additions": ["what_if"],
    "cpsolver.studies.level": ["level"],
    "cpsolver.studies.curve": ["trade_off"],
    "cpsolver.studies.risk": ["risk"],
    "heuristics.run.progress": ["Progress"],
    "instances.errors": ["InputError"],
    "instances.formats": ["read", "write"],
    "instances.formats.json_project": ["from_dict"],
    "instances.model": ["Activity", "Calendar", "Instance", "Link", "Mode", "Resource"],
    "instances.model.schedule": ["Schedule"],
    "instances.samples.generator": ["generate"],
}
"""Each loads on first use, since the command line must set up Ctrl-C and threads before anything slow."""

if TYPE_CHECKING:
    from cpsolver.results.checker import check as check
    from cpsolver.results.export import save as save
    from cpsolver.results.result import Result as Result
    from cpsolver.results.stored import restore as restore
    from cpsolver.solving.solver import solve as solve
    from cpsolver.studies.additions import what_if as what_if
    from cpsolver.studies.curve import trade_off as trade_off
    from cpsolver.studies.level import level as level
    from cpsolver.studies.risk import risk as risk
    from heuristics.run.progress import Progress as Progress
    from instances.errors import InputError as InputError
    from instances.formats import read as read
    from instances.formats import write as write
    from instances.formats.json_project import from_dict as from_dict
    from instances.model import Activity as Activity
    from instances.model import Calendar as Calendar
    from instances.model import Instance as Instance
    from instances.model import Link as Link
    from instances.model import Mode as Mode
    from instances.model import Resource as Resource
    from instances.model.schedule import Schedule as Schedule
    from instances.samples.generator import generate as generate
else:
    __all__ = sorted(["__version__", *(name for names in _HOMES.values() for name in names)])

    def __getattr__(name):
        for module in (module for module, names in _HOMES.items() if name in names):
            return getattr(shadowing.load(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
