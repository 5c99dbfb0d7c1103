"""The public function of the analysis `modify`."""

from collections.abc import Sequence

from cyclofem.analyses.modify.compute import ModificationStudy, find_modifications, set_aside
from cyclofem.analyses.modify.report import modification_chapter
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.registry import ModelChoice, make_model
from cyclofem.parsing.units import ARCMIN, read_quantity
from cyclofem.reporting import folders


def modify(
    case: Source,
    backlash: float | str,
    model: ModelChoice = "reduced",
    steps: int | None = None,
    *,
    search: str | Sequence[str] = (),
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> ModificationStudy:
    """Find the profile modifications that give the lowest peak pressure for a given backlash.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        backlash: The mean backlash of the loaded member in arcmin, or a string with its unit.
        model: The name of a built-in model or a plugin, or your own class or object.
        steps: The number of crank angles in the drive's period. By default there are at least 180.
        search: Further modifications to search: "rotation", "relief" or both. The equidistant and the shift
            modification are always searched.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        folder: Where to write the tables and plots. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        All candidates and the best one, with modifications in mm and pressures in MPa.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> case = cyclofem.example("khv240")
        >>> best = cyclofem.modify(case, "2 arcmin", "rigid", steps=12).best
        >>> print(f"{best.backlash * 3438:.1f} arcmin")
        2.0 arcmin
    """
    search = [search] if isinstance(search, str) else list(search)
    target = checked_folder(folder, formats)
    aim = ARCMIN * read_quantity(backlash, "backlash", "angle", "arcmin")
    result = find_modifications(load_case(case, set_aside(search)), aim, make_model(model, quality), steps, search)
    if target:
        folders.write_chapter(modification_chapter(result), result.case, target)
    warn(result.warnings)
    return result
