"""Describes the public names, arguments and flags of the installed package.

At a release, keep its output: `python tests/surface.py > tests/data/stored/surface-VERSION.json`.
"""

import inspect
import json
import sys
from dataclasses import fields, is_dataclass
from importlib import import_module

import click
import schedcore as sc
from schedcore._cli import cli

PUBLIC_MODULES = ("schedcore", "schedcore.search")
SPECIAL_METHODS = ("__bool__", "__getitem__", "__iter__", "__len__", "_repr_html_")


def arguments(function):
    """Each argument's position (None: by keyword only) and default (None: it is required)."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception that takes what its base takes
        return {}
    return {
        parameter.name: {
            "position": None if parameter.kind >= parameter.KEYWORD_ONLY else position,
            "default": None if parameter.default is parameter.empty else repr(parameter.default),
        }
        for position, parameter in enumerate(parameters)
    }


def members(kind):
    inherited = {name for base in (BaseException, tuple) for name in dir(base)}
    names = {name for name in dir(kind) if not name.startswith("_") and name not in inherited}
    names |= {name for name in SPECIAL_METHODS if hasattr(kind, name)}
    if is_dataclass(kind):
        names |= {field.name for field in fields(kind) if not field.name.startswith("_")}
    return sorted(names)


def python_surface():
    surface = {}
    for module in map(import_module, PUBLIC_MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            surface[path] = arguments(value) if callable(value) else {}
            for member in members(value) if inspect.isclass(value) else ():
                part = getattr(value, member, None)
                is_method = inspect.isroutine(part) and not member.startswith("_")
                surface[f"{path}.{member}"] = arguments(part) if is_method else {}
    return surface


def flags(command):
    described = {}
    for position, parameter in enumerate(command.params):
        is_option = isinstance(parameter, click.Option)
        for name in parameter.opts + parameter.secondary_opts if is_option else [f"#{position}"]:
            described[name] = {
                "required": parameter.required,
                "values": 0 if is_option and parameter.is_flag else parameter.nargs,
                "repeats": parameter.multiple,
                "choices": list(getattr(parameter.type, "choices", ())),
            }
    return described


def command_surface():
    context = click.Context(cli)
    commands = {name: cli.get_command(context, name) for name in cli.list_commands(context)}
    return {"": flags(cli)} | {name: flags(command) for name, command in commands.items()}


if __name__ == "__main__":
    surface = {"version": sc.__version__, "python": python_surface(), "commands": command_surface()}
    sys.stdout.write(json.dumps(surface, indent=1) + "\n")
