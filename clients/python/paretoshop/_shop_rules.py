"""The rules that every shop obeys."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from paretoshop.model import Shop


def check_shop(shop: "Shop") -> None:
    """Raise InputError for the first rule that the shop breaks."""
