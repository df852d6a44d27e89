"""The three stateless services, and the checks on their requests."""
