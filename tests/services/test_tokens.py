"""Named tokens, the workers' own secret, and changing either while the server runs."""

from contextlib import ExitStack, closing

import grpc
import pytest

from paretoshop import AuthenticationError, Client, NotFoundError, PermissionDeniedError
from paretoshop.errors import InputError
from paretoshop.rpc.channel import Endpoint
from paretoshop.rpc.config import WORKERS, Listener
from paretoshop_services.runtime.callers import Tokens
from tests.api.calls import BRIEF, RPCS, Caller, refused, request_of, tiny_shop
from tests.services.harness import Service, fails_to_start
from tests.services.methods import METHODS, raw_call

TOKENS = """
[screen]
secrets = ["s-screen"]
may = "read"

[ann]
secrets = ["s-ann"]
may = "plan"
plants = ["North"]

[bob]
secrets = ["s-bob"]
may = "plan"
plants = ["South", "West"]

[erp]
secrets = ["s-erp"]
may = "plan"
"""
READING = {
    *(name for name in RPCS if name.startswith(("Get", "List", "Watch", "Export", "Compare"))),
    *("ReadFiles", "CheckSolutions", "ExplainSolution", "AssessSolution", "CreateBackup"),
}
DENIED, UNKNOWN = grpc.StatusCode.PERMISSION_DENIED, grpc.StatusCode.UNAUTHENTICATED


class Company:
    """An orchestrator with one token and named ones, and workers with a secret of their own."""

    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        self.write(tokens=TOKENS, one="s-one", workers="s-workers")
        files = ("--token-file", folder / "one", "--worker-token-file", folder / "workers")
        self.workers = {role: self._start(role, *files) for role in WORKERS}
        addresses = [word for role, w in self.workers.items() for word in (f"--{role}", w.address)]
        own = ("--tokens", folder / "tokens", "--state", folder / "state", "--heartbeat", 0.1)
        self.server = self._start("orchestrator", *files, *own, *addresses).ready()

    def write(self, **texts):
        for name, text in texts.items():
            (self._folder / "draft").write_text(text)
            (self._folder / "draft").replace(self._folder / name)

    def holding(self, token):
        return Caller(self._stack.enter_context(Client(self.server.address, token=token)))

    def _start(self, *arguments):
        return self._stack.enter_context(closing(Service(self._folder, "serve", *arguments)))


@pytest.fixture(scope="module")
def company(tmp_path_factory):
    with ExitStack() as stack:
        yield Company(tmp_path_factory.mktemp("company"), stack)


@pytest.fixture(scope="module")
def north(company):
    ann = company.holding("s-ann")
    ann.AdoptSolution(**(plan := ann.tiny_plan()))
    return plan


def test_each_name_has_request_ids_of_its_own(company):
    ann, erp = company.holding("s-ann"), company.holding("s-erp")

    first, other, again = (who.tiny_plan(request_id="monday") for who in (ann, erp, ann))

    assert first == again != other


def code_for(service, method, token, request=b""):
    try:
        raw_call(service.channel, method, request, Endpoint("", token).metadata)
    except grpc.RpcError as error:
        return error.code()
    return grpc.StatusCode.OK


def test_a_reader_is_refused_every_call_that_changes_or_searches(company, north):
    def denied(token):
        return {
            name for name, rpc in RPCS.items() if code_for(company.server, rpc, token) == DENIED
        }

    assert denied("s-screen") == set(RPCS) - READING
    assert denied("s-erp") == {"RestoreBackup"}
    assert denied("s-ann") == {"CreateBackup", "RestoreBackup"}
    assert denied("s-one") == set()
    assert company.holding("s-screen").GetSolution(**north).solution.schedule


def naming(descriptor, run_id):
    """The fields of every request of this kind that names that run, or its plant."""
    for field in descriptor.fields:
        if field.name == "replan":
            yield from ({"replan": fields} for fields in naming(field.message_type, run_id))
        elif "run_id" in field.name:
            yield {field.name: [run_id] if field.is_repeated else run_id}
        elif "plant" in field.name:
            yield {field.name: "North"}


def test_no_call_reaches_the_plant_of_another(company, north):
    for name, rpc in RPCS.items():
        for fields in naming(rpc.input_type, north["run_id"]):
            request = request_of(name, **fields).SerializeToString()
            code = code_for(company.server, rpc, "s-bob", request)
            assert code == (DENIED if "North" in str(fields) else grpc.StatusCode.NOT_FOUND), fields


