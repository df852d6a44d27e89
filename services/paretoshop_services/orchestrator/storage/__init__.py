"""What the orchestrator keeps in SQLite."""
