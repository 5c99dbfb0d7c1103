"""The command. Each module here is one subcommand, and imports its work only when it runs."""

import argparse
import importlib
import io
import os
import sys
import textwrap
import warnings
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager, suppress

from cyclofem._version import __version__
from cyclofem.analyses import ANALYSES, Group
from cyclofem.errors import CyclofemError, DesignWarning, InputError, printable

COMMANDS = {
    "init": Group.DESCRIBE,
    "view": Group.VIEW,
    "mesh": Group.VIEW,
    "export": Group.VIEW,
    "models": Group.ABOUT,
    **{analysis.name: analysis.group for analysis in ANALYSES},
}
"""The group of each command. Within a group, the help lists the commands in this order."""

_OPENING = """\
Finite-element contact analysis of cycloidal (RV) reducers.

Begin with these two commands:
  cyclofem init drive.toml            writes a case file for you to edit
  cyclofem run drive.toml -o results  solves it and writes results/report.html"""
_NAME_WIDTH = 13
_LINE_WIDTH = 77  # argparse indents the lines of a group by two more


def build_parser(wanted: Container[str] = COMMANDS) -> argparse.ArgumentParser:
    """The parser of all commands, or of the wanted ones."""
    parser = argparse.ArgumentParser(
        prog="cyclofem",
        description=_OPENING,
        epilog="For the options of a command, run: cyclofem COMMAND --help",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"cyclofem {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True, help="one of the commands below")
    for group in Group:
        lines = []
        for name in (name for name in COMMANDS if COMMANDS[name] is group and name in wanted):
            module = importlib.import_module(f"cyclofem.cli.{name}")
            text = module.__doc__ or ""
            command = commands.add_parser(name, description=" ".join(text.split()), allow_abbrev=False)
            module.add_arguments(command)
            _add_shared_options(command)
            command.set_defaults(execute=module.execute)
            lines.append(_entry(name, text))
        # argparse lists commands only in one block, so each group is an empty section with its list as the text.
        parser.add_argument_group(group.value, "\n".join(lines))
    return parser


def _entry(name: str, text: str) -> str:
    """A command's entry in the list: its name, and the first paragraph of its module's docstring."""
    summary = text.partition("\n\n")[0]
    head = f"{name} ".ljust(_NAME_WIDTH)
    return textwrap.fill(head + summary, _LINE_WIDTH, subsequent_indent=" " * _NAME_WIDTH)


def _add_shared_options(command: argparse.ArgumentParser) -> None:
    text = "print the result as one JSON object, in N, mm, MPa and rad unless a key names another unit"
    command.add_argument("--json", action="store_true", help=text)
    text = "do not read or write the disk cache of condensed finite-element bodies"
    command.add_argument("--no-cache", action="store_true", help=text)


@contextmanager
def _cache_switch(is_off: bool) -> Iterator[None]:
    """The variable reaches the workers too."""
    name = "CYCLOFEM_CACHE"
    before = os.environ.get(name)
    if is_off:
        os.environ[name] = "off"
    try:
        yield
    finally:
        if before is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = before


def main(argv: Sequence[str] | None = None, prepare: Callable[[], None] | None = None) -> int:
    """Run a command. The exit status is 0 when done, 2 for bad input, and 1 for anything else.

    `prepare` is given where the process is the command's own. It is called only if there is work to do, so that
    --help stays quick.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal has µ and λ
    words = sys.argv[1:] if argv is None else argv
    named = {*words[:1]} & COMMANDS.keys()  # the other commands need not load then
    arguments = build_parser(named or COMMANDS).parse_args(words)
    arguments.own_process = prepare is not None
    try:
        if prepare:
            prepare()
        with warnings.catch_warnings(), _cache_switch(arguments.no_cache):
            warnings.simplefilter("ignore", DesignWarning)  # they come with the result
            arguments.execute(arguments)
        sys.stdout.flush()
    except CyclofemError as error:
        for line in getattr(arguments, "drive_warnings", ()):
            print(f"warning: {line}", file=sys.stderr)
        for line in str(error).splitlines():
            print(f"error: {printable(line)}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        print("error: the computer ran out of memory. Try a coarser mesh with --quality draft", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # The reader has left, as `head` does; Python's last flush must not complain of it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:  # such as a full disk under standard output, or under temporary files
        print(f"error: {error}", file=sys.stderr)
        with suppress(OSError):
            sys.stdout.flush()
            return 1
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0
