"""No plan counts, ours or a peer's, until the checker has passed it."""

from paretoshop import Result, Shop, check


class InvalidPlanError(Exception):
    """A solver gave no plan, or one that breaks a rule."""


def require_valid(shop: Shop, result: Result) -> None:
    if not result.solutions:
        raise InvalidPlanError("no schedule was found")
    if faults := check(shop, result):
        raise InvalidPlanError(str(faults[0]))
