"""The ways to improve a schedule. `task.py` runs them."""
