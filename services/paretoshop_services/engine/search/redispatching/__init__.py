"""Take some work out of a schedule, and dispatch it anew."""
