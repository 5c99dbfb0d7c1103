"""The flexibility of the linear parts around the satellites: crankshafts, pins as beams, and the solid carrier.

geometry/layout.py says in which order each of them has its load points.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from cyclofem.analytic.shaft import Shaft, Station
from cyclofem.arrays import Floats, Vectors, from_xy, to_xy
from cyclofem.case.parts import bends
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import Assembly, crank_directions
from cyclofem.geometry.layout import gear_position
from cyclofem.models.result import Solution


def flexibilities(assembly: Assembly) -> dict[int, Floats]:
    """For the index of each elastic body but the satellites: its matrix in mm/N, in the order x, y, x, y, …."""
    bodies = assembly.dof_map.bodies
    tables = {table: _flexibility(assembly, table) for table in {body.elastic for body in bodies} if table}
    matrices = (tables[body.elastic] if body.elastic else body.flexibility for body in bodies)
    return {index: np.ascontiguousarray(each, float) for index, each in enumerate(matrices) if each is not None}


def modes_of(flexibility: Floats) -> tuple[Floats, Vectors]:
    """F = Σ λ·φ·φᵀ: the compliance λ in mm/N of each mode that deflects, and its shape φ as [load point, mode]."""
    compliance, shapes = np.linalg.eigh(flexibility)
    deflects = compliance > 1e-12 * compliance.max()
    return compliance[deflects], shapes[::2, deflects] + 1j * shapes[1::2, deflects]


def _flexibility(assembly: Assembly, table: str) -> Floats:
    case = assembly.case
    if table == "carrier":
        from cyclofem.fem.carrier import carrier_flexibility

        return carrier_flexibility(case)
    if table != "crankshaft":
        return _pins(case, table, ())
    return _crank(assembly, ())


def sliced_flexibility(assembly: Assembly, table: str, edges: Floats) -> Floats:
    """The flexibility of the "crankshaft", the "pins" or the "output_pins", with a load point for each slice.

    The slices lie between the `edges`, as z in mm from the middle of a face. Their load points follow the body's usual
    ones, in the order of the usual ones that they belong to.
    """
    case = assembly.case
    slices = tuple((z + start, z + end) for z in case.satellite_positions for start, end in pairwise(edges.tolist()))
    return _crank(assembly, slices) if table == "crankshaft" else _pins(case, table, slices)


def _crank(assembly: Assembly, slices: tuple[Station, ...]) -> Floats:
    case = assembly.case
    bending, torsion = _crankshaft(case, slices)
    if case.spur_stage is None:
        return bending
    # A twist of the crank moves each eccentric across its throw.
    across = 1j * case.drive.eccentricity * crank_directions(case, assembly.angle)
    arms = np.concatenate([across, np.zeros(3), np.repeat(across, len(slices) // len(across))])
    levers = to_xy(arms).ravel()
    return bending + np.outer(levers, levers) * np.kron(torsion, np.ones((2, 2)))


def _faces(case: Case) -> list[Station]:
    half = case.satellite.width / 2
    return [(z - half, z + half) for z in case.satellite_positions]


def _shaft(case: Case, key: str) -> Shaft:
    """The beam of the table with this key. A sleeve turns on its pin, and does not stiffen it."""
    table = getattr(case, key)
    if key == "crankshaft":
        return Shaft(table.diameter, table.material, table.steps)
    return Shaft(table.sleeve.bore_diameter if table.sleeve else table.diameter, table.material)


@lru_cache(maxsize=8)
def _crankshaft(case: Case, slices: tuple[Station, ...]) -> tuple[Floats, Floats]:
    """The flexibility in bending, and that in torsion against the gear."""
    assert case.crankshaft is not None
    supports = case.crankshaft.supports
    shaft = _shaft(case, "crankshaft")
    gear = gear_position(case)
    stations = [*_faces(case), *((z, z) for z in (*supports, gear)), *slices]
    return np.kron(shaft.flexibility(stations, supports, clamped=False), np.eye(2)), shaft.torsion(stations, gear)


@lru_cache(maxsize=4)
def _pins(case: Case, key: str, slices: tuple[Station, ...]) -> Floats:
    """The slices are not coupled to the usual load points, as a model loads only the one or the other."""
    table = getattr(case, key)
    shaft = _shaft(case, key)

    def all_pins(stations: Sequence[Station]) -> Floats:
        one_pin = np.kron(shaft.flexibility(stations, table.supports, clamped=True), np.eye(2))
        return np.kron(np.eye(table.count), one_pin)

    usual = np.pad(all_pins(_faces(case)), (0, 2))
    if not slices:
        return usual
    from scipy.linalg import block_diag  # slow to load, and only the model `solid` has slices

    return block_diag(usual, all_pins(slices))


def bending_stresses(case: Case, solution: Solution) -> dict[str, float]:
    """The largest nominal bending stress in MPa that the satellites cause in each kind of beam, by its table's key."""
    forces: dict[str, Vectors] = {
        key: solution.table(key, "force") * from_xy(solution.table(key, "direction"))
        for key in ("pins", "output_pins")
        if bends(getattr(case, key))
    }
    if case.crankshaft and case.crankshaft.material != "rigid":
        forces["crankshaft"] = from_xy(np.array([each.bearing_forces for each in solution.satellites]))
    return {key: float(np.abs(force.T @ _unit_stress(case, key)).max()) for key, force in forces.items()}


@lru_cache(maxsize=12)
def _unit_stress(case: Case, key: str) -> Floats:
    return _shaft(case, key).bending_stress(_faces(case), getattr(case, key).supports, clamped=key != "crankshaft")
