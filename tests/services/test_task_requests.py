"""What a task may ask of LocalSearch, and what it gets back."""

import pytest

from paretoshop import InputError
from paretoshop.v1.local_search_pb2 import (
    SEARCH_METHOD_FORWARD_BACKWARD,
    SEARCH_METHOD_JOB_BY_JOB,
    SEARCH_METHOD_TABU_SEARCH,
    Stretch,
    TabuSearchRequest,
    TabuTask,
)
from paretoshop_services.codec.wire import pack_genes
from paretoshop_services.workers.local_search import LocalSearch
from paretoshop_services.workers.worker import WARM_UP_GENES, warm_up_shop

JOB_BY_JOB = {"method": SEARCH_METHOD_JOB_BY_JOB}
IN_A_SEGMENT = {"method": SEARCH_METHOD_TABU_SEARCH, "window": Stretch(stop=2)}


def search(linked=False, **fields):
    task = TabuTask(**{"goal": "makespan", "moves": 5} | fields)
    request = TabuSearchRequest(
        shop=warm_up_shop(linked=linked),
        chromosomes=pack_genes(WARM_UP_GENES),
        tasks=[task],
        objectives=["makespan"],
    )
    return LocalSearch().TabuSearch(request)


@pytest.mark.parametrize(
    ("fields", "culprit"),
    [
        (JOB_BY_JOB | {"job_order": [0]}, "job_order"),
        (JOB_BY_JOB | {"job_order": [0, 0]}, "job_order"),
        (JOB_BY_JOB | {"job_order": [1, 2]}, "job_order"),
        (JOB_BY_JOB | {"mirrored": True, "goal": "late_jobs"}, "mirrored"),
        (JOB_BY_JOB | {"window": Stretch(stop=2)}, "window"),
        (JOB_BY_JOB | {"patience": 9}, "patience"),
        (IN_A_SEGMENT | {"patience": 9}, "patience"),
        ({"patience": 9, "linked": True}, "patience"),
        ({"job_order": [0, 1]}, "job_order"),
        ({"method": SEARCH_METHOD_FORWARD_BACKWARD, "mirrored": True}, "mirrored"),
        (IN_A_SEGMENT | {"linked": True}, "window"),
        (IN_A_SEGMENT | {"caps": {"total_workload": 9}}, "window"),
    ],
)
def test_what_a_method_cannot_heed_is_refused(fields, culprit):
    with pytest.raises(InputError) as refusal:
        search(**fields)
    assert refusal.value.field == f"tasks[0].{culprit}"


def test_only_a_search_of_job_orders_gives_one_back():
    assert sorted(search(**JOB_BY_JOB, job_order=[1, 0]).job_orders[0].jobs) == [0, 1]
    assert list(search(**IN_A_SEGMENT).job_orders[0].jobs) == []
