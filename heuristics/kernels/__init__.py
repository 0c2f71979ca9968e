"""Compiled building blocks that all searches share. This file alone loads without numba."""

from instances.problem import Feature, Problem

FAST, GENERAL, STAFFED = "fast", "general", "staffed"


def form(problem: Problem) -> str:
    """The decoder that it needs: that of `decoding`, the slower one of `placing`, or that with crews."""
    if Feature.NEEDS in problem.features:
        return STAFFED
    return FAST if problem.features <= {Feature.DATES, Feature.VARYING} else GENERAL
