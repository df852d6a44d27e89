"""Leaving out the orders that cannot be read, where the user has allowed that."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from paretoshop.errors import InputError
from paretoshop.formats.building.orders import UNREAD
from paretoshop.formats.draft import Draft
from paretoshop.formats.problems import SeveralProblemsError, grouped
from paretoshop.formats.wording import counted, listed

# In a smaller shop, correcting the cell is the only remedy worth naming.
_MANY_ORDERS = 10


@contextmanager
def offering_to_skip(draft: Draft) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        may_help = draft.has_bad_orders and len(draft.jobs) >= _MANY_ORDERS
        if not may_help or draft.options.get("skip_bad_orders"):
            raise
        remedy = "To plan only the orders that can be read, add --skip-bad-orders"
        raise InputError(f"{error}. {remedy}", field=error.field) from None


def leave_out_unread(draft: Draft) -> None:
    """An assembly cannot be planned without its parts, so it goes with them."""
    if not draft.unread:
        return
    waiting = defaultdict(list)
    for job in draft.jobs:
        for link in (link for step in job.operations for link in step.after):
            waiting[link.job].append(job.name)
    for branch, order in draft.ledger.branches.items():
        waiting[order].append(branch)
    reasons, queue = dict.fromkeys(draft.unread, UNREAD), list(draft.unread)
    for other in (other for name in queue for other in waiting[name] if other not in reasons):
        reasons[other], draft.unread[other] = "it waits for one that could not be read", []
        queue.append(other)
    for job in (job for job in draft.jobs if job.name in reasons):
        draft.ledger.reasons |= {(job.name, o.name): reasons[job.name] for o in job.operations}
        unused, numbers = draft.order_rows.get(job.name, ({}, []))
        unused |= dict.fromkeys(numbers, reasons[job.name])
    draft.jobs = [job for job in draft.jobs if job.name not in reasons]
    if not draft.jobs:
        raise SeveralProblemsError(_problems(draft))


def warn_of_unread(draft: Draft) -> None:
    for line in grouped(_problems(draft)):
        draft.warn(line)
    orders = {*draft.ledger.unbuilt, *(job.name for job in draft.ledger.built)}
    if names := [name for name in draft.unread if name in orders]:
        what = f"left out {counted(len(names), 'order')} for these problems"
        draft.warn(f"{draft.source}: {what}: {listed(names)}")


def _problems(draft: Draft) -> list[InputError]:
    return list({str(each): each for own in draft.unread.values() for each in own}.values())
