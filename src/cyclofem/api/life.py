"""The public function of the analysis `life`."""

from cyclofem.analyses.life.compute import PittingLife, check_life_data, life_at_stress, life_of_solution
from cyclofem.analyses.life.report import life_chapter
from cyclofem.analyses.sweep.worst_angle import worst_solution
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.errors import InputError
from cyclofem.models.registry import ModelChoice, make_model
from cyclofem.parsing.units import read_quantity
from cyclofem.reporting import folders


def life(
    case: Source,
    model: ModelChoice = "reduced",
    *,
    stress: float | str | None = None,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> PittingLife:
    """Estimate the life of the teeth and the bearings, and find the part that fails first.

    The teeth are rated by ISO 6336-5 or by Medovshchikov and Sinitsyna (2025). The bearings are rated by ISO 281 and
    ISO/TS 16281.

    Args:
        case: The drive, with a [life] table and load.speed: a Case, or anything that `load_case` takes.
        model: The name of a built-in model or a plugin, or your own class or object.
        stress: The teeth's peak contact stress in MPa, or a string with its unit. By default it is the model's.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        folder: Where to write the tables and plots. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        The life in hours by each method that the case has the data for, and each part's life or safety factor.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> changes = {"life.hardness_hb": 300, "load.speed": 500}
        >>> case = cyclofem.load_case(cyclofem.example("khv240"), changes)
        >>> cyclofem.life(case, stress=900).gost.hours > cyclofem.life(case, stress=1000).gost.hours
        True
    """
    target = checked_folder(folder, formats)
    case = load_case(case)
    chosen = make_model(model, quality)
    check_life_data(case, stress is not None)
    if stress is None:
        result = life_of_solution(case, chosen, worst_solution(case, chosen))
    elif 1e-3 <= (given := read_quantity(stress, "stress", "stress", "MPa")) <= 1e5:
        result = life_at_stress(case, chosen, given)
    else:
        raise InputError(f"stress: must be a positive number of MPa, at most 100000, got {stress!r}")
    if target:
        folders.write_chapter(life_chapter(result), case, target)
    warn(result.warnings)
    return result
