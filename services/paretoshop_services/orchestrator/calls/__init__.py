"""The orchestrator's calls to the workers."""
