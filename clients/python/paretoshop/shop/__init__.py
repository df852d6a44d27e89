"""The model of a shop, with its rules, ticks, calendars and limits."""
