"""A series of solutions in which each one starts from the one before."""

from typing import Any

from cyclofem.geometry.assembly import Assembly
from cyclofem.models.capabilities import capabilities_of
from cyclofem.models.registry import Model
from cyclofem.models.result import Solution


class _Continuation:
    """Holds the start that the model itself does not keep. The last digits depend on the order of the solutions."""

    def __init__(self, model: Any) -> None:
        self.name = model.name
        self.capabilities = capabilities_of(model)
        self._model = model
        self._start = None

    def solve(self, assembly: Assembly) -> Solution:
        solution, self._start = self._model.solve_from(assembly, self._start)
        return solution


def continued(model: Model) -> Model:
    """The model for one series, with warm starts if it can take them."""
    return _Continuation(model) if capabilities_of(model).warm_start else model
