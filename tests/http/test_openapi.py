"""Schemathesis makes requests from the OpenAPI document, and checks a real server's answers."""

import json
import random
import zlib

import hypothesis
import pytest
import requests
import schemathesis
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.internal.conjecture import providers
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from paretoshop.dashboard._api.methods import METHODS
from tests.dashboard.hosting import call, hosting
from tests.http.calling import enveloped, unwrapped
from tests.http.examples import brief, example
from tests.support import DEADLINE, serving

pytestmark = pytest.mark.slow

SEED, CASES, VARIANTS = 1, 4, 8
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    """A server of its own, since these requests delete, rename and restore."""
    with serving(tmp_path_factory.mktemp("fuzzed")) as server, hosting("--server", server) as url:
        yield url


@pytest.fixture(scope="module", autouse=True)
def _same_cases_every_time(tmp_path_factory):
    """Hypothesis would also draw on the literals of whatever other tests have imported."""
    set_hypothesis_home_dir(tmp_path_factory.mktemp("hypothesis"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(providers, "_get_local_constants", lambda: providers._local_constants)
        yield


@pytest.fixture(scope="module")
def schema(url):
    return schemathesis.openapi.from_dict(served(url))


def served(url):
    """It lets a later release add fields. This one must send and be sent only what it lists."""
    document = json.load(call(url, "/openapi.json"))
    for message in document["components"]["schemas"].values():
        if "properties" in message:
            message["additionalProperties"] = False
    return document


def generated(operation, mode):
    cases = []

    @hypothesis.seed(SEED + zlib.crc32(operation.label.encode()))
    @hypothesis.settings(
        max_examples=CASES,
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(operation.as_strategy(mode))
    def collect(case):
        cases.append(case)

    collect()
    return cases


def variants(good, other):
    """The good request with one field at a time from the other."""
    for name, value in other.items():
        if isinstance(value, dict) and isinstance(good.get(name), dict):
            yield from (good | {name: inner} for inner in variants(good[name], value))
        else:
            yield good | {name: value}


def answer(url, name, case):
    """The error of a call, if it has one. That of a stream comes with the status 200."""
    # A plant's stream never ends.
    case.operation.schema.config.max_stream_events = 1 if name == "WatchPlant" else 10_000
    with requests.Session() as session:
        session.trust_env = False
        response = case.call(url, session, timeout=DEADLINE)
    # It would take envelopes for plain JSON.
    case.validate_response(response, checks=CHECKS[:-1] if name == "RestoreBackup" else CHECKS)
    if response.status_code != 200:
        return response.json()
    if name == "RestoreBackup":
        end = unwrapped(response.content)[-1]
    else:
        end = json.loads(response.content.partition(b"event: end\ndata: ")[2] or "{}")
    assert end.get("error", {}).get("code") not in ("internal", "unknown", "unimplemented"), end
    return end.get("error")


def with_fields(operation, name, fields):
    if operation.method.upper() == "GET":
        return operation.Case(query=fields)
    body = enveloped(fields) if name == "RestoreBackup" else brief(name, fields)
    return operation.Case(body=body, media_type=METHODS[name].content_types[0])


@pytest.mark.parametrize(
    ("name", "verb"), [(name, verb) for name, method in METHODS.items() for verb in method.verbs]
)
def test_every_answer_is_as_the_document_says(url, schema, name, verb):
    operation, good = schema[METHODS[name].path][verb], example(url, name)
    assert answer(url, name, with_fields(operation, name, good)) is None

    cases = generated(operation, GenerationMode.POSITIVE)
    others = [case.query if verb == "GET" else case.body for case in cases]
    near = [each for other in others if isinstance(other, dict) for each in variants(good, other)]
    random.Random(SEED).shuffle(near)
    cases += [with_fields(operation, name, fields) for fields in near[:VARIANTS]]
    # It takes seconds to negate the schema of a shop, and one reader refuses for all methods.
    # Any bytes fit the schema of a backup's envelopes, so that has no negation.
    is_flat = not any(field.message_type for field in METHODS[name].rpc.input_type.fields)
    if is_flat and name != "RestoreBackup":
        cases += generated(operation, GenerationMode.NEGATIVE)
    for case in cases:
        if isinstance(case.body, dict):
            case.body = brief(name, case.body)
        answer(url, name, case)


@pytest.mark.parametrize("name", ["GetRun", "WatchRun", "WatchPlant"])
def test_an_answer_that_differs_from_the_document_is_noticed(url, name):
    document = served(url)
    for message in ("Run", "Plant"):
        document["components"]["schemas"][message]["required"] = ["colour"]
    operation = schemathesis.openapi.from_dict(document)[METHODS[name].path]["POST"]

    with pytest.raises(schemathesis.errors.FailureGroup):
        answer(url, name, with_fields(operation, name, example(url, name)))
