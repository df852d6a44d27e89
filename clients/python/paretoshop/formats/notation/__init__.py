"""Numbers, dates, units and lists, as people write them."""
