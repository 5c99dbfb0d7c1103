"""The life, as `run` adds it to a case with [life]."""

from dataclasses import replace

from cyclofem.analyses.common.in_run import Plan, SolvedDrive, or_left_out
from cyclofem.analyses.life.compute import PittingLife, check_life_data, life_of_solution
from cyclofem.analyses.life.report import life_chapter
from cyclofem.analyses.sweep.worst_angle import worst_of
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError

chapter = life_chapter


def plan(case: Case) -> Plan:
    """The life is left out if the case has the data for neither teeth nor bearings."""
    if not case.life:
        return None
    with or_left_out("life"):
        check_life_data(case)
    return _compute


def _compute(drive: SolvedDrive) -> PittingLife:
    """The solid model's pressure holds the load across the face, so it gives the life where it can."""
    lost: tuple[str, ...] = ()
    if drive.solid:
        model, cycle = drive.solid
        try:
            return life_of_solution(drive.case, model, worst_of(cycle))
        except ConvergenceError as error:
            lost = (f"life: the life is that of the plane model, because the {model.name} model failed in {error}",)
    life = life_of_solution(drive.case, drive.reference, drive.worst)
    return replace(life, warnings=(*lost, *life.warnings))
