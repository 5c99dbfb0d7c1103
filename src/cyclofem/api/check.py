"""The public function of the analysis `check`."""

from cyclofem.analyses.check.compute import Inspection, inspect_drive
from cyclofem.analyses.check.report import check_chapter
from cyclofem.api.cases import Formats, Place, Source, checked_folder, read_source
from cyclofem.errors import InputError
from cyclofem.reporting import folders


def check(case: Source, folder: Place | None = None, *, formats: Formats = ()) -> Inspection:
    """Find all errors and warnings of a case, and return them instead of raising an error.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        folder: Where to write the findings and a drawing of the drive. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        The findings, and the peak pressures in MPa on a rigid satellite.

    Raises:
        InputError: The folder or a format is not valid.

    Example:
        >>> cyclofem.check(cyclofem.example("khv240")).ok
        True
    """
    target = checked_folder(folder, formats)
    try:
        result = inspect_drive(read_source(case))
    except InputError as error:
        result = Inspection(None, tuple(str(error).splitlines()))
    # With nothing to draw, a folder is written only to replace the findings of an earlier check.
    if target and (result.case or (target.path / "check.json").exists()):
        folders.write_chapter(check_chapter(result), result.case, target)
    return result
