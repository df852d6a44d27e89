"""Searches over priorities. Each step builds a schedule anew from a list that says who goes first.

That costs far more than a move on the schedule itself, but one step can change a job's place at
every machine, or repack all that a crew does.
"""
