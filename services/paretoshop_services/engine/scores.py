"""The columns of a schedule's scores: every objective, and some figures that only rank it.

The breach is by how many ticks in all it misses pinned starts and longest waits, or pauses where it
may not. With a breach or a shortage of stock it cannot be run. The risk is of longest waits that
had begun, and are passed. The stability penalty is less when an earlier plan's moves are small and
far ahead. The running cost is that of machine time, and the outlay that of overtime and options.
"""

from paretoshop.runs.objectives import DUE_DATES, OBJECTIVE_TABLE, PRICES

# These names travel between the services. An orchestrator of release 0.1 reads the first six by
# position.
_OBJECTIVES = tuple(OBJECTIVE_TABLE)
_OTHERS = "broken_promises", "shortage", "risk", "running_cost", "outlay"
SCORE_NAMES = (*_OBJECTIVES[:5], "pin_delay", "upheaval", *_OBJECTIVES[5:], *_OTHERS)
SCORES = len(SCORE_NAMES)
MAKESPAN = SCORE_NAMES.index("makespan")
CRITICAL_WORKLOAD = SCORE_NAMES.index("critical_workload")
TOTAL_WORKLOAD = SCORE_NAMES.index("total_workload")
TOTAL_TARDINESS = SCORE_NAMES.index("total_tardiness")
TOTAL_SETUP = SCORE_NAMES.index("total_setup")
LATE_JOBS = SCORE_NAMES.index("late_jobs")
MAX_TARDINESS = SCORE_NAMES.index("max_tardiness")
TOTAL_FLOW_TIME = SCORE_NAMES.index("total_flow_time")
MOVED_OPERATIONS = SCORE_NAMES.index("moved_operations")
RESHUFFLED_OPERATIONS = SCORE_NAMES.index("reshuffled_operations")
NEWLY_LATE_JOBS = SCORE_NAMES.index("newly_late_jobs")
TOTAL_COST = SCORE_NAMES.index("total_cost")
EXTRA_COST = SCORE_NAMES.index("extra_cost")
OUTLAY = SCORE_NAMES.index("outlay")
RUNNING_COST = SCORE_NAMES.index("running_cost")
SHORTAGE = SCORE_NAMES.index("shortage")
RISK = SCORE_NAMES.index("risk")
BROKEN_PROMISES = SCORE_NAMES.index("broken_promises")
BREACH = SCORE_NAMES.index("pin_delay")
STABILITY_PENALTY = SCORE_NAMES.index("upheaval")
# The objectives that the tabu search of a plain shop keeps track of.
OF_PLAIN_SHOPS = [MAKESPAN, CRITICAL_WORKLOAD, TOTAL_WORKLOAD]
# The objectives that can gain when an operation starts later than it could.
NON_REGULAR = [TOTAL_FLOW_TIME, MOVED_OPERATIONS]
# These can too, where storage costs.
COSTS = [TOTAL_COST, EXTRA_COST]


def counts_due_dates(column: int) -> bool:
    return OBJECTIVE_TABLE[SCORE_NAMES[column]].needs in (DUE_DATES, PRICES)
