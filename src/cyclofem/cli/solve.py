"""Solve one model at one crank angle.

The result has the force, the pressure and the half-width of each contact, and the torsional stiffness.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options
from cyclofem.cli.warm_memory import warm_memory


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_model(parser, "resolved")
    options.add_angle(parser)
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.solve.chapter import solve_chapter
    from cyclofem.api.cases import checked_folder
    from cyclofem.cli import terminal
    from cyclofem.reporting import folders, records

    case = options.case_of(arguments)
    warm_memory(arguments)
    folder = checked_folder(**options.files_of(arguments))
    quality = arguments.quality
    with terminal.progress():
        solution = cyclofem.solve(case, arguments.model, arguments.angle, quality=quality, fields=folder is not None)
        chapter = solve_chapter(case, solution, quality)
        record = folders.write_chapter(chapter, case, folder) if folder else records.stamped(case, chapter.record)
    terminal.finish(arguments.json, record, [*chapter.parts, *([f"Files: {arguments.output}"] if folder else [])])
