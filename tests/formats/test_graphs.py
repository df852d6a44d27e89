"""Precedence graphs in the format of Birgin and others."""

import random
from itertools import pairwise

import pytest

from paretoshop.formats import read
from tests.formats.samples import reading, refusal, routes, shop_of

# Operation 0 joins the longer branch, 1 and 2, at operation 3.
FORK = "4 3 2\n0 3\n1 2\n2 3\n1 0 5\n2 0 6 1 7\n1 1 8\n1 0 9\n"


def arcs_of(shop):
    steps = [step for job in shop.jobs for step in job.operations]
    chained = [(a.name, b.name) for job in shop.jobs for a, b in pairwise(job.operations)]
    joined = [(other.operation, step.name) for step in steps for other in step.after]
    return {(int(first[1:]), int(second[1:])) for first, second in chained + joined}


def closure(arcs):
    while more := {(a, d) for a, b in arcs for c, d in arcs if b == c} - arcs:
        arcs = arcs | more
    return arcs


def test_the_longer_branch_keeps_the_chain():
    found = reading("# A comment\n" + FORK)
    assert found.format == "graph"
    assert routes(found.shop) == {
        "J1": [{"M0": 5}],
        "J2": [{"M0": 6, "M1": 7}, {"M1": 8}, {"M0": 9}],
    }
    assert found.shop.jobs[1].operations[2].after == (("J1", "O0"),)


@pytest.mark.parametrize("seed", range(20))
def test_any_graph_keeps_its_order(seed):
    rng = random.Random(seed)
    order = rng.sample(range(9), 9)
    arcs = {(a, b) for i, a in enumerate(order) for b in order[i + 1 :] if rng.random() < seed / 40}
    text = f"9 {len(arcs)} 1\n" + "".join(f"{a} {b}\n" for a, b in arcs) + "1 0 5\n" * 9
    shop = shop_of(text)
    assert closure(arcs_of(shop)) == closure(arcs)
    ends = [(job.operations[0].name, job.operations[-1].name) for job in shop.jobs]
    assert not arcs & {(int(a[1:]), int(b[1:])) for _, a in ends for b, _ in ends}


def test_a_wrapped_job_is_not_taken_for_an_arc():
    assert routes(shop_of("1 2 1\n1 1\n2 7\n")) == {"J1": [{"M2": 7}]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FORK.replace("0 3\n", "3 1\n"), "form a cycle"),
        (FORK.replace("0 3\n", "0 4\n"), "line 2: an arc is two operations"),
        (FORK.replace("1 1 8", "1 2 8"), "line 7: machine 2 is not from 0 to 1"),
        (FORK[:-3], "line 8: an operation is a count"),
        (FORK[:-6], "6 lines follow"),
    ],
)
def test_faults(text, cause):
    assert cause in refusal(text)


def test_the_public_graphs_keep_every_arc(data):
    paths = sorted((data / "assemblies").glob("*FJS*.txt"))
    assert len(paths) == 50
    for path in paths:
        lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
        header, *rows = [tuple(map(int, line.split())) for line in lines]
        assert arcs_of(read(path)) == set(rows[: header[1]]), path.name
