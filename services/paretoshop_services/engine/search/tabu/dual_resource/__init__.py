"""The tabu search of a shop in which work holds a machine and a worker."""
