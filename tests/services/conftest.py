from contextlib import ExitStack, closing

import pytest

from paretoshop.rpc.config import WORKERS
from tests.services.harness import Service


@pytest.fixture(scope="package")
def workers(tmp_path_factory):
    """One worker of each kind, which no test may harm."""
    folder = tmp_path_factory.mktemp("workers")
    with ExitStack() as stack:
        started = {
            role: stack.enter_context(closing(Service(folder, "serve", role, "--workers", 2)))
            for role in WORKERS
        }
        yield {role: service.ready() for role, service in started.items()}


@pytest.fixture(scope="package")
def orchestrator(workers, tmp_path_factory):
    """An orchestrator with default settings, which no test may harm."""
    folder = tmp_path_factory.mktemp("orchestrator")
    arguments = ("--state", folder / "state", *_addresses(workers))
    with closing(Service(folder, "serve", "orchestrator", *arguments)) as service:
        yield service.ready()


@pytest.fixture
def launch(tmp_path):
    """Starts processes that end with the test."""
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(
            closing(Service(tmp_path, *arguments, **options))
        )


@pytest.fixture
def orchestrate(launch, workers, tmp_path):
    """Starts an orchestrator on tmp_path/state. Flags can point it away from the shared workers."""

    def start(*flags, **options):
        arguments = ("--state", tmp_path / "state", *_addresses(workers), *flags)
        return launch("serve", "orchestrator", *arguments, **options).ready()

    return start


def _addresses(workers):
    return [word for role, service in workers.items() for word in (f"--{role}", service.address)]
