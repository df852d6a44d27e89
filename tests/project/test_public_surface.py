"""Pins what a release promises to keep. Adding to public_surface.txt is fine; changing it is not.

`python -m tests.project.test_public_surface` prints the surface as it is now.
"""

import inspect
from pathlib import Path

import click

import paretoshop
from paretoshop.cli import main
from paretoshop.formats import ReadOptions

PINNED = Path(__file__).with_name("public_surface.txt")


def surface():
    for module in (paretoshop, paretoshop.metrics):
        for name in sorted(module.__all__):
            yield from described(f"{module.__name__}.{name}", getattr(module, name))
    for name in ReadOptions.__annotations__:
        yield f"paretoshop.read {name}"
    for name, command in commands().items():
        for parameter in command.params:
            is_flag = isinstance(parameter, click.Option)
            words = parameter.opts if is_flag else [parameter.human_readable_name]
            choices = getattr(parameter.type, "choices", ())
            yield " ".join(["paretoshop", name, *words, *choices])


def commands():
    context = click.Context(main)
    return {name: main.get_command(context, name) for name in main.list_commands(context)}


def described(name, thing):
    if not inspect.isclass(thing):
        yield name + (call_form(thing) if inspect.isfunction(thing) else "")
    elif issubclass(thing, Exception):
        yield f"{name} < {', '.join(base.__name__ for base in thing.__bases__)}"
        yield from (f"{name}.{member}" for member in vars(thing("")))
    else:
        yield name + call_form(thing)
        for member, value in inspect.getmembers(thing):
            if member[0] != "_" and (inspect.isfunction(value) or isinstance(value, property)):
                yield from described(f"{name}.{member}", value)


def call_form(function):
    """The signature without its types, which may be refined."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def test_the_public_names_and_flags_are_the_pinned_ones():
    assert list(surface()) == PINNED.read_text().splitlines()


def test_every_flag_has_help_and_an_environment_variable():
    for command in commands().values():
        for option in command.params:
            if isinstance(option, click.Option):
                assert option.help, option.opts
                assert option.envvar == "PARETOSHOP" + option.opts[0][1:].upper().replace("-", "_")


if __name__ == "__main__":
    print(*surface(), sep="\n")
