"""The case: a drive and its load, whose tables agree with each other."""

from typing import Self

from pydantic import model_validator

from cyclofem.case.conflicts import conflicts
from cyclofem.case.drive_tables import CaseTables


class Case(CaseTables):
    """A drive and its load, with the tables and keys of the case file as attributes."""

    # A slot is left out of copies and of pickles, in which the hash would be wrong.
    __slots__ = ("_hash",)

    def __hash__(self) -> int:
        """It is formed once, as each crank angle looks the case up in several caches."""
        try:
            return object.__getattribute__(self, "_hash")
        except AttributeError:
            found = hash(tuple(getattr(self, key) for key in type(self).model_fields))
            object.__setattr__(self, "_hash", found)
            return found

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if problems := conflicts(self):
            raise ValueError("\n".join(problems))
        return self
