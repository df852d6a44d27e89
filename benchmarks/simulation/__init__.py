"""A second simulation of the model in docs/risk.md, against which the Decoder's dates are tested.

It imports only the plain model, works out its own calendars, and draws its own random numbers.
"""
