"""Shops and schedules, to and from the engine's arrays."""
