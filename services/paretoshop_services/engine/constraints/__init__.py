"""The rules that a schedule obeys, a file for each. `timing.py` composes them."""
