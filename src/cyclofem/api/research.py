"""The public functions for stress fields and validation. Each loads its study when it is called."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from cyclofem.analytic.dang_van import SENSITIVITY
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.names import QUALITIES
from cyclofem.models.registry import ModelChoice, make_model
from cyclofem.parsing.arguments import check_choice
from cyclofem.reporting import folders
from cyclofem.reporting.files import check_file, write_text

if TYPE_CHECKING:
    from cyclofem.analyses.history.compute import StressHistory
    from cyclofem.analyses.stress.compute import StressStudy
    from cyclofem.analyses.validate.suite import Validation


def stress(
    case: Source,
    model: ModelChoice = "resolved",
    angle: float | str | None = None,
    *,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> "StressStudy":
    """The stress field with its hot spots and probes, at a crank angle in degrees or at the worst one."""
    from cyclofem.analyses.stress.compute import study_stress
    from cyclofem.analyses.stress.report import stress_chapter

    target, case = checked_folder(folder, formats), load_case(case)
    result = study_stress(case, make_model(model, quality), angle)
    if target:
        folders.write_chapter(stress_chapter(result), case, target)
    warn(result.warnings)
    return result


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
) -> "StressHistory":
    """Stress over a cycle, mapped over a tooth and at the points (x, y) in mm that `at` names.

    The tooth is by default that of the largest pin pressure, and `sensitivity` is Dang Van's α.
    """
    from cyclofem.analyses.history.compute import stress_history
    from cyclofem.analyses.history.report import history_chapter
    from cyclofem.analyses.stress.compute import read_points

    target, case = checked_folder(folder, formats), load_case(case)
    check_choice("quality", quality, QUALITIES)
    points = np.empty(0, complex) if at is None else read_points(at)
    result = stress_history(case, quality, steps, satellite, tooth, points, sensitivity)
    if target:
        folders.write_chapter(history_chapter(result), case, target)
    warn(result.warnings)
    return result


def validate(names: str | Sequence[str] = (), *, jobs: int | None = None, file: Place | None = None) -> "Validation":
    """The rows of the named comparisons, or of all. `file` is where to write them as a Markdown page."""
    from cyclofem.analyses.validate.report import validation_page
    from cyclofem.analyses.validate.suite import run_suite

    if file is not None:
        check_file(Path(file))
    result = run_suite([names] if isinstance(names, str) else names, jobs)
    if file is not None:
        write_text(Path(file), validation_page(result))
    return result
