"""Many runs at once, with many watchers each."""

import asyncio
from collections.abc import Sequence
from itertools import cycle, islice

from benchmarks.soak.stack import Stack
from benchmarks.soak.work import Case
from paretoshop import AsyncClient, Update


async def holds_crowd(stack: Stack, cases: Sequence[Case], runs: int, watchers: int) -> bool:
    chosen = list(islice(cycle(cases), runs))
    attached = asyncio.Barrier(watchers + 1)

    async def watch(client: AsyncClient, run_id: str, replay: bool) -> Update:
        updates = client.watch(run_id, replay=replay)
        first = await anext(updates)
        await attached.wait()
        return [first, *[update async for update in updates]][-1]

    async with AsyncClient(stack.address) as client, asyncio.TaskGroup() as group:
        # No run can end before every watcher has joined.
        for worker in stack.workers:
            worker.freeze()
        ids = [
            (await client.create_run(each.shop, warm_start=each.warm_start, **each.settings)).id
            for each in chosen
        ]
        watching = [
            group.create_task(watch(client, ids[number % runs], replay=number % 3 == 0))
            for number in range(watchers)
        ]
        await attached.wait()
        at_once = sum(run.state in ("running", "waiting") for run in await client.list_runs())
        for worker in stack.workers:
            worker.thaw()
        lasts = await asyncio.gather(*watching)
        results = {run_id: await client.result(run_id) for run_id in ids}

    equal = sum(map(Case.matches, chosen, results.values()))
    told = sum(
        [each.id for each in last.front] == [each.id for each in results[last.run.id].solutions]
        for last in lasts
    )
    print(
        f"crowd: {at_once} runs at once; {equal} of {runs} results equal the calm ones;"
        f" {told} of {watchers} watchers ended with the run's front",
        flush=True,
    )
    return at_once == equal == runs and told == watchers
