"""The clients against a server that is protected, or that goes away."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import paretoshop
from tests.services.test_security import make_certificate
from tests.support import run_cli, serving
from tests.support.ports import free_port
from tests.support.shops import ENDLESS, TWO_JOBS, TWO_JOBS_FRONT, WORKSHOP, values

TOKEN = "open-sesame"


@pytest.fixture(scope="module")
def protected(tmp_path_factory):
    """The address of a server behind TLS and a token, its certificate, and its token's file."""
    folder = tmp_path_factory.mktemp("protected")
    certificate, key = make_certificate(folder, "plant")
    token_file = folder / "token"
    token_file.write_text(TOKEN + "\n")
    flags = ("--tls-cert", certificate, "--tls-key", key, "--token-file", token_file)
    with serving(folder, *flags) as address:
        yield address, certificate, token_file


def test_tls_and_the_token_let_a_client_in(connect, protected):
    address, certificate, _ = protected
    client = connect(address, token=TOKEN, tls_ca=str(certificate), tls_name="plant")

    assert values(client.solve(TWO_JOBS, generations=3).solutions) == TWO_JOBS_FRONT


@pytest.mark.parametrize("token", [None, "wrong"])
def test_a_client_without_the_token_is_refused(connect, protected, token):
    address, certificate, _ = protected
    client = connect(address, token=token, tls_ca=certificate, tls_name="plant")

    with pytest.raises(paretoshop.AuthenticationError, match="token"):
        client.list_runs()


def test_the_command_line_takes_the_token_from_a_file_or_the_environment(protected):
    address, certificate, token_file = protected
    runs = ("runs", "--server", address, "--tls-ca", certificate, "--tls-name", "plant")

    assert run_cli(*runs, "--token-file", token_file).returncode == 0
    assert run_cli(*runs, env={"PARETOSHOP_TOKEN": TOKEN}).returncode == 0
    assert "token" in run_cli(*runs).stderr


@pytest.mark.parametrize("flags", [(), ("--tls",)], ids=["without TLS", "untrusted certificate"])
def test_a_failed_handshake_is_one_line_that_points_at_tls(protected, flags):
    refused = run_cli("runs", "--server", protected[0], *flags)

    assert refused.returncode == 1
    (message,) = refused.stderr.splitlines()
    assert "TLS" in message


@pytest.mark.slow
def test_a_watch_outlasts_a_restart_and_misses_no_generation(connect, tmp_path):
    port = free_port()
    with ThreadPoolExecutor() as pool:
        with serving(tmp_path, "--workers", 1, port=port) as address:
            client, impatient = connect(address), connect(address, reconnect_timeout=0)
            run = client.create_run(paretoshop.read(WORKSHOP), generations=ENDLESS, width=2)
            updates, doomed = client.watch(run.id, replay=True), impatient.watch(run.id)
            seen = [next(updates)]
            next(doomed)
        with pytest.raises(paretoshop.UnavailableError):
            list(doomed)
        watching = pool.submit(seen.extend, updates)
        with serving(tmp_path, "--workers", 1, port=port):
            other = connect(address)
            goal = other.get_run(run.id).progress.generation + 2
            next(u for u in other.watch(run.id) if u.run.progress.generation >= goal)
            last = other.stop(run.id).progress.generation
            watching.result()
            front = other.result(run.id, schedules=False).solutions

    assert {update.run.progress.generation for update in seen} - {0} == set(range(1, last + 1))
    assert seen[-1].front == front


@pytest.mark.slow
def test_a_full_queue_is_a_capacity_error(connect, tmp_path):
    with serving(tmp_path, "--max-runs", 1, "--max-queue", 0, "--workers", 1) as address:
        client = connect(address)
        client.create_run(TWO_JOBS, generations=ENDLESS)
        with pytest.raises(paretoshop.CapacityError, match="queue is full"):
            client.create_run(TWO_JOBS)
