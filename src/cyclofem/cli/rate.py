"""Rate the contact stress by Zaytseva (2023), beside the pin-by-pin and the FE stress."""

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
