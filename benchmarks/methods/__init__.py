"""The ways to measure one trial. Suites that name the same method and shop share its runs."""
