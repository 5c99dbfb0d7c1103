"""Any model's peak pin pressures under many sets of pin errors."""

from contextlib import suppress
from typing import Any

import numpy as np

from cyclofem.arrays import Floats
from cyclofem.errors import ConvergenceError
from cyclofem.geometry.assembly import Assembly
from cyclofem.models.batch_solvers import Batch, advanced
from cyclofem.models.capabilities import capabilities_of
from cyclofem.models.registry import solve_assembly


def peak_pressures(model: Any, assembly: Assembly, usual: Floats) -> Batch:
    """The solver for sets of errors near `usual`. What the model's own batch leaves unsolved is solved one by one."""
    quick = model.batch(assembly, usual) if capabilities_of(model).batches else None

    def solve(advance: Floats) -> Floats:
        peaks = quick(advance) if quick else np.full(len(advance), np.nan)
        for i in np.flatnonzero(np.isnan(peaks)):
            with suppress(ConvergenceError):
                peaks[i] = solve_assembly(model, advanced(assembly, advance[i])).max_pin_pressure
        return peaks

    return solve
