"""The search for the policy that finishes soonest."""

import numpy as np

from heuristics.construct.first_schedule import latest_finishes
from heuristics.kernels.tables import Floats, Index
from heuristics.policies.climbing import KEYS, Genome, climb
from heuristics.policies.modes import ModeSearch
from heuristics.policies.parameters import Parameters
from heuristics.policies.policy import Policy, links_for
from heuristics.policies.simulation import MODES, ORDER
from heuristics.policies.trials import Trials
from instances.model.schedule import Schedule
from instances.problem import Problem

DEFAULTS = Parameters()
LEAST_STEP = 1.0
"""Ranks. Smaller steps would seldom change the order."""


def search(trials: Trials, fixed: Schedule, parameters: Parameters = DEFAULTS) -> Policy:
    """It starts from the fixed schedule and from the latest-finish rule, and ends no worse than either."""
    problem, network = trials.simulator.problem, trials.simulator.network
    modes = (network.first_mode[:-1] + fixed.modes).astype(Index)
    planned, urgent = (np.argsort(rule.order).astype(np.float64) for rule in rules(problem, fixed))

    def genome(keys: Floats, leeway: float, step: float = 0.0) -> Genome:
        return Genome(np.stack([keys, np.full(problem.size, float(leeway))]), modes, step)

    strict = genome(planned, 0)
    if trials.simulator.durations.certain:
        return _handed_out(trials, strict, 1, parameters)
    unit = _unit(trials, genome(planned, problem.size), parameters)
    # The small third term breaks ties, as each processor's sort would in its own way.
    starts = [planned, (urgent + planned + planned / (2 * problem.size)) / 2]
    steps = [max(share * unit, LEAST_STEP) for share in parameters.steps]
    climbers = list(map(genome, starts, np.multiply(steps, parameters.leeways), steps))
    for climber in climbers:
        climb(trials, climber, trials.budget.spent + parameters.heats, parameters)
    best = _best(trials, climbers, parameters)
    _finish_climbing(trials, best, parameters)
    # Those without links come first, and so win a tie.
    keys = best.genes[KEYS]
    plain = [genome(keys, problem.size), genome(urgent, problem.size), genome(planned, problem.size)]
    rivals = [Genome(each.genes, best.modes) for each in plain] + [best, strict]
    return _handed_out(trials, _best(trials, rivals, parameters), parameters.probe, parameters)


def rules(problem: Problem, fixed: Schedule) -> list[Policy]:
    """Without links: in the fixed schedule's order, and by latest finish. Ties keep the network's order."""
    order = [activity for [activity] in problem.groups]
    times = fixed.starts, latest_finishes(problem)
    return [Policy(sorted(order, key=each.__getitem__), list(fixed.modes), []) for each in times]


def _unit(trials: Trials, genome: Genome, parameters: Parameters) -> float:
    """By how many places chance moves an activity in the order of starts."""
    seen = trials.histories(genome.policy, parameters.probe, parameters.race / 2)
    if seen is None:
        return 0.0
    places = np.argsort(np.argsort(seen.starts, axis=1, kind="stable"), axis=1)
    return float(places.std(axis=0).mean())


def _finish_climbing(trials: Trials, genome: Genome, parameters: Parameters) -> None:
    """By turns with trying other modes, until there is just enough left for the last race and the links."""
    end = 1 - 1.5 * parameters.race
    if not trials.simulator.problem.multi_mode:
        climb(trials, genome, end, parameters)
        return
    modes = ModeSearch(trials)
    for left in range(parameters.rounds, 0, -1):
        share = (end - trials.budget.spent) / left
        until = trials.budget.spent + share
        if trials.before(end):
            modes.improve(genome, parameters.rivals, parameters.modes * share)
            climb(trials, genome, until, parameters)


def _best(trials: Trials, genomes: list[Genome], parameters: Parameters) -> Genome:
    return genomes[trials.race(np.stack([genome.policy for genome in genomes]), parameters.race)]


def _handed_out(trials: Trials, genome: Genome, scenarios: int, parameters: Parameters) -> Policy:
    simulator, row = trials.simulator, genome.policy
    order, modes = row[ORDER].tolist(), (row[MODES] - simulator.network.first_mode[:-1]).tolist()
    seen = trials.histories(row, scenarios, parameters.race)
    links = [] if seen is None else links_for(simulator.problem, order, seen.gated_by, parameters.rare)
    return Policy(order, modes, links)
