"""Replanning: the problem that is left of a schedule under way, and a report of what moved."""

from paretoshop._replanning.preparing import Replan, prepare
from paretoshop._replanning.report import Change, changes, describe

__all__ = ["Change", "Replan", "changes", "describe", "prepare"]
