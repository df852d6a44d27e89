"""From the bytes of a workbook to tables."""
