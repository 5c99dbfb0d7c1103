"""A cycle as a folder of VTU files, which ParaView plays."""

from collections.abc import Iterable

from cyclofem.case.schema import Case
from cyclofem.errors import distinct
from cyclofem.export.vtu import write_index, write_step
from cyclofem.models.result import Solution
from cyclofem.reporting.files import Folder
from cyclofem.reporting.folders import replacing
from cyclofem.reporting.records import Record, stamped


def write_series(case: Case, solutions: Iterable[tuple[int, Solution]], folder: Folder, coarse: bool) -> Record:
    """Write each numbered solution as it comes, and keep none. The result is what series.json holds.

    `coarse` says that the fields are on a mesh that does not resolve the contacts.
    """
    steps = {}
    warnings = []
    with replacing(folder, "series") as (stage, record):
        for number, solution in solutions:
            steps[solution.angle] = write_step(case, solution, stage.path, f"step_{number:04}_", True)
            warnings.append(solution.warnings)
        if solution.satellites[0].field is None and solution.satellites[0].solid_field is None:
            warnings.append(
                (
                    f"{solution.model}: this model has no stress field, so the series shows only the cylinders and the "
                    "forces",
                )
            )
        write_index(steps, stage.path / "series.pvd", solution.model, coarse)
        about = {"model": solution.model, "angles_deg": sorted(steps), "warnings": distinct(sorted(warnings))}
        record |= stamped(case, about)
    return record
