import numpy as np
import pytest

from paretoshop import Job, Machine, Operation, Setup, Shifts, Shop
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.decoding import decode
from paretoshop_services.engine.encoding import BadGeneError, from_genes
from paretoshop_services.engine.scores import BREACH, TOTAL_SETUP, TOTAL_TARDINESS
from tests.paper.shops import arrays_of, random_jobs


def decoded(shop, genes, **options):
    arrays = pack_shop(shop).arrays if isinstance(shop, Shop) else shop
    rows = Chromosomes.unheld(arrays, *from_genes(arrays, np.array([genes], "i4")))
    return tuple(part[0].tolist() for part in decode(arrays, rows, **options)[:3])


def plain_decode(jobs, genes):
    """Left-shift decoding as the paper words it. Returns starts by job, and the objectives."""
    starts, ready, busy = [[] for _ in jobs], [0] * len(jobs), {}
    for job, machine in genes:
        duration, start = jobs[job][len(starts[job])][machine], ready[job]
        for begin, end in sorted(busy.setdefault(machine, [])):
            if end > ready[job] and start + duration <= begin:
                break
            start = max(start, end)
        busy[machine].append((start, start + duration))
        starts[job].append(start)
        ready[job] = start + duration
    loads = [sum(end - begin for begin, end in spans) for spans in busy.values()]
    return [start for job in starts for start in job], [max(ready), max(loads), sum(loads)]


def test_an_operation_moves_left_into_a_gap_and_its_gene_follows():
    shop = arrays_of([{0: 3}, {1: 2}], [{1: 3}])
    genes, starts, scores = decoded(shop, [(0, 0), (0, 1), (1, 1)])
    assert (genes, starts, scores[:3]) == ([[0, 0], [1, 1], [0, 1]], [0, 3, 0], [5, 5, 8])


def test_a_gap_one_tick_too_short_stays_empty():
    shop = arrays_of([{0: 3}, {1: 2}], [{1: 4}])
    assert decoded(shop, [(0, 0), (0, 1), (1, 1)])[1] == [0, 3, 5]


def test_keep_order_fills_no_gap():
    shop = arrays_of([{0: 3}, {1: 2}], [{1: 3}])
    assert decoded(shop, [(0, 0), (0, 1), (1, 1)], keep_order=True)[1] == [0, 3, 5]


@pytest.mark.parametrize("machines", [1, 2, 5])
def test_the_decoder_agrees_with_a_plain_one(machines):
    for seed in range(150):
        rng, jobs = np.random.default_rng(seed), random_jobs(seed, 1 + seed % 6, machines)
        steps = [iter(job) for job in jobs]
        sequence = rng.permutation([index for index, job in enumerate(jobs) for _ in job])
        genes = [(job, rng.choice(list(next(steps[job])))) for job in sequence]
        shop = arrays_of(*jobs, machines=machines + 1)
        updated, starts, scores = decoded(shop, genes)
        assert (starts, scores[:3]) == plain_decode(jobs, genes), seed
        assert decoded(shop, updated, keep_order=True)[1] == starts, seed


@pytest.mark.parametrize("gene", [(2, 0), (-1, 0), (0, 0), (1, 0), (1, -1), (1, 2**31 - 1)])
def test_a_gene_that_does_not_fit_is_named(gene):
    with pytest.raises(BadGeneError, match="chromosome 0, gene 1"):
        decoded(arrays_of([{0: 1}], [{1: 1}]), [(0, 0), gene])


@pytest.mark.parametrize(("next_setup", "starts"), [(3, [5, 0]), (4, [5, 7])])
def test_a_gap_must_also_hold_the_new_setup_of_the_next_operation(next_setup, starts):
    jobs = [Job("late", [Operation({"m": 2})], release=5), Job("early", [Operation({"m": 2})])]
    shop = Shop(jobs, setups=[Setup("early", "late", next_setup)])
    _, found, scores = decoded(shop, [(0, 0), (1, 0)])
    assert (found, scores[TOTAL_SETUP]) == (starts, 3 if next_setup == 3 else 0)


@pytest.mark.parametrize(("pauses", "start", "end"), [(True, 1006, 1013), (False, 1010, 1015)])
def test_work_pauses_over_a_break_or_waits_for_a_window_that_fits(pauses, start, end):
    job = Job("a", [Operation({"m": 5})], release=1006, due=1000, weight=2)
    shop = Shop([job], [Machine("m", shifts=Shifts(10, [(0, 8)]))], pause_over_breaks=pauses)
    _, starts, scores = decoded(shop, [(0, 0)])
    assert (starts, scores[0], scores[TOTAL_TARDINESS]) == ([start], end, 2 * (end - 1000))


def test_other_work_goes_around_a_pinned_start():
    jobs = [Job("free", [Operation({"m": 4})]), Job("pin", [Operation({"m": 2}, pinned_start=3)])]
    _, starts, scores = decoded(Shop(jobs), [(0, 0), (1, 0)])
    assert (starts, scores[BREACH]) == ([5, 3], 0)
    assert decoded(Shop(jobs), [(0, 0), (1, 0)], keep_order=True)[2][BREACH] == 1
