"""A solver for the multi-objective flexible job shop."""
