"""The public interface as plain data, in the form of tests/stored/interface.json."""

import inspect
import json

import click
from support import CASES, run

import fem_slab as fs
from fem_slab.cli.main import main

ROUGH = ("--accuracy", "20%")
COMMANDS = {
    "collapse": ("karst-cover", *ROUGH),
    "design": ("karst-cover", *ROUGH),
    "design by moments": (CASES / "curtailed.toml", "--accuracy", "50%"),
    "design by first yield": ("karst-cover", "--criterion", "first-yield", *ROUGH),
    "check": ("karst-cover", *ROUGH),
    "yield-line": ("karst-cover",),
    "materials": ("karst-cover",),
    "bounds": ("floor-panel", "--gap", "20%"),
    "layout": ("floor-panel", "--gap", "20%", "--no-strips"),
    "elastic": ("floor-panel", *ROUGH),
    "service": ("floor-panel",),
    "load-deflection": ("floor-panel", *ROUGH),
    "membrane": ("simple-panel.toml", "--no-check"),
    "cutoff": ("floor-panel", "--no-check"),
    "waffle": ("waffle-floor",),
    "plan": ("karst-cover",),
    "profile": ("floor-panel", "--analysis", "collapse", *ROUGH),
}


def python_names():
    """Each public name with its fields, or its arguments and how they may be passed."""
    names = {}
    for name in fs.__all__:
        thing = getattr(fs, name)
        if inspect.isclass(thing):
            names[name] = list(getattr(thing, "model_fields", ()))
        else:
            names[name] = [
                each.name if each.kind is each.KEYWORD_ONLY else f"{each.name} (position {index})"
                for index, each in enumerate(inspect.signature(thing).parameters.values())
            ]
    return names


def flags():
    """Each command with its arguments and flags."""
    context = click.Context(main)
    return {
        name: [
            flag
            for each in main.get_command(context, name).params
            for flag in each.opts + each.secondary_opts
        ]
        for name in main.list_commands(context)
    }


def json_keys(name):
    """The paths of the keys that one of the COMMANDS prints. It needs a folder of its own to run in."""
    fs.write_case(fs.read_case("floor-panel").replace(edges="simple"), "simple-panel.toml")
    ran = run(name.split()[0], *COMMANDS[name], "--json")
    assert ran.exit_code == 0, ran.stderr
    return sorted(set(_paths(json.loads(ran.stdout))))


def _paths(value, prefix=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield prefix + key
            # Which warnings and trials there are may change, but each has the same keys.
            yield from _paths(inner, f"{prefix}{key}.") if key != "warnings" else ()
    elif isinstance(value, list):
        for inner in value:
            yield from _paths(inner, prefix)
