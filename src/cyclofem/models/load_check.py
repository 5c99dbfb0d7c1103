"""A first look at a drive's load on the rigid satellite, in milliseconds, and what it warns of."""

import math
from contextlib import suppress
from functools import lru_cache

import numpy as np

from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.yield_check import FIRST_YIELD, crushing_share, strength, yielding
from cyclofem.case.guesses import guess_warnings, value_at
from cyclofem.case.materials import Elastic
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError
from cyclofem.geometry.assembly import assemble
from cyclofem.geometry.checks.findings import geometry_doubts
from cyclofem.geometry.links import Kind
from cyclofem.models.elastic_parts import bending_stresses
from cyclofem.models.freed_ends import without_end_springs
from cyclofem.models.names import KINDS, kind_name
from cyclofem.models.result import Solution
from cyclofem.models.solution_builder import hertz_stress
from cyclofem.models.spring_links import SpringLinks
from cyclofem.parsing.units import about

_ANGLES = 360 * (np.arange(5) * (math.sqrt(5) - 1) / 2 % 1)
_BOUGHT_PARTS = "pins.sleeve", "output_pins.sleeve", "crankshaft.support_bearing"
_SOLIDS = 300, 1.3e6  # moduli in MPa, from a soft polymer to past diamond


@lru_cache(maxsize=16)
def estimated_pressures(case: Case) -> dict[str, float]:
    """The peak pressure in MPa at each kind of contact, over a few angles."""
    case = without_end_springs(case)  # they hardly move the peak, and would need a mesh
    peaks = np.zeros(len(Kind))
    for angle in _ANGLES:
        with suppress(ConvergenceError), np.errstate(all="ignore"):
            links = SpringLinks.of(assembly := assemble(case, angle))
            pressure = hertz_stress(links.solve(links.load).force, assembly.geometry, contact_compliance(assembly))[0]
            np.fmax.at(peaks, assembly.contacts.kind, pressure)
    return dict(zip(KINDS, peaks.tolist(), strict=True))


def check_load(case: Case) -> Case:
    """The case itself, or InputError if its load would crush it."""
    pressures = estimated_pressures(case)
    torque = case.load.torque
    if (share := crushing_share(case, pressures)) <= 1:
        return case
    lighter = case.model_copy(update={"load": case.load.model_copy(update={"torque": 1e-6 * torque / share**2})})
    if crushing_share(lighter, estimated_pressures(lighter)) > 0.9:
        keys = "load.speed, " * bool(case.load.speed) + "errors, satellite"
        raise InputError(
            f"{keys}: centrifugal force or interference alone would crush the contacts, even with no torque. Check "
            "these values and their units"
        )
    line = (
        f"load.torque: {torque:g} N·m would crush this drive, with about {about(max(pressures.values()))} MPa at its "
        f"contacts. The models can solve it up to about {about(0.9 * torque / share**2, 2)} N·m. Check that lengths "
        "are in mm (not cm, inches or metres), the torque in N·m (not N·mm), and moduli in MPa"
    )
    raise InputError("\n".join([*_odd_moduli(case), line, *geometry_doubts(case)]))


@lru_cache(maxsize=16)
def drive_warnings(case: Case) -> tuple[str, ...]:
    """What is doubtful about a sound drive, whichever model is to solve it."""
    pressures = estimated_pressures(case)
    found = []
    for kind, table, limit in yielding(case, pressures):
        value, source = strength(case, table)
        found.append(
            f"load.torque: the contacts are loaded beyond yield. With a rigid satellite, the {kind_name(kind)}s press "
            f"with about {pressures[kind]:.4g} MPa. But {table}.material yields from a pressure of {limit:.4g} MPa, "
            f"for a yield strength of {value:.4g} MPa ({source}). By this estimate, yield starts at about "
            f"{about(case.load.torque * (limit / pressures[kind]) ** 2)} N·m. An elastic satellite may have higher "
            "pressures, and yield much sooner. The models ignore plastic deformation"
        )
    return (*guess_warnings(case), *geometry_doubts(case), *_odd_moduli(case), *found)


def _odd_moduli(case: Case) -> list[str]:
    found = []
    for table in ("satellite", "pins", "output_pins", "bearing", "crankshaft", "carrier", "housing", *_BOUGHT_PARTS):
        material = value_at(case, f"{table}.material")
        if isinstance(material, Elastic) and not _SOLIDS[0] <= (modulus := material.youngs_modulus) <= _SOLIDS[1]:
            unit = "GPa" if modulus < _SOLIDS[0] else "Pa"
            hint = f'values in {unit} are written "{modulus:g} {unit}"' if modulus >= 0.3 else 'steel has "210 GPa"'
            found.append(
                f"{table}.material.youngs_modulus: {modulus:g} MPa is not plausible for a gear material. A number "
                f"without a unit is in MPa, and {hint}"
            )
    return found


def peak_pressures(solution: Solution) -> dict[str, float]:
    """In MPa, by the kind of contact."""
    return {
        kind: max(float(getattr(satellite, kind).peak_pressure.max(initial=0)) for satellite in solution.satellites)
        for kind in KINDS
    }


def harder_contacts(solution: Solution) -> dict[str, float]:
    """The peak pressures in MPa of those kinds of contact that press harder than the ring pins."""
    pressures = peak_pressures(solution)
    return {kind: pressure for kind, pressure in pressures.items() if pressure > pressures["pins"]}


@lru_cache(maxsize=16)
def _estimated_yield(case: Case) -> list[str]:
    return [kind for kind, _, _ in yielding(case, estimated_pressures(case))]


def _yielding_parts(case: Case, solution: Solution) -> list[str]:
    """The places around the satellites at which the stress is beyond yield."""
    places = [
        f"in bending of the {key.replace('_', ' ')}"
        for key, stress in bending_stresses(case, solution).items()
        if stress > strength(case, key)[0]
    ]
    if solution.housing and case.housing:
        weaker = min(strength(case, table)[0] for table in ("housing", "pins"))
        if solution.housing.groove_pressure.max() > FIRST_YIELD[case.analysis.plane] * weaker:
            places.append("in the grooves of the housing")
    return places


def yield_warnings(case: Case, solution: Solution) -> list[str]:
    """Yield that this solution shows, where the estimate shows none or a pressure that is over 5 % lower."""
    pressures = peak_pressures(solution)
    estimate = estimated_pressures(case)
    told = {kind for kind in _estimated_yield(case) if pressures[kind] < 1.05 * estimate[kind]}
    kinds = [kind for kind, _, _ in yielding(case, pressures)]
    places = [f"at the {kind_name(kind)}s" for kind in kinds if kind not in told]
    fields = (each.field for each in solution.satellites if each.field is not None)
    if not kinds and not told and any(field.von_mises.max() > strength(case, "satellite")[0] for field in fields):
        places = ["in the satellite"]
    places += _yielding_parts(case, solution)
    return [
        f"{solution.model}: stress {place} is beyond yield, but the model ignores plastic deformation. Lower the load "
        "or, if the material is stronger than assumed, give its yield_strength"
        for place in places
    ]
