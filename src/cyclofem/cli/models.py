"""List the installed models and plugins.

The list says which plugins cannot be loaded.
"""

from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    """The command has none of its own."""


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    from dataclasses import asdict

    from cyclofem.cli import terminal
    from cyclofem.models.registry import installed_models
    from cyclofem.reporting.tables import TextTable

    found = installed_models()
    rows = [(each.name, each.package, each.target, "broken" if each.problem else "ready") for each in found]
    record = {"models": [*map(asdict, found)], "warnings": [each.problem for each in found if each.problem]}
    terminal.finish(arguments.json, record, [TextTable("Models", ("Name", "Package", "Class", "State"), [*rows])])
