"""Annealing: draw a move, time what it changes exactly, and take it back if it costs too much."""
