"""The RPCs of OrchestratorService that are declared in files.proto."""

from dataclasses import replace

from paretoshop.errors import InputError, NotFoundError, within
from paretoshop.rpc.shop_messages import shop_from_proto
from paretoshop.runs.lineage import Source
from paretoshop.runs.result_data import ResultData
from paretoshop.v1 import files_pb2 as api
from paretoshop.v1 import run_pb2
from paretoshop_services.orchestrator import documents
from paretoshop_services.orchestrator.intake import brings_files, only_one
from paretoshop_services.orchestrator.planning_servicer import PlanningServicer

_MOST_FRONTS = 20


class FilesServicer(PlanningServicer):
    async def ReadFiles(self, request: api.ReadFilesRequest, _: object) -> api.ReadFilesResponse:
        if not request.files:
            raise InputError("files: send at least one", field="files")
        name, paperwork = request.reading.name, self._intake.paperwork
        files = await paperwork(lambda: documents.reading.file_set(request.files, request.reading))
        if request.run_id:
            kept, shop = await self._intake.kept_with(request.run_id)
            files = await paperwork(lambda: documents.updating.updated(kept, shop, files))
            name = name or shop.name
        return await paperwork(lambda: documents.reading.described(files, name))

    async def GetTemplate(self, *_: object) -> api.GetTemplateResponse:
        file = await self._intake.paperwork(lambda: documents.writing.template())
        return api.GetTemplateResponse(file=file)

    async def ExportShop(self, request: api.ExportShopRequest, _: object) -> api.ExportShopResponse:
        if only_one(request, "run_id", "shop") == "run_id":
            shop = await self._solutions.shop((await self._run(request.run_id)).id)
        else:
            await self._intake.dates(request)
            with within("shop"):
                shop = await self._intake.paperwork(lambda: shop_from_proto(request.shop))
        return await self._intake.paperwork(
            lambda: documents.writing.exported_shop(shop, request.format)
        )

    async def ExportSolution(
        self, request: api.ExportSolutionRequest, _: object
    ) -> api.ExportSolutionResponse:
        if request.pick and (request.solution_id or request.plant):
            raise InputError("pick: the plan is named already; leave one out", field="pick")
        sources, alone = [], request.solution_id
        if only_one(request, "run_id", "plant", "result") == "result":
            result = await self._saved(request.result)
        else:
            await self._intake.plan_in_force(request)
            run = await self._run(request.run_id)
            if alone:
                result = await self._results.of_one(run, alone)
            else:
                result = await self._front(run, request.solution_id, by_rule=bool(request.pick))
            kept = (await self._store.lineage.heritage(run.id)).sources
            sources = [Source(each.name, each.content) for each in kept]
        stem = request.plant or (result.shop.name if result.shop else "")
        label = f"-solution-{alone}" if alone else "" if request.plant else "-front"
        pick = request.pick or request.solution_id or None
        return await self._intake.paperwork(
            lambda: documents.writing.exported(result, request.format, pick, stem, label, sources)
        )

    async def CheckSolutions(
        self, request: api.CheckSolutionsRequest, _: object
    ) -> api.CheckSolutionsResponse:
        brings_files(request)
        result: ResultData | None = None
        if request.run_id or request.HasField("result"):
            if only_one(request, "run_id", "result") == "result":
                result = await self._saved(request.result)
            else:
                result = await self._results.whole(await self._run(request.run_id))
        return await self._intake.paperwork(lambda: documents.judging.checked(request, result))

    async def CompareFronts(
        self, request: api.CompareFrontsRequest, _: object
    ) -> api.CompareFrontsResponse:
        names = [f"run {run_id}" for run_id in request.run_ids]
        names += (file.name or f"results[{index}]" for index, file in enumerate(request.results))
        if not 2 <= len(names) <= _MOST_FRONTS:
            raise InputError(f"run_ids: give 2 to {_MOST_FRONTS} runs or results", field="run_ids")
        fronts: list[ResultData] = [
            await self._results.bare(await self._run(run_id, "run_ids"))
            for run_id in request.run_ids
        ]
        for index, file in enumerate(request.results):
            fronts.append(await self._saved(file, f"results[{index}]"))
        return await self._intake.paperwork(lambda: documents.judging.compared(names, fronts))

    async def _front(self, run: run_pb2.Run, in_force: int, *, by_rule: bool) -> ResultData:
        """With the plan that was adopted as its chosen one. One that has left it stands alone."""
        result = await self._results.whole(run)
        if not result.solutions:
            raise NotFoundError("the run has no solution")
        adoptions = await self._store.plants.adoptions(run.id, ())
        adopted = in_force or next((a.solution_id for a in adoptions if a.run_id == run.id), 0)
        if any(solution.id == adopted for solution in result.solutions):
            return replace(result, chosen=adopted)
        return await self._results.of_one(run, adopted) if adopted and not by_rule else result
