"""The table of methods. Adding one takes a module with `run` and `Parameters`, and a row here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

from cpsolver.shadowing import load
from heuristics.run import Run
from heuristics.run.parameters import configure
from instances.errors import InputError, suggestion
from instances.model import Instance, objective


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    module: str
    """Has `run(run, parameters)`, which may return details for the result. Imported on first use."""
    exact: bool = False
    """Whether it is an exact solver alone, which counts no schedules."""
    general: bool = False
    """Whether it takes lags, dates, breaks, skills, capacities that vary, and any objective."""
    stops_by_itself: bool = False
    """Whether it needs no default time limit, since its paper says where it ends."""
    exact_solver: str | None = None
    """The module whose `Solver(run)` is passed to `run` third; None is passed under an exact limit of 0."""

    @property
    def parameters(self) -> type[Any]:
        """The frozen dataclass of its parameters."""
        return cast(type[Any], load(self.module).Parameters)

    def configure(
        self, settings: Mapping[str, object], *, schedules: int | None, exact_limit: float | None
    ) -> Any:
        """The method's parameters with the user's settings, or an error if it cannot run as asked."""
        if self.exact and schedules is not None:
            raise InputError(f"method {self.name!r} counts no schedules; give it a time limit instead")
        if self.exact and exact_limit == 0:
            raise InputError(f"an exact limit of 0 leaves method {self.name!r} nothing to do; use 'auto'")
        return configure(self.parameters, settings, self.name)

    def check_scope(self, instance: Instance) -> None:
        if instance.objective != objective.DEFAULT and not self.general:
            cause = f"minimises the makespan alone, not {','.join(objective.names(instance.objective))!r}"
            raise InputError(f"method {self.name!r} {cause}; use 'auto' or 'cpsat'")
        if instance.beyond_classic and not self.general:
            cause = f"is for classic projects, but {instance.beyond_classic}"
            raise InputError(f"method {self.name!r} {cause}; use 'auto' or 'cpsat'")

    def run(self, run: Run, parameters: Any) -> Mapping[str, Any] | None:
        arguments = [run, parameters]
        if self.exact_solver is not None:
            with run.budget.paused():
                arguments.append(None if run.exact_limit == 0 else load(self.exact_solver).Solver(run))
        details: Mapping[str, Any] | None = load(self.module).run(*arguments)
        return details


METHODS = {
    method.name: method
    for method in [
        Method("auto", "evolutionary search and CP-SAT together", "cpsolver.hybrid", general=True),
        Method("cpsat", "the CP-SAT interval model alone", "cpsolver.exact.whole", exact=True, general=True),
        Method(
            "hmoea",
            "H-MOEA (Zaman and others): COA with CP-SAT mode repair",
            "heuristics.published.hmoea",
            stops_by_itself=True,
            exact_solver="cpsolver.exact.modes",
        ),
        Method(
            "sga",
            "S-GA (Mahmud and others), singular projects",
            "heuristics.published.sga",
            stops_by_itself=True,
        ),
        Method(
            "coa", "COA (Elsayed and others), one mode each", "heuristics.published.coa", stops_by_itself=True
        ),
        Method("mip", "branch and cut on the time-indexed model", "cpsolver.exact.mip", exact=True),
        Method(
            "ledp",
            "LEDP (Zamani): sampling, local search, CP-SAT windows and a genetic algorithm",
            "heuristics.published.ledp",
            stops_by_itself=True,
            exact_solver="cpsolver.exact.windows",
        ),
    ]
}


def find(name: str) -> Method:
    if name not in METHODS:
        known = suggestion(str(name), METHODS) or f"; choose from {', '.join(METHODS)}"
        raise InputError(f"there is no method {name!r}{known}")
    return METHODS[name]
