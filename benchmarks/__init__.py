"""Measurements of paretoshop and its peers. docs/benchmarks.md has the method."""
