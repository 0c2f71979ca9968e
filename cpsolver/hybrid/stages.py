"""The hybrid from start to end. Each stage loads more, and is reached only if the last left a gap."""

import sys
from collections.abc import Iterator

from cpsolver.hybrid.dispatcher import Dispatcher, Part
from cpsolver.hybrid.parameters import Parameters
from heuristics.construct import first_schedule
from heuristics.kernels import cache
from heuristics.run import Run
from instances.presolve import energy

WHOLE_MODEL_UP_TO = 1000
"""Activities. A larger model takes CP-SAT longer to load than it would be given."""
PROBE_UP_TO = 150
"""Activities, unless the kernels have yet to be compiled."""
PROBE_SECONDS = {"loaded": 0.0, "cached": 0.06, "missing": 1.0}
"""How long CP-SAT may try alone, by how far off the kernels are."""
PROBE_SHARE = 0.1


def run(run: Run, parameters: Parameters) -> dict[str, object]:
    _by_priority_rule(run)
    exact = run.exact_limit != 0
    if exact and not run.incumbent.done:
        _probe(run, parameters)
    if parameters.energy and not run.incumbent.done:
        run.incumbent.raise_bound(energy.energy_bound(run.problem), "energy")
    if run.over:
        return {}
    with run.budget.paused():
        from cpsolver.hybrid.searching import Searching
    exact_parts = _exact_parts(run, parameters) if exact else ()
    dispatcher = Dispatcher(run, [*exact_parts, Searching(run, parameters)])
    dispatcher.work()
    return {"seconds": {name: round(seconds, 3) for name, seconds in dispatcher.seconds.items()}}


def _by_priority_rule(run: Run) -> None:
    placements = run.budget.reserve(run.problem.size)
    schedule = first_schedule.build(run.problem)
    run.budget.settle(placements, placements)
    if schedule is not None:
        run.incumbent.offer(schedule, "priority rule", justified=not run.problem.looped)


def _probe(run: Run, parameters: Parameters) -> None:
    """Let CP-SAT try alone, so that an easy project never waits for numba."""
    with run.budget.paused():
        from cpsolver.exact import engine, whole
        from cpsolver.hybrid.improving import ChoosingModes
    if run.incumbent.schedule is None and run.problem.budgets:
        ChoosingModes(run).step(run.budget.seconds_left)
    kernels = "cached" if run.repeatable else _where_the_kernels_are(run)
    largest = WHOLE_MODEL_UP_TO if kernels == "missing" else PROBE_UP_TO
    seconds = min(PROBE_SECONDS[kernels], PROBE_SHARE * run.budget.time_limit)
    if seconds and parameters.proof and _whole_model_fits(run, largest) and not run.incumbent.done:
        whole.conclude(
            run, whole.explore(run, whole.shorter(run), seconds, engine.for_proofs(run.problem)).bound
        )


def _whole_model_fits(run: Run, activities: int) -> bool:
    from cpsolver.exact.stretches import affordable

    return run.problem.size <= activities and affordable(run.problem, run.incumbent.makespan)


def _where_the_kernels_are(run: Run) -> str:
    if not cache.holds("breed" if run.problem.timing is None else "breed_timed"):
        return "missing"
    return "loaded" if "cpsolver.hybrid.searching" in sys.modules else "cached"


def _exact_parts(run: Run, parameters: Parameters) -> Iterator[Part]:
    from cpsolver.hybrid.bounding import Climbing, Relaxing
    from cpsolver.hybrid.improving import ChoosingModes, Windowing
    from cpsolver.hybrid.meeting import Meeting, OnceAffordable
    from cpsolver.hybrid.proving import SMALL, Proving

    yield ChoosingModes(run)
    if run.problem.timing and run.incumbent.schedule is None:
        meeting, proved_anyway = Meeting(run), parameters.proof and _whole_model_fits(run, WHOLE_MODEL_UP_TO)
        if not proved_anyway or len(meeting.core.activities) < run.problem.size:
            yield meeting
    if run.problem.size <= WHOLE_MODEL_UP_TO:
        if parameters.proof:
            yield OnceAffordable(run, Proving(run))
        if parameters.relaxation and run.problem.multi_mode:
            yield Relaxing(run)
        if parameters.ladder:
            yield OnceAffordable(run, Climbing(run))
    if parameters.windows and SMALL < run.problem.size <= WHOLE_MODEL_UP_TO and run.problem.timing is None:
        yield Windowing(run)
