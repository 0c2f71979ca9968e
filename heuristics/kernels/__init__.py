"""Compiled building blocks that all searches share. This file alone loads without numba."""

from instances.problem import Feature, Problem

FAST, GENERAL = "fast", "general"


def form(problem: Problem) -> str:
    """Which decoder the problem needs: that of `decoding`, or the slower one of `placing`."""
    return FAST if problem.features <= {Feature.DATES, Feature.VARYING} else GENERAL
