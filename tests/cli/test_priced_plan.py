"""A shop with prices, from the search to the bills of its offers."""

import grpc

from paretoshop import Bill, Client, Job, Machine, Operation, Option, Result, Shifts, Shop, write
from paretoshop.replanning import planner_settings
from paretoshop.rpc.run_messages import bill_from_proto
from paretoshop.v1 import planning_pb2
from paretoshop.v1.orchestrator_pb2_grpc import OrchestratorServiceStub

SHOP = Shop(
    [
        Job("Gear", [Operation({"Saw": 8})], due=8, late_rate=50),
        Job(
            "Shaft",
            [Operation([Option("Saw", 4), Option("Acme", 6, cost=300)])],
            due=9,
            late_rate=10,
        ),
    ],
    [
        Machine("Saw", shifts=Shifts(24, [(0, 8)]), overtime=[(8, 12, 240)]),
        Machine("Acme", unlimited=True),
    ],
    unit="hours",
    currency="EUR",
)
BILLS = [Bill(lateness=190), Bill(lateness=30, overtime=240), Bill(outside_work=300)]


def test_a_plan_offers_each_step_and_a_replan_keeps_the_cheapest(run, tmp_path):
    write(SHOP, tmp_path / "shop.json")
    printed = run("plan", "shop.json", "--generations", 3, "--output", "plan.json")
    assert "Lateness 190.00 EUR 30.00 EUR 0.00 EUR" in printed
    assert "Buys nothing, least extra cost" in printed

    run(
        "replan",
        "shop.json",
        "--from=plan.json",
        "--now=1",
        "--generations=3",
        "--output=next.json",
    )
    assert Result.load(tmp_path / "next.json").bill() == BILLS[0]


def test_solve_shows_the_bill_of_the_picked_solution(run, tmp_path):
    write(SHOP, tmp_path / "shop.json")
    printed = run(
        "solve",
        "shop.json",
        "--generations=2",
        "--objectives=total_tardiness,extra_cost",
        "--pick=total_tardiness",
    )
    assert "Outside work 300.00 EUR" in printed
    assert "Work to send out: Acme" in printed


def test_a_server_gives_each_offers_bill(server):
    with Client(server) as client, grpc.insecure_channel(server) as channel:
        started = client.create_run(SHOP, **planner_settings(SHOP, generations=3))
        assert list(client.watch(started.id))
        request = planning_pb2.ListOffersRequest(run_id=started.id)
        offers = OrchestratorServiceStub(channel).ListOffers(request).offers
        assert [bill_from_proto(offer.bill) for offer in offers] == BILLS
        assert offers[0].name.startswith("Buys nothing")
        assert client.explain(started.id, offers[1].solution.id).bill == BILLS[1]
