"""Find the dimensions of a drive from its tooth profile.

The command fits the tooth count, the eccentricity, the pin circle and the ring pin diameter to a measured or drawn
profile.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    parser.add_argument("file", metavar="FILE", help=options.ANY_DRAWING)
    options.add_drawing(parser)
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.cli import terminal

    choices = {key: getattr(arguments, key) for key in ("unit", "layer", "teeth", "trochoid")}
    with terminal.progress():
        fit = cyclofem.fit(arguments.file, **choices, **options.files_of(arguments))
    from cyclofem.analyses.fit.report import fit_chapter  # late, so that a refusal is quick

    terminal.finish_chapter(arguments.json, None, fit_chapter(fit))
