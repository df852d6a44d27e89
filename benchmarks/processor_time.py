"""The processor time of whole commands."""

import resource


def children_seconds() -> float:
    """What the child processes that have ended used so far, with their own children."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
