"""A run's settings, by the name under which they were first released."""

from paretoshop.runs.settings import ALGORITHMS, OBJECTIVES, Settings

__all__ = ["ALGORITHMS", "OBJECTIVES", "Settings"]
