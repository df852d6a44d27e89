"""Objectives and numbers as people read them."""


def label(objective: str) -> str:
    return objective.replace("_", " ").capitalize()


def figure(number: float) -> str:
    return f"{number:,.6f}".rstrip("0").rstrip(".")
