"""Shops to files."""
