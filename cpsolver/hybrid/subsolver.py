"""What the portfolio asks of each subsolver."""

from abc import ABC, abstractmethod

from heuristics.run import Run

SMALL = 35
"""Up to this many activities a proof is likely, whatever the gap."""
WHOLE_MODEL_UP_TO = 1000
"""Activities. A larger model takes CP-SAT longer to load than it would be given."""


class Subsolver(ABC):
    name: str
    threads = 1
    """How many workers it can use at once."""
    share: float
    """The part of all working time that it deserves, going by what it has gained. 0 once it is done."""

    def __init__(self, run: Run) -> None:
        self.run = run

    def claim(self) -> float:
        """Its share, or 0 while it waits for something."""
        return self.share

    @abstractmethod
    def step(self, allowance: float) -> float:
        """Do one piece of work, and return its seconds as a repeatable run counts them.

        `allowance` is all that its present share would still give it before the time limit.
        """
