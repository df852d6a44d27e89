"""What each column of a table means, and the canonical tables that follow from that."""
