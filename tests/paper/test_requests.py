"""No malformed request for the paper's operators reaches a kernel."""

import numpy as np
import pytest

from paretoshop import InputError
from paretoshop.v1 import evolution_pb2, local_search_pb2
from paretoshop_services.codec.wire import pack_genes
from paretoshop_services.workers.evolution import Evolution
from paretoshop_services.workers.local_search import LocalSearch
from paretoshop_services.workers.worker import warm_up_shop

VALID = [(0, 1), (0, 1), (1, 1), (1, 1)]
ONE, TWO, TOO_MANY = (pack_genes(np.array([VALID] * rows)) for rows in (1, 2, 1001))
UNKNOWN_JOB = pack_genes(np.array([VALID, [(7, 1), *VALID[1:]]]))
POINT = {"points": bytes(8), "dimensions": 1, "count": 1}


@pytest.mark.parametrize(
    ("rpc", "fields", "culprit"),
    [
        ("Initialize", {}, "count"),
        ("Initialize", {"count": 1001}, "count"),
        ("Cross", {}, "parents"),
        ("Cross", {"parents": ONE, "reverse": [True]}, "reverse"),
        ("Cross", {"parents": TWO}, "reverse"),
        ("Cross", {"parents": UNKNOWN_JOB, "reverse": [True]}, "parents.genes"),
        ("Mutate", {"parents": TOO_MANY}, "parents"),
        ("Mutate", {"parents": UNKNOWN_JOB}, "parents.genes"),
        ("Select", POINT | {"dimensions": 0}, "dimensions"),
        ("Select", POINT | {"points": bytes(7)}, "points"),
        ("Select", POINT | {"points": bytes(8 * 50_001)}, "points"),
        ("Select", POINT | {"count": 2}, "count"),
        ("Select", POINT | {"violations": [0, 0]}, "violations"),
        ("Select", POINT | {"violations": [float("nan")]}, "violations"),
        ("SearchGaps", {"objectives": ["makespan"]}, "chromosomes"),
        ("SearchGaps", {"chromosomes": ONE}, "objectives"),
        ("SearchCritical", {"chromosomes": UNKNOWN_JOB}, "chromosomes.genes"),
        ("SearchCritical", {"chromosomes": ONE, "objectives": ["speed"]}, "objectives"),
    ],
)
def test_a_bad_request_is_refused_and_its_field_named(rpc, fields, culprit):
    searches = rpc.startswith("Search")
    worker, messages = (LocalSearch, local_search_pb2) if searches else (Evolution, evolution_pb2)
    request = getattr(messages, f"{rpc}Request")(shop=warm_up_shop(), **fields)
    with pytest.raises(InputError) as refusal:
        getattr(worker(), rpc)(request)
    assert refusal.value.field == culprit
