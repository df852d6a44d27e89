"""Simulated annealing: draw a move, time what it changes, and undo it if it costs too much."""
