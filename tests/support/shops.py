"""Small shops for tests of the clients and the command line."""

from paretoshop import Job, Operation, Shop
from tests.support import ROOT

WORKSHOP = ROOT / "examples" / "workshop.fjs"
# A number of generations that no test waits for.
ENDLESS = 10**9

# Both jobs on the fast machine take 4 with 4 of work. One on each takes 3 with 5 of work.
TWO_JOBS = Shop([Job(name, [Operation({"fast": 2, "slow": 3})]) for name in "AB"], name="two jobs")
TWO_JOBS_FRONT = [(3, 3, 5), (4, 4, 4)]


def values(solutions):
    return [tuple(solution.objectives.values()) for solution in solutions]
