"""The classes of a shop, by the name under which they were first released."""

from paretoshop.shop.model import Job, Machine, Operation, Setup, Shifts, Shop, Window

__all__ = ["Job", "Machine", "Operation", "Setup", "Shifts", "Shop", "Window"]
