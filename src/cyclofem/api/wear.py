"""The public function of the analysis `wear`."""

from cyclofem.analyses.wear.compute import WearHistory, wear_history
from cyclofem.analyses.wear.report import wear_chapter
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.registry import ModelChoice, make_model
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_whole
from cyclofem.reporting import folders


def wear(
    case: Source,
    model: ModelChoice = "reduced",
    *,
    coefficient: float | str | None = None,
    hours: float | str | None = None,
    steps: int = 20,
    angles: int | None = None,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> WearHistory:
    """Predict the wear of the teeth by Archard's law, and solve the worn drive again after each time step.

    Args:
        case: The drive, with load.speed: a Case, or anything that `load_case` takes.
        model: "reduced", "rigid", a plugin, or your own class or object.
        coefficient: Archard's wear coefficient in mm³/(N·m), or a string with its unit. It is the worn volume divided
            by force and sliding distance. By default it is the case's wear.coefficient.
        hours: The running time in h, or a string with its unit. By default it is the case's wear.hours.
        steps: The number of equal steps of time. A step in which the rate of wear changes much is divided further.
        angles: The number of crank angles in the drive's period. By default there are at least 180.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        folder: Where to write the tables, the plots and the worn profile. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        At each time, the wear in mm along the flank, the backlash and the transmission error in rad, and the peak
        pressure in MPa.

    Raises:
        InputError: The case or an argument is not valid, or the wear would be too deep for the method.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> case = cyclofem.load_case(cyclofem.example("khv240"), {"load.speed": 500})
        >>> worn = cyclofem.wear(case, "rigid", coefficient=1e-11, hours=50, steps=2)
        >>> worn.hours.tolist()
        [0.0, 25.0, 50.0]
    """
    target = checked_folder(folder, formats)
    given = {"wear.coefficient": coefficient, "wear.hours": hours}
    case = load_case(case, {key: value for key, value in given.items() if value is not None})
    if angles is not None:
        check_whole("angles", angles, 1, min(limits.FIELD_STEPS * 10, limits.CONTACT_RESULTS // 4 // case.cylinders))
    result = wear_history(case, make_model(model, quality), steps, angles)
    if target:
        folders.write_chapter(wear_chapter(result), case, target)
    warn(result.warnings)
    return result
