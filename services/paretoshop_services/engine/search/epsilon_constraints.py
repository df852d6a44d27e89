"""The price of breaking a cap, which swings a search across its caps."""

from paretoshop_services.engine.jit import inline

_GROWTH = 1.15
_LEAST, _MOST = 0.1, 300.0


@inline
def adapted(penalty: float, cap_is_broken: bool) -> float:
    """Dearer while a cap is broken, and cheaper while none is."""
    return min(max(penalty * (_GROWTH if cap_is_broken else 1 / _GROWTH), _LEAST), _MOST)
