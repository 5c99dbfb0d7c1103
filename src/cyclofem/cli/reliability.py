"""Estimate the probability of survival under tolerances.

The command uses the Monte Carlo method of Sinitsyna (2020).
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_model(parser, "reduced")
    parser.add_argument(
        "--samples", metavar="N", type=int, default=10_000, help="the number of random drives to solve (default: 10000)"
    )
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="the seed of the random numbers (default: 0)")
    parser.add_argument(
        "--grade",
        type=int,
        choices=(5, 6, 7),
        help="use the tolerances of this grade in Sinitsyna (2020), instead of those in the case file",
    )
    parser.add_argument(
        "--survival",
        metavar="P",
        type=float,
        default=0.9,
        help="find the torque that has this probability of survival, between 0 and 1 (default: 0.9)",
    )
    options.add_angle(parser, None)
    parser.add_argument(
        "--angles",
        metavar="N",
        type=int,
        default=1,
        help="the number of crank angles at which each sample is solved, at most the number of ring pins (default: 1)",
    )
    parser.add_argument(
        "--spread-samples",
        metavar="N",
        type=int,
        help="the number of samples for the scatter of transmission error, backlash and stiffness (default: 0, or up "
        "to 30 if parts other than the ring pins have tolerances)",
    )
    parser.add_argument(
        "--spread-angles",
        metavar="N",
        type=int,
        default=120,
        help="the number of crank angles at which each of those samples is solved (default: 120)",
    )
    text = "also plot the probability of survival against torque for each of these tolerance grades, as in 5 6 7"
    parser.add_argument("--grades", nargs="+", metavar="G", type=int, default=[], help=text)
    options.add_jobs(parser)
    options.add_scheduler(parser)
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    if arguments.grade:
        fields = {f"tolerances.{key}": None for key in ("pin_diameter", "seat_diameter", "position")}
        case = cyclofem.load_case(case, {"tolerances.grade": arguments.grade, **fields})
    keys = "samples", "seed", "survival", "angle", "angles", "quality", "jobs", "scheduler"
    choices = {key: getattr(arguments, key) for key in (*keys, "spread_samples", "spread_angles", "grades")}
    with terminal.progress():
        result = cyclofem.reliability(case, arguments.model, **options.files_of(arguments), **choices)
    from cyclofem.analyses.reliability.report import reliability_chapter  # late, so that a refusal is quick

    terminal.finish_chapter(arguments.json, case, reliability_chapter(result, arguments.survival))
