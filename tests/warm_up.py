"""Compiles the large kernels, shared between two processes. Otherwise each test worker compiles them all."""

from concurrent.futures import ProcessPoolExecutor

from cpsolver import generate, risk, solve
from heuristics.evolution.island import Search
from heuristics.evolution.parameters import SearchParameters
from heuristics.kernels import FAST, GENERAL, STAFFED
from instances.presolve.reduction import reduce
from tests import naive

PROJECT = generate(30, modes=2, tightness=0.9, seed=1)


def load(*decoders):
    for decoder in decoders:
        Search(naive.run(PROJECT, reduce(PROJECT), schedules=1), SearchParameters(), decoder)


def simulate():
    risk(PROJECT, distribution="u1", scenarios=10, exact_limit=0, schedules=20, workers=1)


def run(*methods):
    for method in methods:
        solve(
            generate(30, modes=1, tightness=0.9),
            method=method,
            singular=True,
            exact_limit=0,
            schedules=1000,
            workers=1,
        )


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        jobs = [
            pool.submit(load, STAFFED),
            pool.submit(load, FAST, GENERAL),
            pool.submit(simulate),
            pool.submit(run, "sga", "hmoea", "coa"),
            pool.submit(run, "ledp"),
        ]
        for job in jobs:
            job.result()
