"""Lists what a program can rely on. Run against a release, it prints the JSON that is kept beside this file."""

import inspect
import json

import typer.main

import cellfront
from cellfront.cli.commands import app


def parameters(function):
    """Each as its name, whether it can go by position, and its default or None if it must be given."""

    def default(value):
        plain = all(isinstance(v, str | int | float | None) for v in (value if isinstance(value, tuple) else [value]))
        return None if value is inspect.Parameter.empty else repr(value) if plain else "..."

    own = inspect.signature(function).parameters.values()
    return [[p.name, p.kind == p.POSITIONAL_OR_KEYWORD, default(p.default)] for p in own]


def is_ours(member):
    return getattr(getattr(member, "fget", member), "__module__", "").startswith("cellfront")


def describe():
    found = {"modules": {}, "calls": {}, "properties": [], "tuples": {}, "commands": {}}
    for name in cellfront.__all__:
        thing = getattr(cellfront, name)
        found["modules"][name] = thing.__module__
        if not (inspect.isclass(thing) and issubclass(thing, Exception)):
            found["calls"][name] = parameters(thing)
        if hasattr(thing, "_fields"):
            found["tuples"][name] = list(thing._fields)
        for key, member in inspect.getmembers_static(thing) if inspect.isclass(thing) else ():
            if not key.startswith(("_", "model_")) and is_ours(member):
                if inspect.isfunction(member) or isinstance(member, classmethod):
                    found["calls"][f"{name}.{key}"] = parameters(getattr(thing, key))
                found["properties"].append(f"{name}.{key}")
    for name, command in typer.main.get_command(app).commands.items():
        found["commands"][name] = {
            flag: None if option.required else repr(option.default)
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
        }
    return found


if __name__ == "__main__":
    print(json.dumps(describe()))
