"""Calls to the HTTP API as any program would make them, and a small shop in its JSON."""

import json
import struct

import requests

from tests.support import DEADLINE

SERVICE = "/paretoshop.v1.OrchestratorService"
ENVELOPED = {"Content-Type": "application/connect+json"}


def job(name, due, **times):
    steps = [
        {"name": machine, "options": [{"machine": machine, "duration": time}]}
        for machine, time in times.items()
    ]
    return {"name": name, "due": due, "operations": steps}


SHOP = {
    "name": "Gears",
    "unit": "hours",
    "start": "2027-01-04T06:00",
    "machines": [{"name": "Saw"}, {"name": "Mill"}],
    "jobs": [job("Gear", 5, Saw=2, Mill=3), job("Shaft", 7, Saw=3, Mill=4)],
}
PLAN = {"shop": SHOP, "settings": {"generations": 1, "width": 1}}


def send(url, method, body=None, *, verb="POST", headers=None, **options):
    """`body` is sent as JSON, unless it is bytes or an iterator of them."""
    with requests.Session() as session:
        session.trust_env = False
        return session.request(
            verb,
            f"{url}{SERVICE}/{method}",
            data=json.dumps(body) if isinstance(body, dict) else body,
            headers={"Content-Type": "application/json", **(headers or {})},
            timeout=DEADLINE,
            **options,
        )


def call(url, method, body=None, **options):
    response = send(url, method, body, **options)
    assert response.status_code == 200, response.text
    return response.json()


def events(response):
    """The name and the data of each server-sent event."""
    name = "message"
    for line in response.iter_lines(chunk_size=None):
        if line.startswith(b"event: "):
            name = line.removeprefix(b"event: ").decode()
        elif line.startswith(b"data: "):
            yield name, json.loads(line.removeprefix(b"data: "))


def finished(url, plan):
    run_id = call(url, "CreatePlan", plan)["run"]["id"]
    assert list(events(send(url, "WatchRun", {"run_id": run_id})))[-1] == ("end", {})
    return run_id


def enveloped(*messages):
    parts = [json.dumps(message).encode() for message in messages]
    return b"".join(struct.pack(">BI", 0, len(part)) + part for part in parts)


def unwrapped(data):
    messages = []
    while data:
        end = 5 + int.from_bytes(data[1:5])
        messages.append(json.loads(data[5:end]))
        data = data[end:]
    return messages
