"""Ranges of addresses in `no_proxy`. No connection is opened."""

import os

import pytest

from paretoshop.rpc.addresses import proxy_for

PROXY = "http://proxy.test:3128"


@pytest.fixture(autouse=True)
def only_our_proxy(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("https_proxy", PROXY)


@pytest.mark.parametrize("variable", ["no_proxy", "NO_PROXY", "no_grpc_proxy"])
@pytest.mark.parametrize(
    ("listed", "address"),
    [
        ("10.0.0.0/8", "10.255.255.255:50051"),
        ("10.0.0.0/8", "dns:///10.1.2.3:50051"),
        ("plant.test, nonsense/8,, 192.168.0.0/23 ", "192.168.1.7:1"),
        ("10.9.9.9/8", "10.1.2.3:1"),
        ("10.1.2.3/32", "10.1.2.3:1"),
        ("0.0.0.0/0", "192.0.2.1:1"),
        ("10.0.0.0/8,fd00::/8", "[fd12:3456::1]:1"),
        ("2001:db8::1", "[2001:DB8:0::1]:1"),
        ("10.0.0.0/8,.test", "plant.test:1"),
    ],
)
def test_a_listed_server_needs_no_proxy(monkeypatch, variable, listed, address):
    monkeypatch.setenv(variable, listed)
    assert proxy_for(address) is None


@pytest.mark.parametrize(
    ("listed", "address"),
    [
        ("10.0.0.0/8", "11.0.0.0:1"),
        ("192.168.0.0/23", "192.168.2.0:1"),
        ("fd00::/8", "[2001:db8::1]:1"),
        ("::/0", "10.1.2.3:1"),
        ("0.0.0.0/0", "[fd00::1]:1"),
        ("0.0.0.0/0", "plant.test:1"),
        ("10.0.0.0/,/8,10.0.0.0/x,10.0.0.0/8/8,10/8", "10.1.2.3:1"),
    ],
)
def test_any_other_is_reached_through_it(monkeypatch, listed, address):
    monkeypatch.setenv("no_proxy", listed)
    assert proxy_for(address) == PROXY
