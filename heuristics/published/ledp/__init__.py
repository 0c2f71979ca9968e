"""The method `ledp` (Zamani, 2019): four layers, each starting from the last one's best (figure 4)."""

from typing import Any

from heuristics.published.ledp.decomposition import decompose
from heuristics.published.ledp.genetic import evolve
from heuristics.published.ledp.local_search import search_locally
from heuristics.published.ledp.parameters import Parameters
from heuristics.published.ledp.sampling import sample
from heuristics.published.ledp.search import UNSOLVED, Search
from heuristics.run import Run, WindowSolver

__all__ = ["Parameters", "run"]


def run(run: Run, parameters: Parameters, windows: WindowSolver | None) -> dict[str, Any]:
    search, limit = Search(run), run.budget.schedule_limit
    with search.layer("sampling"):
        sample(search, parameters)
    if search.makespan == UNSOLVED:
        return {"layers": search.layers}
    if parameters.local_search:
        with search.layer("local_search"):
            search_locally(search, parameters)
    if windows is not None and (
        limit is None if parameters.decomposition is None else parameters.decomposition
    ):
        with search.layer("decomposition"):
            decompose(search, parameters, windows)
    if parameters.genetic:
        with search.layer("genetic"):
            evolve(search, parameters)
    return {"layers": search.layers}
