"""Proposing the mapping of a table for which no plant file states one."""
