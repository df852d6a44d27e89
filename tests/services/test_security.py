"""Closed by default: loopback, tokens and TLS."""

import subprocess
import sys
from contextlib import ExitStack, closing
from shutil import which

import click
import grpc
import psutil
import pytest
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc

from paretoshop.cli import main
from paretoshop.errors import InputError
from paretoshop.rpc.channel import Endpoint
from paretoshop.rpc.config import ROLES, WORKERS, Listener
from paretoshop.v1 import run_pb2
from tests.services.harness import Service, fails_to_start, refusal
from tests.services.methods import METHODS, raw_call
from tests.support import require
from tests.support.ports import free_port

TOKEN = "correct-horse-battery"
HEALTH_PORT = str(free_port())


def make_certificate(folder, name):
    require(which("openssl"), "needs openssl")
    certificate, key = folder / f"{name}.crt", folder / f"{name}.key"
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
        f" -subj /CN={name} -addext subjectAltName=DNS:{name}"
    )
    files = ["-out", certificate, "-keyout", key]
    subprocess.run([*command.split(), *files], check=True, capture_output=True)
    return certificate, key


@pytest.fixture(scope="module")
def protected(tmp_path_factory):
    """All four services behind TLS and a token."""
    folder = tmp_path_factory.mktemp("protected")
    certificate, key = make_certificate(folder, "shopfloor")
    (folder / "token").write_text(f"{TOKEN}\n")
    tls = ("--tls-cert", certificate, "--tls-key", key, "--log-level", "debug")
    access = {"token": TOKEN, "tls_ca": certificate, "tls_name": "shopfloor"}
    with ExitStack() as stack:

        def start(role, *flags, **environment):
            service = Service(
                folder, "serve", role, *tls, *flags, environment=environment, **access
            )
            return stack.enter_context(closing(service))

        services = {role: start(role, "--token-file", folder / "token") for role in WORKERS}
        services["orchestrator"] = start(
            "orchestrator",
            *("--state", folder / "state", "--tls-ca", certificate, "--tls-name", "shopfloor"),
            *(word for role in WORKERS for word in (f"--{role}", services[role].address)),
            PARETOSHOP_TOKEN=TOKEN,
            PARETOSHOP_HEALTH_PORT=HEALTH_PORT,
        )
        yield {role: service.ready() for role, service in services.items()}


def test_a_run_works_through_tls_and_the_token_is_never_logged(protected):
    server = protected["orchestrator"]
    run_id = server.finish(server.create(generations=2)).id

    for service in protected.values():
        assert TOKEN not in service.log_file.read_text()
    assert any(entry.get("run_id") == run_id for entry in protected["decoder"].logs())


@pytest.mark.parametrize("header", [None, "Bearer wrong", f"Bearer {TOKEN}x", "Bearer ", TOKEN])
def test_every_rpc_refuses_a_missing_or_wrong_token(protected, header):
    metadata = [("authorization", header)] if header else []
    for role, method in METHODS:
        error = refusal(raw_call, protected[role].channel, method, b"", metadata)
        assert error.code() == grpc.StatusCode.UNAUTHENTICATED, method.full_name


@pytest.mark.parametrize("role", ROLES)
def test_reflection_needs_the_token_and_health_does_not(protected, role):
    service = protected[role]
    ask = reflection_pb2_grpc.ServerReflectionStub(service.channel).ServerReflectionInfo
    question = [reflection_pb2.ServerReflectionRequest(list_services="")]

    assert service.health() == "SERVING"
    assert refusal(list, ask(iter(question))).code() == grpc.StatusCode.UNAUTHENTICATED
    (answer,) = ask(iter(question), metadata=service.endpoint.metadata)
    (own,) = {method.containing_service.full_name for of, method in METHODS if of == role}
    assert own in [listed.name for listed in answer.list_services_response.service]


def test_the_main_port_refuses_plain_text_and_the_health_port_offers_only_health(protected):
    method = next(method for _, method in METHODS if method.name == "ListRuns")
    for address, code in [
        (protected["orchestrator"].address, grpc.StatusCode.UNAVAILABLE),
        (f"127.0.0.1:{HEALTH_PORT}", grpc.StatusCode.UNIMPLEMENTED),
    ]:
        endpoint = Endpoint(address, TOKEN)
        with endpoint.open() as channel:
            assert refusal(raw_call, channel, method, b"", endpoint.metadata).code() == code

    probe = [sys.executable, "-m", "paretoshop_services", "probe"]
    assert subprocess.run(probe, env={"PARETOSHOP_HEALTH_PORT": HEALTH_PORT}).returncode == 0


def test_a_run_says_when_a_worker_refuses_the_token(protected, launch, tmp_path):
    certificate = protected["decoder"].endpoint.tls_ca
    server = launch(
        *("serve", "orchestrator", "--state", tmp_path / "state"),
        *("--tls-ca", certificate, "--tls-name", "shopfloor"),
        *(word for role in WORKERS for word in (f"--{role}", protected[role].address)),
    ).ready()

    run = server.await_state(server.create(generations=1), run_pb2.RUN_STATE_WAITING)
    assert "token" in run.message


def test_services_listen_on_loopback_only(orchestrator, workers):
    for service in (orchestrator, *workers.values()):
        sockets = psutil.Process(service.process.pid).net_connections()
        hosts = {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN}
        assert {host.removeprefix("::ffff:") for host in hosts} == {"127.0.0.1"}


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "localhost.example"])
def test_another_address_needs_both_tls_and_a_token_or_else_insecure(host):
    tls = {"tls_cert": "server.crt", "tls_key": "server.key"}
    for too_little in ({}, {"token": TOKEN}, tls):
        with pytest.raises(InputError, match="--insecure"):
            Listener(host=host, **too_little)
    assert Listener(host=host, token=TOKEN, **tls).host == Listener(host=host, insecure=True).host


@pytest.mark.parametrize("words", [["up"], ["serve", "decoder"], ["dashboard"]], ids=" ".join)
@pytest.mark.parametrize(("value", "is_on"), [("false", False), ("0", False), ("true", True)])
def test_the_variable_turns_insecure_on_only_if_it_is_true(monkeypatch, words, value, is_on):
    monkeypatch.setenv("PARETOSHOP_INSECURE", value)
    name, *arguments = words
    command = main.get_command(click.Context(main), name)
    assert command.make_context(name, arguments).params["insecure"] is is_on


def test_bad_flags_are_refused_with_the_cause(tmp_path):
    (certificate, _), (_, other_key) = (make_certificate(tmp_path, name) for name in "ab")
    (tmp_path / "empty").touch()
    for flags, cause in [
        (("--host", "0.0.0.0"), "--insecure"),
        (("--token-file", tmp_path / "empty"), "a token is"),
        (("--tls-cert", certificate), "--tls-key"),
        (("--tls-cert", certificate, "--tls-key", other_key), "is not the unencrypted PEM key"),
        (("--tls-ca", other_key), "no certificate"),
        (("--retention", "nan"), "above 0"),
    ]:
        status, error = fails_to_start("serve", "orchestrator", "--state", tmp_path, *flags)
        assert (status, cause in error) == (2, True), error
