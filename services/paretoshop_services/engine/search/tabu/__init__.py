"""Tabu search (Glover, 1986) on the disjunctive graph, with moves on one critical path.

For a plain shop it is the engine's one fast path: `graph.refresh_paths` times it without
`timing.py`. Any other shop is timed by the general rule, in `exact_times.py`. Functions take an
`exact` of None for a plain shop, and numba then compiles their plain branch alone.
"""
