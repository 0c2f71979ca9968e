"""The search for the policy that finishes soonest."""

import numpy as np

from heuristics.kernels.tables import Indices
from heuristics.policies.climbing import Genome, climb
from heuristics.policies.modes import ModeSearch
from heuristics.policies.parameters import Parameters
from heuristics.policies.policy import Policy, links_for
from heuristics.policies.simulation import MODES, ORDER
from heuristics.policies.trials import Trials

DEFAULTS = Parameters()
LEAST_STEP = 1.0
"""Ranks. Smaller steps would seldom change the order."""


def search(
    trials: Trials, followed: Policy, yielded: Policy, rule: Policy, parameters: Parameters = DEFAULTS
) -> Policy:
    """From the fixed schedule's order and from the latest-finish rule. What it finds must beat all three."""
    rivals = [followed._replace(links=[]), rule, yielded, followed]
    if not trials.simulator.durations.certain:
        climbers = _starts(trials, followed, rule, parameters)
        for climber in climbers:
            climb(trials, climber, trials.budget.spent + parameters.heats, parameters)
        best = climbers[trials.race(np.stack([each.policy for each in climbers]), parameters.race)]
        _finish_climbing(trials, best, parameters)
        found = _handed_out(trials, best, parameters)
        rivals += [found._replace(links=[]), found]
    # The simpler come first, and so win a tie.
    distinct = [each for place, each in enumerate(rivals) if each not in rivals[:place]]
    return trials.final(sorted(distinct, key=lambda each: len(each.links)))


def _starts(trials: Trials, followed: Policy, rule: Policy, parameters: Parameters) -> list[Genome]:
    row, size = followed.row(trials.simulator.problem), len(followed.order)
    planned, urgent = np.argsort(followed.order), np.argsort(rule.order)
    # The small third term breaks ties, as each processor's sort would in its own way.
    starts = [planned, (urgent + planned + planned / (2 * size)) / 2]
    unit = _unit(trials, row, parameters)
    steps = [max(share * unit, LEAST_STEP) for share in parameters.steps]
    return [
        Genome(np.stack([keys, np.full(size, step * leeway)]), row[MODES], step)
        for keys, step, leeway in zip(starts, steps, parameters.leeways, strict=True)
    ]


def _unit(trials: Trials, policy: Indices, parameters: Parameters) -> float:
    """By how many places chance moves an activity in the order of starts."""
    seen = trials.histories(policy, parameters.probe, parameters.race / 2)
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


def _handed_out(trials: Trials, genome: Genome, parameters: Parameters) -> Policy:
    simulator, row = trials.simulator, genome.policy
    order, modes = row[ORDER].tolist(), (row[MODES] - simulator.network.first_mode[:-1]).tolist()
    seen = trials.histories(row, parameters.probe, parameters.race / 2)
    links = [] if seen is None else links_for(simulator.problem, order, seen.gated_by, parameters.rare)
    return Policy(order, modes, links)
