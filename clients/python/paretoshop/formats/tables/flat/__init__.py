"""The table of operations: one table that has the jobs, their steps, machines and times."""
