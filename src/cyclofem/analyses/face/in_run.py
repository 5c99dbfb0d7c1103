"""The load across the face, as `run` adds it to a case with [face]."""

from cyclofem.analyses.common.in_run import Plan, SolvedDrive
from cyclofem.analyses.face.compute import FaceLoad, face_load
from cyclofem.analyses.face.report import face_chapter
from cyclofem.analyses.sweep.worst_angle import worst_of
from cyclofem.case.schema import Case
from cyclofem.geometry.tooth_sections import slot_of

chapter = face_chapter


def plan(case: Case) -> Plan:
    """A slot that does not fit stops the run."""
    if not case.face:
        return None
    slot_of(case)
    return _compute


def _compute(drive: SolvedDrive) -> FaceLoad:
    loaded = drive.solution if drive.angle_given else worst_of(drive.cycle, "force")
    return face_load(drive.case, loaded, "fem", drive.quality, "force")
