"""The case: a drive and its load, whose tables agree with each other."""

from typing import Self

from pydantic import model_validator

from cyclofem.case.conflicts import conflicts
from cyclofem.case.drive_tables import CaseTables


class Case(CaseTables):
    """A drive and its load, with the tables and keys of the case file as attributes."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if problems := conflicts(self):
            raise ValueError("\n".join(problems))
        return self
