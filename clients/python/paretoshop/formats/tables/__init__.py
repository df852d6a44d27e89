"""Shops from tables: text files, workbooks and records."""
