"""Compiles the large kernels, half in each of two processes. Otherwise each test worker compiles them all."""

from concurrent.futures import ProcessPoolExecutor

from cpsolver import generate, risk
from heuristics.evolution.island import Search
from heuristics.evolution.parameters import SearchParameters
from heuristics.kernels import FAST, GENERAL, STAFFED
from instances.presolve.reduction import reduce
from tests import naive

PROJECT = generate(30, modes=2, tightness=0.9, seed=1)


def load(*decoders):
    for decoder in decoders:
        Search(naive.run(PROJECT, reduce(PROJECT), schedules=1), SearchParameters(), decoder)
    if FAST in decoders:
        risk(PROJECT, distribution="u1", scenarios=10, exact_limit=0, schedules=20, workers=1)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for compiling in [pool.submit(load, STAFFED), pool.submit(load, FAST, GENERAL)]:
            compiling.result()
