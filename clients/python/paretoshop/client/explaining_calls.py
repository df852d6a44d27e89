"""The exchanges that ask what a plan means. `calls` says what an exchange is."""

from paretoshop.client.calls import Exchange, checked_number, checked_text
from paretoshop.explaining.findings import DispatchList, Explanation
from paretoshop.explaining.messages import finding_from
from paretoshop.v1 import explanation_pb2 as api


def explain(run_id: str, solution_id: int, order: str | None) -> Exchange[Explanation]:
    response = yield api.ExplainSolutionRequest(
        run_id=checked_text("run_id", run_id),
        solution_id=checked_number("solution_id", solution_id),
        order=checked_text("order", order or ""),
    )
    explanation: Explanation = finding_from(response.explanation)
    return explanation


def dispatch_lists(
    run_id: str, solution_id: int, machine: str | None
) -> Exchange[list[DispatchList]]:
    response = yield api.GetDispatchListsRequest(
        run_id=checked_text("run_id", run_id),
        solution_id=checked_number("solution_id", solution_id),
        machine=checked_text("machine", machine or ""),
    )
    return list(map(finding_from, response.lists))
