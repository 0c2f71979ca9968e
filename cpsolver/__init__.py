"""Resource-constrained project scheduling. The public API is what `__all__` lists."""

from importlib import import_module
from typing import TYPE_CHECKING

from cpsolver.version import __version__

__all__ = [
    "Activity",
    "Calendar",
    "InputError",
    "Instance",
    "Link",
    "Mode",
    "Progress",
    "Resource",
    "Result",
    "Schedule",
    "__version__",
    "check",
    "from_dict",
    "generate",
    "read",
    "restore",
    "save",
    "solve",
    "what_if",
    "write",
]

if TYPE_CHECKING:
    from cpsolver.results.checker import check
    from cpsolver.results.export import save
    from cpsolver.results.result import Result
    from cpsolver.results.stored import restore
    from cpsolver.solving.solver import solve
    from cpsolver.studies.additions import what_if
    from heuristics.run.progress import Progress
    from instances.errors import InputError
    from instances.formats import read, write
    from instances.formats.json_project import from_dict
    from instances.model import Activity, Calendar, Instance, Link, Mode, Resource
    from instances.model.schedule import Schedule
    from instances.samples.generator import generate
else:
    # On first use, since the command line must set up Ctrl-C and threads before anything slow loads.
    _HOMES = {
        "cpsolver.studies.additions": ["what_if"],
        "cpsolver.results.checker": ["check"],
        "cpsolver.results.export": ["save"],
        "cpsolver.results.result": ["Result"],
        "cpsolver.solving.solver": ["solve"],
        "cpsolver.results.stored": ["restore"],
        "instances.errors": ["InputError"],
        "instances.formats": ["read", "write"],
        "instances.formats.json_project": ["from_dict"],
        "instances.samples.generator": ["generate"],
        "instances.model": ["Activity", "Calendar", "Instance", "Link", "Mode", "Resource"],
        "heuristics.run.progress": ["Progress"],
        "instances.model.schedule": ["Schedule"],
    }

    def __getattr__(name):
        for module in (module for module, names in _HOMES.items() if name in names):
            return getattr(import_module(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
