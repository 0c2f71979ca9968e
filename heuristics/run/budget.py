"""How long a solve may go on, in seconds and in schedules."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Budget:
    """Shared by all threads of a solve. A schedule is as many placements as there are activities."""

    def __init__(self, size: int, seconds: float | None = None, schedules: int | None = None) -> None:
        self.time_limit = math.inf if seconds is None else seconds
        self.schedule_limit = schedules
        self.stopped = threading.Event()
        """Set to end the solve at once."""
        self.blocking_calls: set[Callable[[], object]] = set()
        """For each call in progress that does not watch `stopped`, a function that cuts it short."""
        self._size = max(size, 1)
        self._placements = 0
        self._reserved = 0
        self._began = time.perf_counter()
        self._paused_at: float | None = None
        self._lock = threading.Lock()

    @property
    def unlimited(self) -> bool:
        """Whether the user set no limit, so that a published method stops where its paper does."""
        return self.time_limit == math.inf and self.schedule_limit is None

    @property
    def seconds(self) -> float:
        return (self._paused_at or time.perf_counter()) - self._began

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.stopped.is_set() else max(self.time_limit - self.seconds, 0.0)

    @property
    def schedules(self) -> int:
        return -(-self._placements // self._size)

    @property
    def spent(self) -> float:
        """The share that is gone of whichever limit is nearer."""
        by_count = self._placements / (self.schedule_limit * self._size) if self.schedule_limit else 0.0
        return min(max(self.seconds / self.time_limit, by_count), 1.0)

    @property
    def exhausted(self) -> bool:
        """Whether the time is up, or not one more whole schedule may be built."""
        limit = self.schedule_limit
        return self.seconds_left == 0 or (limit is not None and self.schedules >= limit)

    def reserve(self, placements: int) -> int:
        """Set aside up to this many placements, so that threads together never pass the limit."""
        with self._lock:
            if self.schedule_limit is not None:
                left = self.schedule_limit * self._size - self._reserved
                # Threads that each held part of the last schedule could wait for each other for ever.
                placements = min(placements, left) if left >= self._size else 0
            self._reserved += placements
            return placements

    def settle(self, reserved: int, used: int) -> None:
        """Count the placements made, and give back the rest of a reservation."""
        with self._lock:
            self._placements += used
            self._reserved -= reserved - used

    @contextmanager
    def stoppable(self, stop: Callable[[], object]) -> Iterator[None]:
        """Make a blocking call, which `stop` cuts short."""
        self.blocking_calls.add(stop)
        try:
            yield
        finally:
            self.blocking_calls.discard(stop)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock to import or compile. Only while no other thread of the solve works."""
        if self._paused_at is not None:
            yield
            return
        self._paused_at = time.perf_counter()
        try:
            yield
        finally:
            self._began += time.perf_counter() - self._paused_at
            self._paused_at = None
