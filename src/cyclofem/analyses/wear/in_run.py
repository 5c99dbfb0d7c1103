"""`run` does not wear the teeth, and says so to a case with [wear]."""

from cyclofem.analyses.common.in_run import LeftOutError, Plan
from cyclofem.case.schema import Case


def plan(case: Case) -> Plan:
    """Wear takes twenty cycles or more, and `run` is to stay quick."""
    if case.wear:
        raise LeftOutError(
            "wear is left out of this run, because it needs many cycles. Use the command `cyclofem wear`, which reads "
            "[wear]"
        )
    return None
