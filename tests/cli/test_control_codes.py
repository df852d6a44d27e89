"""No name in a file, and no name of a file, can act on the terminal."""

import re

import pytest
from click.testing import CliRunner

from paretoshop import Job, Machine, Operation, Resource, Shop, write
from paretoshop.cli import main

CODES = "\x1b[2J\x07\x9b\r\u202e"
COLOURS = re.compile(r"\x1b\[\d+m")


def shop(duration):
    def job(name):
        step = Operation(
            {f"M{CODES}": duration},
            f"Cut{CODES}",
            needs={f"Crew{CODES}": 1},
            labels={f"Note{CODES}": CODES, "progress": CODES},
        )
        return Job(name + CODES, [step], due=1, labels={"Part": CODES, "Quantity": CODES})

    machines = [Machine(f"M{CODES}", work_centre=f"Mill{CODES}")]
    resources = [Resource(f"Crew{CODES}", 1)]
    return Shop([job("A"), job("B")], machines, name=CODES, resources=resources, unit="hours")


@pytest.fixture(scope="module")
def folder(client, tmp_path_factory):
    folder = tmp_path_factory.mktemp("codes")
    write(shop(2), folder / "shop.json")
    write(shop(3), folder / f"slow{CODES}.json")
    (folder / f"{CODES}.csv").write_text("job,operation,machine,duration\nA,1,M/N+O,1\nA,2,m/n+o,1")
    client.solve(shop(2), generations=1).save(folder / "plan.json")
    client.solve(shop(3), generations=1).save(folder / f"plan{CODES}.json")
    return folder


@pytest.mark.parametrize(
    "line",
    [
        "inspect shop.json",
        "inspect shop.json --json",
        "inspect ~.csv",
        "inspect missing~.csv",
        "inspect shop.json one~.csv",
        "convert shop.json lossy~.fjs",
        "template new~.xlsx",
        "check slow~.json plan.json",
        "explain plan.json",
        "explain plan.json A~",
        "compare plan.json plan~.json",
        "export plan.json --output out~.csv",
        "solve shop.json --generations 1 --server @",
        "plan shop.json --generations 1 --output saved~.json --server @",
        "replan slow~.json --from plan.json --now 0 --generations 1 --server @",
        "expedite plan.json --generations 1 --no-gains --server @",
        "risk plan.json --no-robust --trials 10 --server @",
        "runs --server @",
    ],
)
def test_a_command_shows_control_codes_as_escapes(folder, server, monkeypatch, line):
    monkeypatch.chdir(folder)
    words = [word.replace("~", CODES).replace("@", server) for word in line.split()]
    # With colour, click leaves escape sequences in, as it does for a terminal.
    shown = CliRunner().invoke(main, words, color=True, catch_exceptions=False).output

    assert re.search(r"\\(x1b|u001b)\[2J", shown)
    assert COLOURS.sub("", shown).replace("\n", "").isprintable()
