"""What a check finds."""

from dataclasses import dataclass

# A fault's kind and message.
Finding = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Fault:
    """A broken rule and its place. The parts of the place that do not apply are empty.

    `kind` is for programs: "unknown", "repeated", "missing", "machine", "option", "pin", "release",
    "now", "order", "precedence", "wait", "break", "duration", "overlap", "setup", "resource",
    "batch", "transport", "transfer", "max_wait", "stock", "overtime", "objective", "bill" or
    "front".

    With people there are also "staff" (it names none, or an entry has no length), "person" (one who
    is unknown), "skill", "absent", "double_booked", "unstaffed", "overstaffed", "handover" and
    "unattended".
    """

    kind: str
    message: str
    solution_id: int | None = None
    job: str = ""
    operation: str = ""

    def __str__(self) -> str:
        place = [] if self.solution_id is None else [f"solution {self.solution_id}"]
        place += [f"job {self.job!r}"] if self.job else []
        place += [f"operation {self.operation!r}"] if self.operation else []
        return f"{', '.join(place)}: {self.message}" if place else self.message
