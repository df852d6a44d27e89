"""Limits on a shop's size, set well above real use."""

MAX_OPERATIONS = 200_000
MAX_JOBS = MAX_OPERATIONS
MAX_MACHINES = 10_000
MAX_OPTIONS = 2_000_000
MAX_SETUPS = 2_000_000
# Each machine has a table with a cell for every pair of the families that it can run.
MAX_SETUP_CELLS = 20_000_000
# Working windows of all machines, with shifts written out up to the machine's last downtime.
MAX_WINDOWS = 1_000_000
# Nothing waits for a shift for more rounds of shifts than this. So no more are walked through,
# where a mistyped year would make millions.
MAX_CYCLES = 1_000
MAX_NAME_LENGTH = 200
MAX_RESOURCES = 10_000
# Entries in the `after` of all operations, and in the `needs` of all operations and machines.
MAX_LINKS = MAX_NEEDS = 2_000_000
MAX_AMOUNT = 10**6
# The people in one need of a skill, each of whom a schedule names.
MAX_TEAM = 1_000
MAX_MATERIALS = 200_000
# Receipts, and entries in the `consumes` and `produces` of all operations.
MAX_MOVEMENTS = 2_000_000
# The machines that transports name. There is a table with a cell for every pair of them.
MAX_PLACES = 2_000
# What a cell of a spreadsheet holds.
MAX_LABEL_LENGTH = 32_767
# Below this, every time and every objective is exact both as an int64 and as a JSON number.
MAX_TICKS = 10**15