def test_lists_show_only_the_plants_of_the_token(company, north):
    ann, bob, erp = map(company.holding, ("s-ann", "s-bob", "s-erp"))
    bob.AdoptSolution(**bob.tiny_plan(plant="South"))
    nameless = erp.tiny_plan()

    for client, plants in ((ann.client, {"North"}), (bob.client, {"South"})):
        listed = [*client.list_runs(), *client.list_adoptions(), *client.list_events()]
        assert {each.plant for each in listed} == {p.name for p in client.list_plants()} == plants
    assert {run.plant for run in erp.client.list_runs()} == {"North", "South", ""}
    refused(NotFoundError, ann.AdoptSolution, **nameless)
    assert "name the plant" in str(refused(PermissionDeniedError, bob.CreatePlan, shop=tiny_shop()))


def test_adoptions_and_deletions_say_who(company, north):
    ann, erp = company.holding("s-ann"), company.holding("s-erp")
    erp.DeleteRun(run_id=ann.tiny_plan()["run_id"])

    events = ann.client.list_events()

    assert [(each.kind, each.caller) for each in events] == [("deleted", "erp"), ("adopted", "ann")]
    assert events[1].time <= events[0].time
    assert ann.client.get_plant("North").in_force.adopted_by == "ann"
    assert (ann.GetCaller().name, ann.GetCaller().plants) == ("ann", ["North"])


def test_workers_and_planners_share_no_secret(company):
    for role, method in METHODS:
        if role in WORKERS:
            assert code_for(company.workers[role], method, "s-one") == UNKNOWN
    refused(AuthenticationError, company.holding("s-workers").ListRuns)


def test_every_secret_is_changed_without_a_stop(company, north):
    old, new = company.holding("s-ann"), company.holding("t-ann")
    stream = old.client.watch_plant("North")
    next(stream)

    both = TOKENS.replace('"s-ann"', '"s-ann", "t-ann"')
    company.write(tokens=both, one="s-one\nt-one\n", workers="s-workers\nt-workers")
    assert old.GetCaller() == new.GetCaller()
    assert company.holding("s-one").GetCaller() == company.holding("t-one").GetCaller()
    company.write(tokens=TOKENS.replace("s-ann", "t-ann"), one="t-one", workers="t-workers")

    assert new.finished(new.ReplanSolution(plant="North", settings=BRIEF).run).progress.front_size
    refused(AuthenticationError, old.ListRuns)
    refused(AuthenticationError, company.holding("s-one").ListRuns)
    refused(AuthenticationError, lambda: next(stream))
    decode = next(method for role, method in METHODS if role == "decoder")
    assert code_for(company.workers["decoder"], decode, "s-workers") == UNKNOWN

    company.write(tokens='[ann]\nsecrets = "u-ann', one="")
    assert new.GetCaller().name == "ann"
    assert company.holding("t-one").GetCaller().is_authenticated
    refused(AuthenticationError, company.holding(None).ListRuns)
    log = company.server.log_file.read_text()
    assert log.count("the earlier tokens stay valid") == 2
    assert "-ann" not in log
    company.write(tokens=TOKENS, one="s-one")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('secrets = ["hush"]', "a table for each name"),
        ('[a]\nsecrets = ["hush"]', "set `may` to one of read, plan, administer"),
        ('[a]\nsecrets = "hush"\nmay = "read"', "`secrets` must be a list"),
        ('[a]\nsecrets = ["hush now"]\nmay = "read"', "no spaces"),
        ('[a]\nsecrets = ["hush"]\nmay = "read"\nplant = "N"', "there is no key 'plant'"),
        ('[a]\nsecrets = ["hush"]\nmay = "read"\nplants = []', "`plants` must be a list of one"),
        ('[a]\nsecrets = ["hush"]\nmay = "administer"\nplants = ["N"]', "the whole server"),
        ("".join(f'[{n}]\nsecrets = ["hush"]\nmay = "read"\n' for n in "ab"), "shares a secret"),
    ],
)
def test_a_doubtful_file_is_refused_without_repeating_a_secret(tmp_path, text, words):
    (tmp_path / "tokens").write_text(text)

    error = refused(InputError, Tokens, listener=Listener(named_tokens=str(tmp_path / "tokens")))

    assert words in str(error)
    assert "hush" not in str(error)


def test_a_server_with_a_bad_file_does_not_start_and_no_worker_is_left_open(tmp_path):
    (file := tmp_path / "tokens").write_text("[a]")
    flags = ("--tokens", file, "--port", 0, "--state", tmp_path)

    status, message = fails_to_start("serve", "orchestrator", *flags)

    assert (status, "token 'a'" in message) == (2, True)
    assert "--worker-token-file" in fails_to_start("serve", "decoder", *flags)[1]
