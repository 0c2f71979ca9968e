"""From a fixed schedule to a forecast. This is where numba loads."""

import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from cpsolver.results.forecast import Finishes, Forecast
from cpsolver.results.result import Result
from cpsolver.solving import interrupts
from cpsolver.studies.risk import planning
from cpsolver.studies.risk.question import Question
from cpsolver.studies.risk.tally import Tally
from cpsolver.studies.risk.uncertainty import uncertain
from heuristics.policies import links
from heuristics.policies.policy import by_latest_finish, following, yielding
from heuristics.policies.search import search
from heuristics.policies.simulator import Simulator
from heuristics.policies.trials import Trials
from heuristics.run.budget import Budget
from instances.errors import InputError

RULES = ("fixed_order", "latest_finish")
ENOUGH = 200
"""Scenarios, after Ctrl-C."""


def forecast(fixed: Result, question: Question, budget: Budget, workers: int) -> Forecast:
    problem, durations, start = uncertain(fixed, question)
    # With the seed alone, all projects of a benchmark would share one sampling error, and not average it out.
    searching, judging = np.random.default_rng([fixed.seed, zlib.crc32(durations.likely.tobytes())]).spawn(2)
    ctrl_c = interrupts.hold()
    with ThreadPoolExecutor(workers) as pool:
        simulator = Simulator(problem, durations, pool, workers)
        with budget.paused():
            simulator.load()
        trials = Trials(simulator, budget, searching, question.percentile, lambda: ctrl_c.pressed)
        followed, rule = following(problem, simulator.network.links, start), by_latest_finish(problem, start)
        policy = search(trials, followed, yielding(problem, followed.order, start), rule)

        linked, row = simulator.with_links(policy.links), policy.row(problem)
        others = [simulator.player(followed), simulator.player(rule)]
        tally, batches = Tally(fixed.instance, problem, problem.chosen(policy.modes)), []
        for scenarios in simulator.scenarios(question.scenarios, judging):
            seen = linked.histories(row, scenarios)
            batches.append(np.vstack([seen.makespans, *(play(scenarios) for play in others)]))
            _check_finish(fixed, batches[-1].max())
            tally.add(seen)
            if ctrl_c.pressed and tally.count >= ENOUGH:
                break
        likely = linked.histories(row, durations.likely[None]).starts[0].tolist()

    own, *by_rules = map(Finishes, np.hstack(batches))
    choices = planning.chosen(fixed, problem, policy)
    varying = np.logical_or.reduceat(
        durations.shortest < durations.longest, simulator.network.first_mode[:-1]
    )
    return Forecast(
        fixed=fixed,
        planned=planning.planned(fixed, choices, likely),
        policy=planning.described(fixed, choices, policy),
        distribution=question.distribution,
        spread=question.spread,
        percentile=question.percentile,
        by=question.by,
        uncertain=int(varying.sum()),
        finishes=own,
        rules=dict(zip(RULES, by_rules, strict=True)),
        tasks=tally.tasks(),
        targets=tally.targets(),
        overstays=tally.overstays(),
        lost_leads=links.lost_leads(problem, start),
        seconds=fixed.seconds + budget.seconds,
        schedules=fixed.schedules + budget.schedules,
    )


def _check_finish(fixed: Result, latest: float) -> None:
    if latest == np.inf:
        raise InputError(
            "in some scenarios the project never finishes: "
            "a calendar has no working time left, or the durations are too long to count"
        )
    fixed.instance.check_finish(int(latest) + 1)
