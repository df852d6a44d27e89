"""Where in a shop an error lies."""

from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.shop.parts import Job


class Place(NamedTuple):
    """A part of a shop, as people and as programs name it."""

    label: str
    field: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.label}: {cause}", field=self.field)


def job_place(job: Job, index: int) -> Place:
    return Place(f"job {job.name!r}", f"jobs[{index}]")


def operation_place(job: Job, index: int, step: int) -> Place:
    label = f"job {job.name!r}, operation {job.operations[step].name!r}"
    return Place(label, f"jobs[{index}].operations[{step}]")
