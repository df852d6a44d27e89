"""Random shops of any size."""

import random

from paretoshop import Job, Operation, Shop

_STEPS_A_JOB = 10
_OPERATIONS_A_MACHINE = 100
_FEWEST_MACHINES = 10


def random_shop(operations: int, seed: int) -> Shop:
    """Each operation has 3 machines, with durations from 5 to 20."""
    chance = random.Random(seed)
    machines = range(max(_FEWEST_MACHINES, operations // _OPERATIONS_A_MACHINE))

    def job(name: str) -> Job:
        return Job(name, [operation() for _ in range(_STEPS_A_JOB)])

    def operation() -> Operation:
        return Operation({f"M{m}": chance.randint(5, 20) for m in chance.sample(machines, 3)})

    return Shop([job(f"J{number}") for number in range(operations // _STEPS_A_JOB)])
