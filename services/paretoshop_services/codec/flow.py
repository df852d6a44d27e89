"""How parts flow, packed into the engine's arrays: batches, waits, handovers and materials."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from paretoshop.shop.network import Network
from paretoshop.shop.stock import Stock
from paretoshop.shop.ticks import share_of
from paretoshop_services.engine.data import (
    ALONE,
    FLOW,
    MATERIAL,
    MOVEMENT,
    NEVER,
    PORTIONS,
    RECEIPT,
    STATION,
    Array,
)


class Flow(NamedTuple):
    """These fields of `ShopArrays`."""

    flows: Array
    portions: Array
    stations: Array
    transports: Array
    materials: Array
    movements: Array
    receipts: Array
    movers: Array
    has_batches: bool
    has_max_waits: bool
    has_stock: bool
    has_transfers: bool
    has_transports: bool
    has_unbroken: bool
    has_handovers: bool
    is_tied: bool


def pack_flow(
    network: Network, operations: Array, modes: Array, edges: Array, is_sent_out: Array
) -> Flow:
    stations, transports = _pack_stations(network)
    steps = network.operations
    is_used = network.shop.materials or any(
        stations[name].any() for name in stations.dtype.names or ()
    )
    is_used = is_used or any(s.max_wait is not None or s.transfer_share for s in steps)
    flows = _pack_flows(network, operations, modes) if is_used else np.zeros(0, FLOW)
    materials, movements, receipts = _pack_stock(network, flows)
    takes, gives = (
        flows["taken_stop"] > flows["first_taken"],
        flows["given_stop"] > flows["first_given"],
    )
    has_max_waits, has_transfers = (
        bool((flows["max_wait"] < NEVER).any()),
        bool(flows["is_fed"].any()),
    )
    if has_max_waits:
        _mark_chains(flows, operations, edges, takes, gives)
    has_batches, has_unbroken = bool(flows["may_batch"].any()), bool(stations["is_unbroken"].any())
    return Flow(
        flows,
        _pack_portions(network, operations, modes, stations, is_sent_out)
        if has_transfers
        else np.zeros(0, PORTIONS),
        *(stations, transports, materials, movements, receipts),
        movers=np.flatnonzero(takes | gives).astype(np.uint32),
        has_batches=has_batches,
        has_max_waits=has_max_waits,
        has_stock=bool(len(materials)),
        has_transfers=has_transfers,
        has_transports=bool(transports.any()),
        has_unbroken=has_unbroken,
        has_handovers=bool(has_transfers or transports.any() or stations["setup_waits"].any()),
        is_tied=has_batches or has_max_waits or has_unbroken or bool(len(materials)),
    )


def _pack_stations(network: Network) -> tuple[Array, Array]:
    """Place 0 is that of all machines that no transport names."""
    shop, calendar = network.shop, network.calendar
    named = dict.fromkeys(name for transport in shop.transports for name in transport[:2])
    places = {name: place for place, name in enumerate(named, 1)}
    transports = np.zeros((len(places) + 1, len(places) + 1), np.int64)
    for origin, destination, duration in shop.transports:
        transports[places[origin], places[destination]] = calendar.ticks(duration)
    has_no_breaks = all(capacity.is_steady for capacity in calendar.capacity.values())
    rows = [
        (
            calendar.batch_capacity.get(machine.name, 0),
            0,
            places.get(machine.name, 0),
            machine.unbroken and not (calendar.working_time[machine.name].always and has_no_breaks),
            machine.setup_waits_for_job,
            machine.unattended,
        )
        for machine in shop.machines
    ]
    return np.array([*rows, (0, 0, places.get("", 0), False, False, False)], STATION), transports


def _pack_flows(network: Network, operations: Array, modes: Array) -> Array:
    calendar, steps = network.calendar, network.operations
    flows, families = np.zeros(len(steps), FLOW), dict[str, int]()
    rows: list[tuple[Any, ...]] = []
    for number, (job, step) in enumerate(zip(network.jobs, steps, strict=True)):
        giver, longest = network.previous(number), network.max_wait(number)
        if giver is None and longest is not None:
            longest += calendar.ticks(job.waiting_since or 0)
        is_under_way = giver is None and bool(job.operations_done)
        rows.append(
            (
                NEVER if longest is None else longest,
                calendar.parts(step.size),
                NEVER if step.max_duration is None else calendar.ticks(step.max_duration),
                families.setdefault(job.family_of(step), len(families)),
                giver is None or network.has_begun(giver),
                giver is not None and bool(steps[giver].transfer_share),
                not (is_under_way or network.has_begun(number)),
            )
        )
    names = "max_wait", "size", "max_duration", "family", "is_at_risk", "is_fed", "travels"
    for name, column in zip(names, zip(*rows, strict=True), strict=True):
        flows[name] = column
    flows["wait"] = network.waits
    flows["may_batch"] = (
        np.maximum.reduceat(modes["role"], operations["first_mode"].astype(np.intp)) != ALONE
    )
    return flows


def _pack_portions(
    network: Network, operations: Array, modes: Array, stations: Array, is_sent_out: Array
) -> Array:
    portions, durations = np.zeros(len(modes), PORTIONS), modes["duration"].tolist()
    portions["first"] = durations
    spans = operations[["first_mode", "mode_stop"]].tolist()
    for number, step in enumerate(network.operations[:-1]):
        if (share := step.transfer_share) and network.previous(number + 1) is not None:
            for mode in range(*spans[number]):
                portions["first"][mode] = share_of(durations[mode], share)
            for mode in range(*spans[number + 1]):
                portions["spare"][mode] = durations[mode] - share_of(durations[mode], share)
    is_whole = is_sent_out | (stations["batch_capacity"][modes["machine"]] > 0)
    portions["first"][is_whole], portions["spare"][is_whole] = modes["duration"][is_whole], 0
    return portions


def _pack_stock(network: Network, flows: Array) -> tuple[Array, Array, Array]:
    """The materials that can run short, their movements and their receipts. It tells `flows`."""
    if not network.shop.materials:
        return np.zeros(0, MATERIAL), np.zeros(0, MOVEMENT), np.zeros(0, RECEIPT)
    stock, demand = Stock(network), Counter[str]()
    for takes in stock.takes.values():
        demand.update(takes)
    scarce = [name for name, quantity in demand.items() if quantity > stock.opening[name]]
    numbers = {name: number for number, name in enumerate(scarce)}
    materials, rows = np.zeros(len(scarce), MATERIAL), list[tuple[int, int]]()
    materials["opening"] = [stock.opening[name] for name in scarce]
    materials["bought"] = materials["closing"] = [stock.bought[name] for name in scarce]
    kinds = (
        (stock.takes, "first_taken", "taken_stop", -1),
        (stock.gives, "first_given", "given_stop", 1),
    )
    for amounts, first, stop, sign in kinds:
        for operation, own in amounts.items():
            moved = [(quantity, numbers[name]) for name, quantity in own.items() if name in numbers]
            flows[first][operation], flows[stop][operation] = len(rows), len(rows) + len(moved)
            rows += moved
            for quantity, material in moved:
                materials["closing"][material] += sign * quantity
    movements = np.array(rows, MOVEMENT)
    dated = [(max(0, t), n, numbers[name]) for name in scarce for t, n in stock.receipts[name]]
    receipts, counts = (
        np.array(dated, RECEIPT),
        np.bincount(movements["material"], minlength=len(scarce)),
    )
    materials["most_steps"] = counts + np.bincount(receipts["material"], minlength=len(scarce)) + 2
    totals = np.bincount(movements["material"], movements["quantity"], len(scarce))
    materials["typical"] = np.ceil(totals / counts)
    return materials, movements, receipts


def _mark_chains(flows: Array, operations: Array, edges: Array, takes: Array, gives: Array) -> None:
    """A chain is inserted at the turn of its last member that waits for a link or a material.

    It is cut where other jobs would then build on a member that is not yet in.
    """
    links = np.delete(edges, operations["first_in"])
    numbers = np.arange(len(flows))
    waits = (takes | np.isin(numbers, links["head"])).tolist()
    feeds = (gives | np.isin(numbers, links["tail"])).tolist()
    is_tied = (flows["max_wait"] < NEVER) & (np.diff(operations["job"], prepend=-1) == 0)
    first = turn = 0
    for number, tied in enumerate([*is_tied.tolist()[1:], False], 1):
        if tied and not (waits[number] and any(feeds[first:number])):
            turn = number if waits[number] else turn
            continue
        own = flows[first:number]
        own["chain_first"], own["chain_stop"], own["inserted_by"] = first, number, turn
        first = turn = number
