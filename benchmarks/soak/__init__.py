"""The service under a long spell of faults, crowds and runs. See __main__.py."""
