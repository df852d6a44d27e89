"""The Python client of release 0.1 refuses a whole list of runs for one unknown objective."""

from typing import Any

from paretoshop.rpc.channel import USER_AGENT
from paretoshop.runs.settings import OBJECTIVES
from paretoshop.v1.run_pb2 import Run

_KNOWN = OBJECTIVES[:5]


def may_be_first_client(context: Any) -> bool:
    """It does not name itself, so any Python caller that does not may be it."""
    agent = str(dict(context.invocation_metadata() or ()).get("user-agent", ""))
    return "grpc-python" in agent and USER_AGENT not in agent


def as_first_client_reads(run: Run) -> Run:
    """A copy whose settings leave out the later objectives. Its other fields still name them."""
    copy = Run()
    copy.CopyFrom(run)
    settings = copy.settings
    settings.objectives[:] = [name for name in settings.objectives if name in _KNOWN]
    settings.focus = settings.focus if settings.focus in _KNOWN else ""
    for name in set(settings.max) - set(_KNOWN):
        del settings.max[name]
    return copy
