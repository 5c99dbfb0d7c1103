"""The public function of the analysis `run`."""

from collections.abc import Sequence

from cyclofem.analyses.run.compute import Comparison, main_job
from cyclofem.analyses.run.folder import write_run
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.registry import ModelChoice


def run(
    case: Source,
    folder: Place | None = None,
    *,
    angle: float | str | None = None,
    steps: int | None = None,
    quality: str = "normal",
    models: Sequence[ModelChoice] = (),
    formats: Formats = (),
) -> Comparison:
    """Analyse the drive: sweep the cycle, solve all models at the worst angle, and write the report.

    The life, the rating and other analyses are added if the case has their tables. The model `solid` is added if the
    case has [face], or if analysis.solid asks for it. The rating and the life then use that model.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        folder: Where to write the report, the fields and the tables. By default nothing is written.
        angle: The crank angle in degrees, or a string with its unit. By default it is the angle of the largest pin
            pressure.
        steps: The number of crank angles in the drive's period. By default there are at least 360, and 120 for
            `solid`.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        models: Further models to compare with the four plane models: "solid", plugins or your own. A model that fails
            is left out, with a warning.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        The solutions and cycles by model, and the results of the analyses.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.

    Example:
        >>> case = cyclofem.example("khv240")
        >>> result = cyclofem.run(case, steps=25, quality="draft")
        >>> list(result.solutions)
        ['ideal', 'rigid', 'reduced', 'resolved']
    """
    target = checked_folder(folder, formats)
    result = main_job(load_case(case), angle, quality, steps, models)
    if target:
        warn(write_run(result, target)["notes"], UserWarning)
    warn(result.warnings)
    return result
