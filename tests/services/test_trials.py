"""The Decoder's Simulate, and an orchestrator that shares trials between replicas."""

from dataclasses import replace

import grpc
import numpy as np
import pytest

from paretoshop import Client, Job, Machine, Operation, Shop
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.v1.batch_pb2 import ShopReference
from paretoshop.v1.decoder_pb2 import SimulateRequest
from paretoshop.v1.decoder_pb2_grpc import DecoderServiceStub
from paretoshop.v1.planning_pb2 import ReplanSolutionRequest
from paretoshop.v1.risk_pb2 import AssessRiskRequest
from tests.planning.plants import assessed
from tests.services.harness import random_shop, refusal
from tests.support import DEADLINE

STEP = Operation({"M": 5, "N": 7}, planned_machine="M", planned_start=0)


def carrying(*steps):
    shop = Shop([Job("A", steps)], [Machine("M", variation=0.2), Machine("N"), Machine("O")])
    return ShopReference(shop=shop_to_proto(shop))


@pytest.fixture
def simulate(workers):
    stub = DecoderServiceStub(workers["decoder"].channel)
    usual = {"shop": carrying(STEP), "seed": 1, "count": 1}
    return lambda **fields: stub.Simulate(SimulateRequest(**usual | fields), timeout=DEADLINE)


def test_a_trial_follows_from_the_seed_and_its_number_alone(simulate):
    whole = simulate(count=10)
    known = ShopReference(digest=whole.shop_digest)

    parts = simulate(shop=known, count=3), simulate(shop=known, first=3, count=7)

    assert b"".join(part.completions for part in parts) == whole.completions
    assert len(set(np.frombuffer(whole.completions, "<f8"))) == 10
    assert simulate(seed=2, count=10).completions != whole.completions


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"count": 0}, "count"),
        ({"count": 20_000_001}, "count"),
        ({"shop": ShopReference()}, "shop"),
        ({"shop": carrying(Operation({"M": 5}))}, "plan"),
        ({"shop": carrying(replace(STEP, planned_start=None))}, "plan"),
        ({"shop": carrying(replace(STEP, planned_machine="O"))}, "plan"),
    ],
)
def test_a_bad_batch_is_refused(simulate, fields, words):
    error = refusal(simulate, **fields)

    assert (error.code(), words in error.details()) == (grpc.StatusCode.INVALID_ARGUMENT, True)


def test_an_unknown_digest_asks_for_the_shop(simulate):
    error = refusal(simulate, shop=ShopReference(digest="0" * 64))

    assert error.code() == grpc.StatusCode.FAILED_PRECONDITION


@pytest.mark.parametrize("replan", [None, ReplanSolutionRequest()])
def test_a_question_without_a_plan_is_refused(orchestrator, replan):
    error = refusal(orchestrator.send, "AssessRisk", AssessRiskRequest(replan=replan))

    assert error.code() == grpc.StatusCode.INVALID_ARGUMENT


@pytest.mark.slow
def test_two_replicas_share_the_trials_and_give_the_answer_of_one(
    orchestrator, orchestrate, launch
):
    replicas = [launch("serve", "decoder", "--workers", 1) for _ in range(2)]
    shared = orchestrate("--decoder", ",".join(each.ready().address for each in replicas))
    with Client(orchestrator.address) as one, Client(shared.address) as two:
        shop = random_shop(jobs=25)
        result = one.solve(
            replace(shop, jobs=[replace(j, due=300) for j in shop.jobs]), generations=1
        )

        assert assessed(one, result, trials=2_800) == assessed(two, result, trials=2_800)

    calls = [each.metric("requests_total", method="Simulate", code="OK") for each in replicas]
    assert sum(calls) == 40
    assert min(calls) >= 15
    assert shared.metric("worker_retries_total") <= 3
