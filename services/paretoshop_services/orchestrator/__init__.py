"""The Orchestrator service: the generation loop, the archive, storage and streams."""
