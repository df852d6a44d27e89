"""One time limit, shared out among the searches that answer a question."""

import math
from contextvars import ContextVar
from dataclasses import replace

from paretoshop.runs.settings import Settings
from paretoshop_services.orchestrator.runs.stopping import Clock
from paretoshop_services.orchestrator.search.search import Search

_LEAST_SECONDS = 0.01
_STALL = 30

_clock = ContextVar[Clock | None]("clock", default=None)


def question_clock() -> Clock:
    """The one for all budgets, searches and trials of the request that this task answers."""
    if (clock := _clock.get()) is None:
        _clock.set(clock := Clock())
        clock.start()
    return clock


class Budget:
    """It has this share of the settings' time limit from now on, if they have one."""

    def __init__(self, settings: Settings, share: float = 1) -> None:
        self.settings, self.clock = settings, question_clock()
        self._end = self.clock.seconds + share * (settings.time_limit or math.inf)

    @property
    def left(self) -> float:
        return max(0, self._end - self.clock.seconds)

    def one_of(self, searches: float) -> Settings:
        """For the next of so many searches. What it leaves goes to the others."""
        if not self.settings.time_limit:
            return self.settings
        return replace(self.settings, time_limit=max(self.left / searches, _LEAST_SECONDS))


class Stall:
    """Whether a search has long found nothing better. Ask it after each generation."""

    def __init__(self) -> None:
        self._best: object = None
        self._found_in = 0

    def __call__(self, search: Search) -> bool:
        if (best := (search.broken_promises, search.best)) != self._best:
            self._best, self._found_in = best, search.generation
        return search.generation - self._found_in >= _STALL
