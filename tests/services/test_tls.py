"""Which certificates work, whom a client trusts, and what a failed handshake is called."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from shutil import copy, which

import grpc
import pytest

import paretoshop
from paretoshop.rpc.certificates import check_key_kind
from paretoshop.v1 import run_pb2
from tests.services.harness import fails_to_start
from tests.support import require, wait_until
from tests.support.ports import has_ipv6

P256 = "ec -pkeyopt ec_paramgen_curve:P-256"
KEYS = {
    "rsa:2048": True,
    P256: True,
    "ec -pkeyopt ec_paramgen_curve:P-384": True,
    "ec -pkeyopt ec_paramgen_curve:P-521": False,
    "ec -pkeyopt ec_paramgen_curve:secp256k1": False,
    "ed25519": False,
    "ed448": False,
    "rsa-pss": False,
}


def openssl(*words):
    require(which("openssl"), "needs openssl")
    subprocess.run(["openssl", *map(str, words)], check=True, capture_output=True)


def issue(folder, name, *flags, key=P256):
    files = folder / f"{name}.crt", folder / f"{name}.key"
    request = f"req -x509 -nodes -days 2 -subj /CN={name} -newkey {key}".split()
    openssl(*request, "-out", files[0], "-keyout", files[1], *flags)
    return files


@pytest.fixture(scope="module")
def company(tmp_path_factory):
    """A company's authority, and what issues its servers' certificates."""
    folder = tmp_path_factory.mktemp("company")
    authority, secret = issue(folder, "authority")

    def certify(name, names="DNS:localhost,IP:127.0.0.1", key=P256):
        flags = ("-CA", authority, "-CAkey", secret, "-addext", f"subjectAltName={names}")
        return issue(folder, name, *flags, key=key)

    return authority, certify


@contextmanager
def bare_server(certificate, key, host="127.0.0.1"):
    """The port of a gRPC server that shakes hands, and has no methods."""
    server = grpc.server(ThreadPoolExecutor(1))
    pair = key.read_bytes(), certificate.read_bytes()
    port = server.add_secure_port(f"{host}:0", grpc.ssl_server_credentials([pair]))
    server.start()
    try:
        yield port
    finally:
        server.stop(None)


def failure(address, **access):
    with (
        paretoshop.Client(address, reconnect_timeout=0, **access) as client,
        pytest.raises(paretoshop.ParetoshopError) as caught,
    ):
        client.list_runs()
    return str(caught.value)


def shakes_hands(address, **access):
    return "not a paretoshop orchestrator" in failure(address, **access)


@pytest.mark.parametrize(("kind", "usable"), KEYS.items())
def test_exactly_the_keys_that_grpc_can_use_pass_the_check(company, kind, usable):
    authority, certify = company
    certificate, key = certify("kind", key=kind)
    try:
        with bare_server(certificate, key) as port:
            assert shakes_hands(f"127.0.0.1:{port}", tls_ca=authority) == usable
    except RuntimeError:
        assert not usable, "gRPC refused the key"

    if usable:
        check_key_kind(certificate)
    else:
        with pytest.raises(paretoshop.InputError, match="P-256"):
            check_key_kind(certificate)


def test_a_service_with_an_unusable_key_does_not_start(company, tmp_path):
    certificate, key = company[1]("edwards", key="ed25519")
    flags = ("--tls-cert", certificate, "--tls-key", key, "--state", tmp_path, "--port", 0)

    status, error = fails_to_start("serve", "orchestrator", *flags)
    assert (status, "cannot use this kind of key" in error) == (2, True), error


@pytest.mark.parametrize("variable", ["SSL_CERT_FILE", "SSL_CERT_DIR"])
def test_tls_trusts_what_the_system_trusts(company, variable, monkeypatch, tmp_path):
    authority, certify = company
    copy(authority, tmp_path)
    openssl("rehash", tmp_path)

    with bare_server(*certify("trusted")) as port:
        assert not shakes_hands(f"localhost:{port}", tls=True)
        monkeypatch.setenv(variable, str(tmp_path if variable.endswith("DIR") else authority))
        assert shakes_hands(f"localhost:{port}", tls=True)


@pytest.mark.parametrize("host", ["127.0.0.1", "[::1]"])
def test_a_failed_handshake_with_localhost_is_not_taken_for_an_absent_server(company, host):
    authority, certify = company
    if host == "[::1]" and not has_ipv6():
        pytest.skip("needs IPv6 on loopback")
    with bare_server(*certify("misnamed", "DNS:elsewhere"), host) as port:
        for access in ({}, {"tls": True}, {"tls_ca": authority}):
            message = failure(f"localhost:{port}", **access)
            assert ("TLS" in message, "nothing listens" in message) == (True, False), message

    assert "nothing listens" in failure(f"localhost:{port}", tls=True)


@pytest.mark.slow
def test_each_worker_of_a_list_is_verified_by_its_own_name(company, launch, tmp_path):
    authority, certify = company

    def worker(role, names, called):
        certificate, key = certify(f"{role}-{called}", names)
        flags = ("--tls-cert", certificate, "--tls-key", key)
        service = launch("serve", role, *flags, tls_ca=authority, tls_name=called)
        return service, f"{called}:{service.port}"

    by_name, by_address = ("DNS:localhost", "localhost"), ("IP:127.0.0.1", "127.0.0.1")
    decoders = dict([worker("decoder", *by_name), worker("decoder", *by_address)])
    evolution, _ = worker("evolution", *by_address)
    flags = [
        "serve",
        "orchestrator",
        "--tls-ca",
        authority,
        "--decoder",
        ",".join(decoders.values()),
    ]
    server = launch(*flags, "--state", tmp_path / "a", "--evolution", evolution.address)
    misled = launch(*flags, "--state", tmp_path / "b", "--evolution", f"localhost:{evolution.port}")
    for service in (*decoders, evolution, server, misled):
        service.ready()

    def every_decoder_has_worked():
        server.finish(server.create(algorithm="nsga2", generations=2))
        return all(each.metric("requests_total", code="OK") for each in decoders)

    wait_until(every_decoder_has_worked, seconds=60)
    run = misled.await_state(misled.create(generations=1), run_pb2.RUN_STATE_WAITING)
    assert "TLS handshake" in run.message
