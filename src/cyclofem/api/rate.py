"""The public function of the analysis `rate`."""

from cyclofem.analyses.common.allowable_stress import allowed_stress
from cyclofem.analyses.face.compute import face_load
from cyclofem.analyses.rate.compute import StressRating, needs_face_factor, rate_stress
from cyclofem.analyses.rate.report import rating_chapter
from cyclofem.analyses.sweep.worst_angle import worst_with_cycle
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.registry import ModelChoice, make_model
from cyclofem.reporting import folders


def rate(
    case: Source,
    model: ModelChoice = "resolved",
    *,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> StressRating:
    """Rate the contact stress by the formula of Zaytseva (2023), pin by pin, and by a model.

    If the case has a table [face], K_Hβ is computed at the pin with the largest pressure, unless
    rating.face_load_factor gives it. With elastic shafts, K_Hs comes from the model's cycle, unless
    rating.satellite_load_factor is a number over 1. The model `solid` gives K_Hβ itself. Its pressure already includes
    both factors, so they are not applied to it again.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        model: The name of a built-in model or a plugin, or your own class or object.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        folder: Where to write the tables and plots. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        Each stress in MPa, with its load factor and its safety factor.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> case = cyclofem.load_case(cyclofem.example("khv240"), {"rating.allowed_stress": 1500})
        >>> cyclofem.rate(case, "rigid").stresses["rigid"].safety_factor > 1
        True
    """
    target = checked_folder(folder, formats)
    case = load_case(case)
    chosen = make_model(model, quality)
    allowed_stress(case)  # refuse missing data before any work is spent
    models = {each.name: each for each in (make_model("ideal"), chosen)}
    solved = [worst_with_cycle(case, each) for each in models.values()]
    worst, cycle = solved[-1]
    across = face_load(case, worst, "fem", quality, "pressure") if needs_face_factor(case, cycle) else None
    result = rate_stress(case, solved, across)
    if target:
        folders.write_chapter(rating_chapter(result), case, target)
    warn(result.warnings)
    return result
