"""Capped tabu search: minimise one objective while the others stay under caps."""
