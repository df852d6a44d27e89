"""A file that asks for more than a shop may have."""

from paretoshop.errors import InputError


class OverLimitError(InputError):
    """It is never merely noted, as to read on would build what the limit is there to prevent."""
