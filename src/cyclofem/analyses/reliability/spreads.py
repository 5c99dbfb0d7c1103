"""How transmission error, backlash and stiffness scatter between the drives of one population."""

import logging
import math
from dataclasses import dataclass, field

import numpy as np

from cyclofem.analyses.common.angles import angles_over_turn
from cyclofem.analyses.reliability.sampling import FullPass, Population, Sampler
from cyclofem.analytic.backlash import backlash
from cyclofem.arrays import Floats
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError
from cyclofem.geometry.assembly import Assembly, assemble
from cyclofem.models.registry import Model, solve_assembly

log = logging.getLogger(__name__)

SPREAD_SAMPLES = 30
SPREAD_ANGLES = 120
_BACKLASH_ANGLES = 24  # a mean needs fewer angles than a peak


@dataclass(frozen=True, eq=False)
class Spreads:
    """Each sample's transmission error, backlash and stiffness, at the member that `load.on` names.

    A value is NaN where a solver failed.
    Each sample is solved under the case's torque at `angles`, which are crank angles in degrees over one turn of the
    output. `transmission_error` is the twist in rad from peak to peak over these. `backlash` in rad and the tangent
    `torsional_stiffness` in N·m/arcmin are means. `nominal` has the same three for the drive with no drawn error.
    """

    angles: Floats = field(repr=False)
    transmission_error: Floats = field(repr=False)
    backlash: Floats = field(repr=False)
    torsional_stiffness: Floats = field(repr=False)
    nominal: dict[str, float]

    @property
    def failed_samples(self) -> int:
        """The number of samples on which a solver did not converge."""
        return int(np.isnan(self.backlash).sum())


def _figures(model: Model, assemblies: list[Assembly]) -> dict[str, float]:
    ratio = assemblies[0].case.twist_ratio
    solutions = [solve_assembly(model, each) for each in assemblies]
    some = assemblies[:: math.ceil(len(assemblies) / _BACKLASH_ANGLES)]
    return {
        "transmission_error": ratio * float(np.ptp([each.ring_rotation for each in solutions])),
        "backlash": ratio * float(np.mean([backlash(each) for each in some])),
        "torsional_stiffness": float(np.mean([each.torsional_stiffness for each in solutions])),
    }


class _Figures(FullPass):
    """A block is one sample, as that takes many solutions."""

    @property
    def blocks(self) -> int:
        return self.population.count

    def samples(self, block: int) -> range:
        return range(block, block + 1)

    def measure(self, model: Model, assemblies: list[Assembly]) -> dict[str, float]:
        return _figures(model, assemblies)


def sample_spreads(population: Population, case: Case, model: Model, angles: int, sampler: Sampler) -> Spreads:
    """Solve every sample of the population at so many angles."""
    title = f"{model.name}: transmission error, backlash and stiffness of {population.count} samples at {angles} angles"
    log.info("%s", title)
    seen = angles_over_turn(case, angles)
    assemblies = [assemble(case, angle) for angle in seen]
    nominal = _figures(model, assemblies)
    columns = {key: np.full(population.count, np.nan) for key in nominal}
    for sample, (found,) in sampler.results(_Figures(population, assemblies, model), title):
        for key, value in (found or {}).items():
            columns[key][sample] = value
    spreads = Spreads(seen, **columns, nominal=nominal)
    if spreads.failed_samples == population.count:
        raise ConvergenceError(
            f"the {model.name} model failed to converge at some crank angle in each of the {population.count} samples"
        )
    return spreads
