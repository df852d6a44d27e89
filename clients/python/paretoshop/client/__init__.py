"""The clients of an orchestrator: one that blocks, and one for asyncio."""

from paretoshop.client.blocking import Client

__all__ = ["Client"]
