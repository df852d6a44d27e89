"""The shops that the benchmarks solve, with what is known of each."""
