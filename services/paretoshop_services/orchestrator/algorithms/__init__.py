"""The algorithms. Each is a generation step that calls the workers."""

from collections.abc import Callable

from paretoshop_services.orchestrator.algorithms.base import Algorithm, Context
from paretoshop_services.orchestrator.algorithms.tabu import Tabu

BY_NAME: dict[str, Callable[[Context], Algorithm]] = {
    "tabu": Tabu,
}
