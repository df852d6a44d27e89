"""Schedules from nothing, or from two others."""
