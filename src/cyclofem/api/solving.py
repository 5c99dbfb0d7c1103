"""The public functions of the plane models."""

from collections.abc import Sequence
from pathlib import Path

from cyclofem.analyses.common.angles import even_angles
from cyclofem.analyses.modify.compute import ModificationStudy, find_modifications, set_aside
from cyclofem.analyses.modify.report import modification_chapter
from cyclofem.analyses.run.all_models import Comparison
from cyclofem.analyses.sweep.compute import Sweep, sweep_cycle
from cyclofem.analyses.sweep.report import sweep_chapter
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.registry import ModelChoice, checked_assembly, make_model, solve_assembly
from cyclofem.models.result import Solution
from cyclofem.parsing.units import ARCMIN, read_quantity
from cyclofem.reporting import folders


def solve(
    case: Source, model: ModelChoice = "resolved", angle: float | str = 0, *, quality: str = "normal"
) -> Solution:
    """One model at one crank angle in degrees."""
    solution = solve_assembly(make_model(model, quality), checked_assembly(load_case(case), angle))
    warn(solution.warnings)
    return solution


def sweep(
    case: Source,
    model: ModelChoice = "reduced",
    steps: int | None = None,
    *,
    quality: str = "normal",
    torsion: bool = True,
    folder: Place | None = None,
    formats: Formats = (),
) -> Sweep:
    """One model over the drive's period, with CSV, plots and a GIF if a folder is named.

    `torsion=False` leaves out backlash, lost motion and the torque–twist curve, and their extra solutions.
    """
    target, case = checked_folder(folder, formats), load_case(case)
    if steps is not None:
        even_angles(case, steps)  # too many are refused before the model loads
    result = sweep_cycle(case, make_model(model, quality), steps, torsion)
    if target:
        folders.write_chapter(sweep_chapter(result), result.case, target)
    warn(result.warnings)
    return result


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
    """The main job: sweep the cycle, solve all models at the worst angle, and write the report to a folder.

    Each method that the case has a table for is added, and so are any further `models`.
    """
    from cyclofem.analyses.run.compute import main_job
    from cyclofem.analyses.run.folder import write_run

    target = checked_folder(folder, formats)
    result = main_job(load_case(case), angle, quality, steps, models)
    if target:
        warn(write_run(result, target)["notes"], UserWarning)
    warn(result.warnings)
    return result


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
    """The modifications with the least peak pressure, for a backlash in arcmin or with its unit.

    The equidistant and the shift are always searched. `search` may add "rotation", "relief" or both.
    """
    search = [search] if isinstance(search, str) else list(search)
    target, aim = checked_folder(folder, formats), ARCMIN * read_quantity(backlash, "backlash", "angle", "arcmin")
    result = find_modifications(load_case(case, set_aside(search)), aim, make_model(model, quality), steps, search)
    if target:
        folders.write_chapter(modification_chapter(result), result.case, target)
    warn(result.warnings)
    return result


def write_mesh(
    case: Source, file: Place, angle: float | str = 0, *, quality: str = "normal", satellite: int = 0
) -> None:
    """A satellite's mesh, graded for a crank angle in degrees, as .msh, .vtu or a .geo script."""
    from cyclofem.export import meshes

    meshes.write_mesh(load_case(case), Path(file), angle, quality, satellite)
