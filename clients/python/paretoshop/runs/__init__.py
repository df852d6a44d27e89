"""Objectives, settings, runs and their solutions, as plain data."""
