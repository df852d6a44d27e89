"""Plans, replans, edits and promises: from a planner's request to the runs that answer it."""
