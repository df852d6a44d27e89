"""The algorithms. Each is a generation step that calls the workers."""

from collections.abc import Callable
from functools import partial

from paretoshop_services.orchestrator.search.algorithms.base import Algorithm, Context
from paretoshop_services.orchestrator.search.algorithms.nsga2 import Nsga2
from paretoshop_services.orchestrator.search.algorithms.paper import Paper
from paretoshop_services.orchestrator.search.algorithms.portfolio.algorithm import Portfolio

BY_NAME: dict[str, Callable[[Context], Algorithm]] = {
    "tabu": Portfolio,
    "paper": Paper,
    "paper-no-ls": partial(Paper, local_search=False),
    "nsga2": Nsga2,
}
