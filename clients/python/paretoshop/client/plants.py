"""The calls on plants, and on the plan in force of each."""

from paretoshop.client.calls import Calls, listed
from paretoshop.client.exchange import Call, Exchange
from paretoshop.client.requests import checked_text, plant_name, solution_key
from paretoshop.errors import InputError
from paretoshop.rpc.planning_messages import adoption_from_proto, event_from_proto, plant_from_proto
from paretoshop.runs.lineage import Adoption, Event, Plant
from paretoshop.v1 import planning_pb2
from paretoshop.v1 import plants_pb2 as api


class PlantCalls(Calls):
    @Call
    def list_plants(self) -> Exchange[list[Plant]]:
        """Those that the token may see, by name."""
        response = yield api.ListPlantsRequest()
        return list(map(plant_from_proto, response.plants))

    @Call
    def get_plant(self, name: str) -> Exchange[Plant]:
        """A plant, with the ids of its plan in force."""
        response = yield api.GetPlantRequest(plant=plant_name(name))
        return plant_from_proto(response.plant)

    @Call
    def rename_plant(self, name: str, new_name: str) -> Exchange[Plant]:
        """Tokens that name the plant must then name it anew."""
        new_name = checked_text("new_name", new_name)
        response = yield api.RenamePlantRequest(plant=plant_name(name), new_plant=new_name)
        return plant_from_proto(response.plant)

    @Call
    def adopt_solution(
        self,
        run_id: str,
        solution_id: int,
        *,
        expected: tuple[str, int] | tuple[()] | None = None,
        plant: str | None = None,
    ) -> Exchange[Adoption]:
        """Record that the run's plant now runs by this plan. `plant` is for a run that has none.

        Raises ConflictError unless the plan in force is the `expected` one, given as a run's id and
        a solution's, or as () for none.
        """
        request = planning_pb2.AdoptSolutionRequest(
            **solution_key(run_id, solution_id), plant=plant_name(plant)
        )
        if expected is not None:
            if not (isinstance(expected, tuple) and len(expected) in (0, 2)):
                message = f"expected: give (run_id, solution_id) or (), not {expected!r:.60}"
                raise InputError(message, field="expected")
            request.expected.CopyFrom(planning_pb2.PlanKey(**solution_key(*expected or ("", 0))))
        return adoption_from_proto((yield request).adoption)

    @Call
    def list_adoptions(
        self, run_id: str | None = None, *, plant: str | None = None
    ) -> Exchange[list[Adoption]]:
        """All, or a plant's, or those that share a run's first run. Those in force come first."""
        run_id = checked_text("run_id", run_id or "")
        response = yield planning_pb2.ListAdoptionsRequest(run_id=run_id, plant=plant_name(plant))
        return list(map(adoption_from_proto, response.adoptions))

    @Call
    def list_events(
        self, *, plant: str | None = None, limit: int | None = None
    ) -> Exchange[list[Event]]:
        """Who adopted and deleted what, newest first."""
        request = api.ListEventsRequest(plant=plant_name(plant))
        return list(map(event_from_proto, (yield from listed(request, "events", limit))))
