"""The planner's day of the soak, with no faults."""

import pytest

from benchmarks.soak.day import play_day
from benchmarks.soak.transcript import Transcript
from paretoshop.v1.orchestrator_pb2 import GetRunResponse
from tests.support import DEADLINE


def test_answers_may_differ_in_ids_and_clock_times_alone():
    def day(name, seconds, evaluations):
        transcript, progress = Transcript(name), {"seconds": seconds, "evaluations": evaluations}
        run = {"id": f"id{seconds}", "plant": name, "create_time": {"seconds": seconds}}
        transcript.note("plan", GetRunResponse(run={**run, "progress": progress}))
        return transcript

    calm = day("North", 1, 100)

    assert day("South", 2, 100).flaws(calm) == []
    assert day("North", 1, 101).flaws(calm) == ["plan: another answer"]


@pytest.mark.slow
def test_two_calm_days_are_equal(server):
    first, second = (play_day(server, DEADLINE) for _ in range(2))

    assert (first.breaches, second.flaws(first)) == ([], [])
