"""Write docs/reference.md from the command's parser and the docstrings. A test checks that the page is up to date."""

import argparse
import dataclasses
import functools
import importlib
import inspect
import pkgutil
import re
import textwrap
from pathlib import Path

import cyclofem
from cyclofem.cli import build_parser
from cyclofem.result_base import Result

PAGE = Path(__file__).with_name("reference.md")
# Attributes that serve the library itself, and are not promised.
INTERNAL = {
    "Assembly": "dof_map contacts springs discs geometry kinematics has_flexible_bodies rest directions unloaded_gaps"
    " bilateral cage",
    "Capabilities": "fields batches warm_start stand_in forks checks_itself leaves_out",
    "Comparison": "skipped further",
    "FaceLoad": "solver",
    "LinkSolution": "link_compliance",
    "ProfileFit": "curve form_error largest_pin",
    "SizedDrive": "request verified",
    "SpringLinks": "assembly",
    "StressStudy": "chosen contact",
    "Study": "plan points findings",
    "WearHistory": "worn_case",
}
OPENING = """\
# Reference

This page lists every [command](#commands) with its arguments, and every Python [function](#functions) and
[class](#classes). `make reference` writes it from the help texts and the docstrings. The keys of a drive are in
[The case file](case-file.md#keys). The output files and the JSON keys are in [Commands](commands.md).
"""


def commands():
    """Each command's parser by name."""
    return next(each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction)).choices


def arguments(parser):
    return [each for each in parser._actions if each.dest != "help"]


def exported(test):
    return {name: each for name in cyclofem.__all__ if test(each := getattr(cyclofem, name))}


@functools.cache
def _dataclasses():
    found = {}
    for layer in ("geometry", "analytic", "models", "analyses", "api"):
        for module in pkgutil.walk_packages([str(Path(cyclofem.__file__).with_name(layer))], f"cyclofem.{layer}."):
            members = inspect.getmembers(importlib.import_module(module.name), dataclasses.is_dataclass)
            found |= {name: each for name, each in members if getattr(each, "__module__", "") == module.name}
    return found


def _named_in(annotation):
    text = annotation if isinstance(annotation, str) else repr(annotation)
    return [name for name in re.findall(r"\w+", text) if name in _dataclasses()]


def attributes(kind):
    """A result's public attributes, each with its annotation and, for a property or a method, its function."""
    found = {field.name: (field.type, None) for field in dataclasses.fields(kind)}
    for name in (name for base in reversed(kind.__mro__) for name in vars(base)):
        member = inspect.getattr_static(kind, name)
        function = next(filter(None, (getattr(member, key, None) for key in ("fget", "func", "__func__"))), member)
        if not name.startswith("_") and inspect.isfunction(function):
            found[name] = function.__annotations__["return"], function
    return {name: each for name, each in found.items() if name not in INTERNAL.get(kind.__name__, "").split()}


def results():
    """The classes that a caller can reach, by name."""
    waiting = ["Solution", "Assembly", "SpringLinks", "Capabilities"]
    waiting += [
        name for each in exported(inspect.isfunction).values() for name in _named_in(each.__annotations__["return"])
    ]
    found = {}
    while waiting:
        if (name := waiting.pop(0)) not in found:
            found[name] = _dataclasses()[name]
            waiting[:0] = [inner for kind, _ in attributes(found[name]).values() for inner in _named_in(kind)]
    return found


def is_method(kind, name):
    return inspect.isroutine(getattr(kind, name, None)) and not isinstance(
        getattr(kind, name), functools.cached_property
    )


def parameters(function):
    return [each for each in inspect.signature(function).parameters.values() if each.name not in ("self", "cls")]


def _call(name, function):
    plain = [each.replace(annotation=each.empty) for each in parameters(function)]
    return name + re.sub(r"(\d\.\d{3})\d+", r"\1", str(inspect.Signature(plain)))


def _text(thing):
    return _escaped(sections(thing)[""])


def _escaped(text):
    return " ".join(text.split()).replace("|", "\\|").replace("*", "\\*")


def sections(thing):
    """A docstring by its headings, such as "Args". The text before the first has the heading ""."""
    parts = ["", *re.split(r"(?m)^(Args|Returns|Raises|Example):\n", inspect.getdoc(thing))]
    return {heading: textwrap.dedent(text).strip() for heading, text in zip(parts[::2], parts[1::2], strict=True)}


def entries(section):
    """The names of an "Args" or a "Raises" section, each with its text."""
    return dict(re.findall(r"(?m)^\**(\w+): (.*(?:\n .*)*)", section))


