"""A job is a chain of operations, so a graph of them is cut into chains."""

from graphlib import TopologicalSorter


def chains_through(before: dict[int, list[int]]) -> list[list[int]]:
    """Paths that cover the graph. The arcs on the longest paths are joined first."""
    order = list(TopologicalSorter(before).static_order())
    head, tail = dict.fromkeys(order, 0), dict.fromkeys(order, 0)
    for step in order:
        head[step] = max((head[other] + 1 for other in before[step]), default=0)
    for step in reversed(order):
        for other in before[step]:
            tail[other] = max(tail[other], tail[step] + 1)
    arcs = sorted((other, step) for step in order for other in before[step])
    following: dict[int, int] = {}
    joined = set()
    for first, second in sorted(arcs, key=lambda arc: -head[arc[0]] - tail[arc[1]]):
        if first not in following and second not in joined:
            following[first] = second
            joined.add(second)
    chains = [[step] for step in before if step not in joined]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return chains
