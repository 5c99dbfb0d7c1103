"""The public function of the analysis `history`."""

import numpy as np
from numpy.typing import ArrayLike

from cyclofem.analyses.history.compute import StressHistory, stress_history
from cyclofem.analyses.history.report import history_chapter
from cyclofem.analyses.stress.compute import read_points
from cyclofem.analytic.dang_van import SENSITIVITY
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.names import QUALITIES
from cyclofem.parsing.arguments import check_choice
from cyclofem.reporting import folders


def history(
    case: Source,
    at: ArrayLike | None = None,
    *,
    tooth: int | None = None,
    satellite: int | None = None,
    steps: int = 120,
    sensitivity: float = SENSITIVITY,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> StressHistory:
    """Follow the stress over a cycle, on a map of one tooth and at given points.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        at: One point (x, y) in mm from the satellite's centre, or a list of such points.
        tooth: The tooth to map, counted from 0. By default it is the one with the largest pin pressure.
        satellite: The satellite, counted from 0. By default it is the one with the largest pin pressure.
        steps: The number of solved angles in each turn of the crank, at least 36.
        sensitivity: The sensitivity α to hydrostatic stress in Dang Van's criterion, from 0 to 1.5.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        folder: Where to write the tables and plots. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        The range of orthogonal shear and Dang Van's stress in MPa, and the history of each point.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.

    Example:
        >>> case = cyclofem.example("khv240")
        >>> result = cyclofem.history(case, at=(0, -100), steps=36, quality="draft")
        >>> len(result.points)
        1
    """
    target = checked_folder(folder, formats)
    case = load_case(case)
    check_choice("quality", quality, QUALITIES)
    points = np.empty(0, complex) if at is None else read_points(at)
    result = stress_history(case, quality, steps, satellite, tooth, points, sensitivity)
    if target:
        folders.write_chapter(history_chapter(result), case, target)
    warn(result.warnings)
    return result
