"""The entry point of a service's process.

usage: python -m paretoshop_services COMMAND

  warm-up   compile every kernel into the cache, as when building an image
  probe     exit with 0 if the service on PARETOSHOP_HEALTH_PORT is healthy
  ROLE      what `paretoshop serve` and `paretoshop up` run: use those
"""

import asyncio
import gc
import os
import signal
import sys
from typing import NoReturn

from paretoshop.errors import InputError, ParetoshopError
from paretoshop.rpc.config import ALL_WORKERS, ORCHESTRATOR, ROLES, ServiceConfig
from paretoshop.rpc.logs import log_as_json
from paretoshop.rpc.reports import Report
from paretoshop_services.runtime.parent import Parent, exit_now

# Each command imports its own modules: none should wait for the libraries of another.


def main(arguments: list[str]) -> None:
    match arguments:
        case ["probe"]:
            from paretoshop_services.runtime.probe import probe

            sys.exit(probe(os.environ))
        case ["warm-up"]:
            from paretoshop_services.workers.service import warm_up_all

            warm_up_all()
        case [role] if role in (*ROLES, ALL_WORKERS) and (config := ServiceConfig.inherited()):
            _serve(role, config)
        case _:
            print(__doc__, file=sys.stderr)
            sys.exit(2)


def _serve(role: str, config: ServiceConfig) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM):
        # There is nothing to drain yet, and a container's first process has no default handlers.
        signal.signal(number, lambda *_: exit_now(0))
    # Imports make many objects and little garbage. The server turns the collector on again.
    gc.disable()
    if role == ALL_WORKERS:
        from paretoshop_services.runtime.forks import fork_workers
        from paretoshop_services.workers.service import import_all

        import_all()
        role, config = fork_workers(config)
    parent = Parent(config)
    log_as_json(role, config.log_level)
    if role == ORCHESTRATOR:
        from paretoshop_services.orchestrator.service import serve_orchestrator

        service = serve_orchestrator(config, parent)
    else:
        from paretoshop_services.workers.service import serve_worker

        service = serve_worker(role, config, parent)
    try:
        # Unlike asyncio.run, this does not wait for a thread that is still compiling.
        asyncio.new_event_loop().run_until_complete(service)
    except ParetoshopError as error:
        refused = isinstance(error, InputError)
        if not parent.tell(Report("refused" if refused else "failed", str(error))):
            print(f"Error: {error}", file=sys.stderr)
        exit_now(2 if refused else 1)
    exit_now(0)


if __name__ == "__main__":
    main(sys.argv[1:])
