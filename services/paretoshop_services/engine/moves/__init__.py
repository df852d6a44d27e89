"""Moves of the general schedule, a file for each kind.

Each is a function of `(shop, schedule, neighbourhood, operation)`. It edits the schedule, and
returns False if that came to nothing. A move knows no strategy: the neighbourhood tells it what
things cost and how much it may spend, and the search that called it decides whether it stays.
"""
