"""What a question about a plan may say of its searches. A promise, a remedy and a risk are such."""

from collections.abc import Sequence

from paretoshop.errors import InputError
from paretoshop.runs.settings import Settings
from paretoshop.v1 import planning_pb2 as api

# A call has ten minutes.
_MOST_SECONDS = 300
_SETTINGS = {"seed", "width", "generations", "time_limit"}


def question_settings(
    asked: api.ReplanSolutionRequest, objectives: Sequence[str], seconds: float, question: str
) -> Settings:
    """The time limit is for all its searches together. It is `seconds` if no stop rule is given.

    `question` names it in errors, as "a promise" does.
    """
    given = {field.name: value for field, value in asked.settings.ListFields()}
    for name in (*given.keys() - _SETTINGS, *["what_if"] * asked.what_if):
        raise InputError(f"{name}: {question} has no use for that; leave it out", field=name)
    if not given.keys() & {"generations", "time_limit"}:
        given["time_limit"] = seconds
    settings = Settings(objectives=objectives, **given)
    if settings.time_limit and settings.time_limit > _MOST_SECONDS:
        message = f"time_limit: {question} searches for {_MOST_SECONDS} s at most"
        raise InputError(message, field="time_limit")
    return settings
