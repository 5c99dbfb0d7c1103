"""Rate the contact stress of the teeth.

The command gives the stress by the formula of Zaytseva (2023), pin by pin, and by a finite-element model. It adds the
safety factors if the case file gives an allowed stress or a steel.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_model(parser, "resolved")
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.rate.report import rating_chapter
    from cyclofem.cli import terminal

    with terminal.progress():
        rated = cyclofem.rate(
            options.case_of(arguments), arguments.model, quality=arguments.quality, **options.files_of(arguments)
        )
    terminal.finish_chapter(arguments.json, rated.case, rating_chapter(rated))
