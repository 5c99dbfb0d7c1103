"""The public function of the analysis `fit`, and the case that `init --from` writes from such a fit."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclofem.api.cases import Formats, Place, checked_folder, warn
from cyclofem.errors import ConvergenceError, InputError, distinct
from cyclofem.geometry.checks.profile_findings import shape_notes
from cyclofem.models.load_check import drive_warnings
from cyclofem.parsing.arguments import check_choice
from cyclofem.reporting import folders
from cyclofem.reporting.files import check_kept, write_text

if TYPE_CHECKING:
    from cyclofem.analyses.fit.compute import ProfileFit
    from cyclofem.profile_io.reader import ProfilePoints


def fit(
    file: Place,
    *,
    unit: str | None = None,
    layer: str | None = None,
    teeth: int | None = None,
    trochoid: str | None = None,
    folder: Place | None = None,
    formats: Formats = (),
) -> "ProfileFit":
    """Fit the tooth count, eccentricity, pin circle and pin diameter to the profile in a file.

    Args:
        file: A table (CSV, xlsx), a drawing (DXF, SVG) or a solid (STEP, STL).
        unit: The unit of length, such as "mm" or "in". It overrides that of the file.
        layer: The layer or sheet that holds the profile, where the file has several outlines.
        teeth: The number of teeth. It selects one of several outlines, or repeats a single drawn tooth.
        trochoid: "epi" or "hypo". By default both are tried.
        folder: Where to write the tables and plots. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        The dimensions in mm with their uncertainties. `notes` says what was assumed in reading the file.

    Raises:
        InputError: The file cannot be read, or holds no such profile.
        ConvergenceError: The fit has not converged.

    Example:
        >>> cyclofem.write_profile(cyclofem.example("khv240"), "profile.csv")
        >>> found = cyclofem.fit("profile.csv")
        >>> found.pins, round(found.circle_diameter.value, 2)
        (24, 240.0)
    """
    target = checked_folder(folder, formats)
    file = Path(file)
    check_kept([file], target, "fit.csv")
    result = _read_and_fit(file, unit, layer, teeth, trochoid)[1]
    if target:
        from cyclofem.analyses.fit.report import fit_chapter

        folders.write_chapter(fit_chapter(result), None, target)
    warn(result.warnings)
    return result


def _read_and_fit(
    file: Path, unit: str | None, layer: str | None, teeth: int | None, trochoid: str | None
) -> "tuple[ProfilePoints, ProfileFit]":
    from cyclofem.profile_io.reader import read_profile

    if trochoid is not None:
        check_choice("trochoid", trochoid, ("epi", "hypo"))
    profile = read_profile(file, unit, layer=layer, teeth=teeth)
    from cyclofem.analyses.fit.compute import fit_profile  # late, so that a refusal is quick

    try:
        result = replace(fit_profile(profile.points, trochoid), notes=profile.notes)
    except (InputError, ConvergenceError) as error:
        raise type(error)(f"{file}: {error}") from None
    if teeth not in (None, result.teeth):
        raise InputError(f"teeth: the profile in {file} has {result.teeth} teeth, not {teeth}")
    return profile, result


def write_drawn_case(drawing: Path, file: Path, given: Mapping[str, Any]) -> dict[str, Any]:
    """What `cyclofem init --from` does. `given` has its flags' values, and the result is what it prints as JSON."""
    from cyclofem.analyses.init.compute import drawn_case
    from cyclofem.analyses.init.local_flaws import without_local_flaws
    from cyclofem.analyses.init.report import case_text

    if file.exists() and drawing.exists() and file.samefile(drawing):
        raise InputError(f"{file}: this file is the drawing itself. Name another file for the case")
    reading = given.get("unit"), given.get("layer"), given.get("teeth")
    found, fitted = _read_and_fit(drawing, *reading, given.get("trochoid"))
    if fitted.alternative and found.outlines:  # holes inside the teeth make a disc, and those outside a ring
        inside = [abs(vertices[0] - fitted.curve.centre) < fitted.curve.valley_radius for vertices, _ in found.outlines]
        if all(inside):
            found, fitted = _read_and_fit(drawing, *reading, "epi")
    try:
        path = Path(os.path.relpath(drawing, file.parent)).as_posix()
    except ValueError:  # on another drive of Windows
        path = drawing.resolve().as_posix()
    fitted = without_local_flaws(fitted)
    draft, case = drawn_case(found, fitted, path, given)
    profile = {"file": path, **{key: given[key] for key in ("unit", "layer") if key in given}}
    profile |= {} if draft.drawn_teeth else {"teeth": False}
    notes = distinct([() if draft.needs_file else found.notes, draft.notes, shape_notes(case)])
    write_text(file, case_text(draft, drawing.stem, profile, [*found.notes, *draft.warnings]))
    warnings = distinct(
        [drive_warnings(case), () if draft.needs_file else found.warnings, fitted.warnings, draft.warnings]
    )
    return {"drawing": str(drawing), "guesses": draft.guessed, "warnings": warnings, "notes": notes}
