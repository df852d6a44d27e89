"""Numbers as people read them."""


def figure(number: float) -> str:
    return f"{number:,.6f}".rstrip("0").rstrip(".")
