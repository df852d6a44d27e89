"""What a service tells the process that started it, a JSON line at a time."""

from typing import Literal, NamedTuple

# How often a child says that it is alive.
PULSE_SECONDS = 0.5


class Report(NamedTuple):
    """What a child tells its parent. `text` is the cause of a failure."""

    event: Literal["alive", "compiling", "ready", "refused", "failed"]
    text: str = ""
    port: int = 0
