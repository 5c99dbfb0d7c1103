"""The pitting life, as `run` adds it to a case with [life]."""

from cyclofem.analyses.common.in_run import Plan, SolvedDrive, or_left_out
from cyclofem.analyses.life.compute import PittingLife, check_life_data, life_of_solution
from cyclofem.analyses.life.report import life_chapter
from cyclofem.case.schema import Case

chapter = life_chapter


def plan(case: Case) -> Plan:
    """The life is left out if the table lacks the data of both methods."""
    if not case.life:
        return None
    with or_left_out("life"):
        check_life_data(case)
    return _compute


def _compute(drive: SolvedDrive) -> PittingLife:
    return life_of_solution(drive.case, drive.reference, drive.worst)
