"""The public function of the analysis `stress`."""

from cyclofem.analyses.stress.compute import StressStudy, study_stress
from cyclofem.analyses.stress.report import stress_chapter
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.registry import ModelChoice, make_model
from cyclofem.reporting import folders


def stress(
    case: Source,
    model: ModelChoice = "resolved",
    angle: float | str | None = None,
    *,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> StressStudy:
    """Solve for the stress field, and find its hot spots.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        model: A model that gives a stress field.
        angle: The crank angle in degrees, or a string with its unit. By default it is the angle of the largest pin
            pressure.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        folder: Where to write the tables and plots. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        The field in MPa, with its hot spots and with probes at points, along boundaries and into the depth.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> case = cyclofem.example("khv240")
        >>> study = cyclofem.stress(case, angle=0, quality="draft")
        >>> study.hot_spots[0].region
        'contact'
    """
    target = checked_folder(folder, formats)
    case = load_case(case)
    result = study_stress(case, make_model(model, quality), angle)
    if target:
        folders.write_chapter(stress_chapter(result), case, target)
    warn(result.warnings)
    return result
