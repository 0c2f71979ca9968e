"""CP-SAT tries alone at first, so that an easy project never waits for numba."""

import sys

from cpsolver.hybrid.parameters import Parameters
from cpsolver.hybrid.subsolver import WHOLE_MODEL_UP_TO
from heuristics.kernels import cache, form
from heuristics.run import Run

UP_TO = 150
"""Activities, unless the kernels have yet to be compiled."""
SECONDS = {"loaded": 0.0, "cached": 0.06, "missing": 1.0}
"""By how far off the kernels are."""
SHARE = 0.1


def probe(run: Run, parameters: Parameters) -> None:
    with run.budget.paused():
        from cpsolver.exact import stretches, whole
        from cpsolver.hybrid.feasibility import FeasibleModes
    problem, incumbent, modes = run.problem, run.incumbent, FeasibleModes(run)
    if modes.claim():
        modes.step(run.budget.seconds_left)
    kernels = "cached" if run.repeatable else _where_the_kernels_are(run)
    seconds = min(SECONDS[kernels], SHARE * run.budget.time_limit)
    largest = WHOLE_MODEL_UP_TO if kernels == "missing" else UP_TO
    wanted = seconds and parameters.proof and problem.size <= largest
    if wanted and not incumbent.done and stretches.affordable(problem, incumbent.value):
        whole.conclude(run, whole.explore(run, whole.better(run), seconds).bound)


def _where_the_kernels_are(run: Run) -> str:
    if not cache.noted(form(run.problem)):
        return "missing"
    return "loaded" if "cpsolver.hybrid.search" in sys.modules else "cached"
