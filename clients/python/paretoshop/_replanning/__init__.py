"""From a schedule under way and a changed shop to the problem that is left, and back to a report."""

from paretoshop._replanning.preparing import Replan, prepare
from paretoshop._replanning.report import Change, changes, describe

__all__ = ["Change", "Replan", "changes", "describe", "prepare"]