def _function(function):
    """The blocks of Markdown for all sections of a function's docstring."""
    found = sections(function)
    blocks = [_text(function), _table("Argument", "Meaning", entries(found["Args"]))]
    if "Returns" in found:
        blocks.append(f"**Returns:** {_escaped(found['Returns'])}")
    blocks.append(_table("Error", "Cause", entries(found["Raises"])))
    blocks.append(f"```pycon\n{found['Example']}\n```")
    return blocks


def _table(first, second, texts):
    rows = [f"| `{name}` | {_escaped(text)} |" for name, text in texts.items()]
    return "\n".join([f"| {first} | {second} |", "|---|---|", *rows]) if rows else ""


def _class_heading(name):
    """A class such as Sweep needs another anchor than the function of the same name."""
    return f"{name} (class)" if name.lower() in exported(inspect.isfunction) else name


def _links(annotation):
    links = []
    for name in dict.fromkeys(_named_in(annotation)):
        anchor = "-".join(re.findall(r"\w+", _class_heading(name).lower()))
        links.append(f"[{name}](#{anchor})")
    return ", ".join(links)


def _flag(action):
    value = "\\|".join(map(str, action.choices)) if action.choices and not action.metavar else action.metavar or ""
    value = " ".join(value) if isinstance(value, tuple) else value + "…" * (action.nargs in ("+", "*"))
    words = f"{', '.join(action.option_strings)} {f'[{value}]' if action.nargs == '?' else value}".strip()
    note = (action.help or "").replace("*", "\\*") + " (required)" * bool(action.required and action.option_strings)
    return f"| `{words}` | {note} |"


def _members(members):
    lines = []
    for key, (kind, of, code) in members.items():
        head = f"`{_call(key, code) if is_method(kind, key) else key}`" + f" ({_links(of)})" * bool(_links(of))
        found = sections(code)
        words = [f"- {head}: {_text(code)}"]
        words += [f"`{name}`: {_escaped(text)}" for name, text in entries(found.get("Args", "")).items()]
        if "Returns" in found:
            words.append(f"Returns: {_escaped(found['Returns'])}")
        lines.append(" ".join(words))
    return lines


def _shared_members():
    members = attributes(results()["Solution"])
    return {key: (Result, *each) for key, each in members.items() if key in vars(Result)}


def page():
    shared = ("json", "no_cache", "quality", "plane", "formats")
    table = "| Argument | Meaning |\n|---|---|"
    blocks = [OPENING.strip(), "## Commands", "These options have the same meaning in every command that takes them."]
    blocks.append("\n".join([table, *(_flag(each) for each in arguments(commands()["run"]) if each.dest in shared)]))
    for name, parser in commands().items():
        own = [_flag(each) for each in arguments(parser) if each.dest not in shared]
        also = ", ".join(f"`{each.option_strings[0]}`" for each in arguments(parser) if each.dest in shared)
        blocks += [f"### cyclofem {name}", parser.description.strip(), f"Its [common options](#commands) are {also}."]
        blocks += ["\n".join([table, *own])] * bool(own)
    blocks.append("## Functions")
    blocks.append(
        "[Python](python.md) is an introduction to these functions. Each example needs `import cyclofem` first. "
        "In Python, a call such as `help(cyclofem.solve)` shows the same text."
    )
    for name, function in exported(inspect.isfunction).items():
        returned = _links(function.__annotations__["return"])
        blocks += [
            f"### {name}",
            f"`{_call(name, function)}`" + f" → {returned}" * bool(returned),
            *_function(function),
        ]
    blocks.append("## Classes")
    rows = [
        f"| `{name}` | {_text(each)} |" for name, each in exported(inspect.isclass).items() if name not in results()
    ]
    blocks.append("\n".join(["| Class | Meaning |\n|---|---|", *rows]))
    blocks.append(
        "You can also import `Solution`, `Assembly`, `SpringLinks` and `Capabilities` from `cyclofem`. "
        "You get the other classes below only as the results of functions."
    )
    blocks += ["### Every result", _text(Result), "\n".join(_members(_shared_members()))]
    for name, kind in results().items():
        members = {key: each for key, each in attributes(kind).items() if key not in vars(Result)}
        fields = (f"`{key}`" + f" ({_links(of)})" * bool(_links(of)) for key, (of, code) in members.items() if not code)
        lines = [f"- Attributes: {', '.join(fields)}"]
        lines += _members({key: (kind, *each) for key, each in members.items() if each[1]})
        blocks += [f"### {_class_heading(name)}", _text(kind), "\n".join(lines)]
    return "\n\n".join(filter(None, blocks)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
