"""The exceptions that paretoshop raises."""


class ParetoshopError(Exception):
    """The base of all of them. The message is written for the user."""


class InputError(ParetoshopError, ValueError):
    """A shop, file, setting or request is wrong.

    `field` is the path of the value at fault, such as "jobs[2].operations[0]", where one is known.
    """

    def __init__(self, message: str, *, field: str = "") -> None:
        super().__init__(message)
        self.field = field
