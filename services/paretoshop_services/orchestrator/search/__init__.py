"""One run's search: its algorithm, archive and bounds."""
