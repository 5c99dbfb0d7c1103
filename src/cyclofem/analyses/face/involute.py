"""The involute tooth of Plekhanov and Ovsyannikov (2024), by their equations or as a solid."""

import math
import numbers
from functools import lru_cache

from cyclofem.analyses.face.solid import SolidTooth
from cyclofem.analyses.face.tooth_pair import Relief, ToothPair
from cyclofem.analytic import freed_involute as paper
from cyclofem.analytic.freed_involute import InvoluteLoad
from cyclofem.case.materials import Elastic
from cyclofem.errors import InputError
from cyclofem.geometry.tooth_sections import Section, involute_tooth
from cyclofem.models.names import QUALITIES
from cyclofem.parsing.arguments import check_choice

# The paper's model is linear and names no gears. The solid needs some: two of 40 teeth, at about 1000 MPa.
MODULE = 4.0
TEETH = 40
LINE_LOAD = 380.0
STEEL = Elastic(youngs_modulus=210_000, poisson_ratio=paper.POISSON_RATIO)


@lru_cache(maxsize=1)
def _section() -> Section:
    return involute_tooth(MODULE, TEETH, paper.PRESSURE_ANGLE)


def involute_pair(modules_wide: float) -> ToothPair:
    """Two like teeth that touch on their pitch circles."""
    width = modules_wide * MODULE
    radius = MODULE * TEETH / 2 * math.sin(paper.PRESSURE_ANGLE)
    # The tooth's thickness limits the strip of load before its flank's radius does.
    return ToothPair(
        _section(), _section(), (STEEL, STEEL), width, width, 1.5 * MODULE, 4 * MODULE, 2 / radius, LINE_LOAD * width
    )


def involute_load(
    main_length: float, cantilever_length: float, nominal_factor: float, model: str, root_shear: bool, quality: str
) -> InvoluteLoad:
    """The load along a tooth with B and l in modules, at the tilt that K*_β stands for."""
    check_choice("model", model, ("printed", "one-sided", "fem"))
    check_choice("quality", quality, QUALITIES)
    for name, value, least, most in (
        ("main_length", main_length, 2, 100),
        ("cantilever_length", cantilever_length, 0.05, 20),
        ("nominal_factor", nominal_factor, 1, 5),
    ):
        if not isinstance(value, numbers.Real) or not least <= value <= most:
            raise InputError(f"{name}: must be a number from {least} to {most}, got {value!r}")
    if model != "fem":
        return paper.paper_load(main_length, cantilever_length, nominal_factor, model == "one-sided", root_shear)
    solid = SolidTooth(involute_pair(main_length + 2 * cantilever_length), quality)
    tilt = paper.nominal_tilt(main_length, nominal_factor) * LINE_LOAD / (STEEL.youngs_modulus * MODULE)
    plain, freed = (solid.solve(tilt, Relief(length * MODULE)) for length in (0, cantilever_length))
    stress = freed.root_stress * MODULE / LINE_LOAD
    return InvoluteLoad(freed.position / MODULE, freed.line_load / LINE_LOAD, plain.load_factor, stress)
