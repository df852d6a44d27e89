"""Runs and updates, by the name under which they were first released."""

from paretoshop.runs.run import Run, Update

__all__ = ["Run", "Update"]
