"""Monte Carlo trials of a plan."""
