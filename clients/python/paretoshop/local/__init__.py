"""Solving on this machine: the four services as child processes."""
