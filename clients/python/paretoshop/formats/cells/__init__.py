"""From files, records and queries to tables of cells. Nothing here knows what they mean."""
