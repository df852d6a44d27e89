"""Resources that are mostly needed together, as bit fields of one, so that one scan checks all.

Each field has a guard bit above it, which a subtraction clears if that resource is short.
"""

import numpy as np

from paretoshop_services.engine.data import NEED, Array, Kind, ShopArrays, needs_of, with_needs

_BITS = 62
# The use of a bundle changes more often than that of one resource. So it pays only if the modes
# that need it would else have so many needs each.
_LEAST_NEEDS = 1.5


def bundled(shop: ShopArrays) -> ShopArrays:
    """The same shop to the timing rule. Only resources whose capacity never changes are joined."""
    resources = shop.resources
    capacities = shop.windows["capacity"][resources["first_window"]]
    is_steady = resources["window_stop"] - resources["first_window"] == 1
    members = np.flatnonzero(is_steady & (resources["kind"] == Kind.CUMULATIVE))
    widths = np.array([each.bit_length() + 1 for each in capacities[members].tolist()], np.int64)
    members, widths = members[widths.cumsum() <= _BITS], widths[widths.cumsum() <= _BITS]
    users, rows = needs_of(shop.modes)
    needs = shop.needs[rows]
    is_joined = np.isin(needs["resource"], members)
    joiners = np.unique(users[is_joined])
    # Pins that clash can pass a capacity, and would spill into the next field.
    if is_joined.sum() <= _LEAST_NEEDS * len(joiners) or shop.has_pinned_starts or shop.has_crews:
        return shop
    shifts, amounts = np.zeros(len(resources), np.int64), np.zeros(len(shop.modes), np.int64)
    shifts[members] = widths.cumsum() - widths
    np.add.at(amounts, users, is_joined * needs["amount"] << shifts[needs["resource"]])
    joined = np.zeros(len(joiners), NEED)
    joined["amount"], joined["resource"] = amounts[joiners], members[0]
    users = np.concatenate([joiners, users[~is_joined]])
    needs = np.concatenate([joined, needs[~is_joined]], dtype=NEED)
    modes, needs = with_needs(shop.modes, users, needs)
    capacity, guards = (capacities << shifts)[members].sum(), (1 << widths.cumsum() - 1).sum()
    return _with_bundle(shop._replace(modes=modes, needs=needs), members, capacity, guards)


def _with_bundle(shop: ShopArrays, members: Array, capacity: int, guards: int) -> ShopArrays:
    """It takes the place of its first member, with a window of its own."""
    calendars, number = shop.calendars.copy(), len(shop.windows)
    resources = calendars[: len(shop.resources)]
    bundle = resources[members[0]]
    windows = shop.windows[[*range(number), bundle["first_window"]]]
    windows["capacity"][number] = capacity
    bundle["guards"], bundle["most_steps"] = guards, resources["most_steps"][members].sum()
    bundle["first_window"] = bundle["cycle_first"] = number
    bundle["window_stop"] = number + 1
    bundle["first_bucket"], bundle["last_bucket"] = len(shop.buckets), 0
    buckets = np.append(shop.buckets, np.uint32(number))
    return shop._replace(calendars=calendars, resources=resources, windows=windows, buckets=buckets)
