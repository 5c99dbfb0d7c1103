"""The beam model of the crankshaft, against a 3D solid in CalculiX.

The crank of `rv157_carrier` is short. It is 20 mm thick, and its supports are only 33 mm apart. It carries two discs
of 12 mm. It is either plain, or stepped with two eccentrics of 26 mm that stand off the axis by ±e. The solid has
second-order tetrahedra and is 40 mm long. The forces act along the throw. They are 1 kN on each disc, either in the
same direction or opposed, and the rows give the deflection of one disc in µm. The first rows are for a slender shaft of
5 mm, where beam theory should hold.

The deflection is the mean displacement of the volume inside that disc. It is measured from the line through the
mean displacements of the two supports. So it leaves out the local indentation, which the bearings' own laws include.
The loads enter in one of two ways:

| Loads | A disc's force | A support |
|---|---|---|
| as on the beam | spread evenly over the volume inside the disc | spread evenly over the cross-section at its z |
| on the surface | a radial cosine traction over the disc's width | a radial cosine traction over 7 mm (a guess) |

The last row of each crank estimates the effect on the ring's rotation, at a crank angle of 30°. It replaces the beam by
the solid with loads on the surface. This is a first-order estimate by virtual work with the forces of `reduced`, so it
counts as a regression baseline. The rows are skipped if `ccx` is not on the path.
"""

from itertools import pairwise

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, baseline, not_reproduced
from cyclofem.analytic.shaft import Shaft
from cyclofem.arrays import Bools, Floats
from cyclofem.gmsh_session import gmsh_session

from . import run_alone
from .solid_carrier import DRIVE
from .tetrahedra import Tetrahedra, cosine_traction, missing_ccx

SOURCE = "CalculiX, run here"
KIND = "outside solver"
FE = False
TOLERANCES = """
The 1 % for the slender shaft is not derived. Treat it as chosen after the result was known. Beam theory gives no bound
for the short cranks, so their rows are pinned. The beam needs no mesh, and may move by 0.01 %. The effect on the ring's
rotation is a small difference of FE results, and may move by 0.2 percentage points.
"""

CRANKS = {"plain": {}, "stepped": {"crankshaft.steps": [[-12, 12, 26]]}}
BEARING_WIDTH = 7.0
ELEMENT_SIZE = 3.5
ANGLE = 30
SLENDER = {"crankshaft.diameter": 5}
TOLERANCE = 0.01

_LOADS = "as on the beam", "on the surface"
_SENSES = {"same direction": 1, "opposed": -1}
_EXPLANATIONS = {
    ("plain", "as on the beam"): (
        "The beam's shear factor has the lateral contraction of a long shaft, and this one is short. With ν = 0 the "
        "two agree within 0.5 %."
    ),
    ("plain", "on the surface"): (
        "The beam is too soft. A pressure on the surface lengthens the pressed side by lateral contraction, which "
        "bends the crank against its load. A real bearing also spreads its force. With ν = 0 the two agree within 3 %."
    ),
    ("stepped", "as on the beam"): (
        "The beam is too stiff. It counts the whole section of an eccentric from its first millimetre, but the "
        "corner of a shoulder carries little stress."
    ),
    ("stepped", "on the surface"): (
        "The beam is too soft for loads on the surface, and too stiff at the shoulders. The two errors partly cancel."
    ),
}


def _faces(case: cyclofem.Case) -> list[tuple[float, float]]:
    return [(z - case.satellite.width / 2, z + case.satellite.width / 2) for z in case.satellite_positions]


def _balanced(case: cyclofem.Case, discs: list[Floats], supports: list[Floats]) -> list[Floats]:
    """The unit load of each disc, with the reactions of the supports."""
    lower, upper = case.crankshaft.supports
    shares = [(z - lower) / (upper - lower) for z in case.satellite_positions]
    return [disc - (1 - share) * supports[0] - share * supports[1] for disc, share in zip(discs, shares, strict=True)]


def solid_flexibility(case: cyclofem.Case, size: float = ELEMENT_SIZE) -> Floats:
    """[way of loading, disc] in mm: the deflections under 1 N on disc 0."""
    table = case.crankshaft
    discs = _faces(case)
    bearings = [(z - BEARING_WIDTH / 2, z + BEARING_WIDTH / 2) for z in table.supports]
    offsets = [side * case.drive.eccentricity * bool(table.steps) for side in (1, -1)]
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        slices = []
        for start, end in pairwise(np.unique([*np.ravel(discs), *np.ravel(bearings), *table.supports])):
            diameter = next((row[2] for row in table.steps if row[0] <= start < row[1]), table.diameter)
            x = next((offset for offset, disc in zip(offsets, discs, strict=True) if disc[0] == start), 0)
            slices.append((3, occ.addCylinder(x, 0, start, 0, 0, end - start, diameter / 2)))
        occ.fragment(slices, [])
        occ.synchronize()
        solid = Tetrahedra(gmsh, size)

        def inside(dimension: int, start: float, end: float) -> list[tuple[int, int]]:
            return occ.getEntitiesInBoundingBox(-1e3, -1e3, start - 1e-3, 1e3, 1e3, end + 1e-3, dimension)

        def even(dimension: int, start: float, end: float) -> Floats:
            return solid.pattern(inside(dimension, start, end), lambda places: 0 * places + [1, 0, 0])

        def on_surface(start: float, end: float, x: float = 0) -> Floats:
            round_faces = [face for face in inside(2, start, end) if gmsh.model.getType(*face) == "Cylinder"]
            return solid.pattern(round_faces, cosine_traction(x, 1))

        volumes = [even(3, *disc) for disc in discs]
        as_beam = _balanced(case, volumes, [even(2, z, z) for z in table.supports])
        in_bearings = _balanced(case, volumes, [even(3, *bearing) for bearing in bearings])
        tractions = [on_surface(*disc, x) for disc, x in zip(discs, offsets, strict=True)]
        real = _balanced(case, tractions, [on_surface(*bearing) for bearing in bearings])
    moved = solid.solve(table.material, _against_drift(solid.points), [as_beam[0], real[0]])
    return np.einsum("ldna,lna->ld", [as_beam, in_bearings], moved)


def _against_drift(points: Floats) -> Bools:
    """Six held dofs that only stop the rigid motion. They carry nothing, as the loads are in balance."""
    held = np.zeros(points.shape, bool)
    x, _, z = points.T
    held[np.argmin(1e3 * z + x)] = True
    held[np.argmin(1e3 * z - x), 1] = True
    held[np.argmax(1e3 * z - x), :2] = True
    return held


def beam_flexibility(case: cyclofem.Case) -> Floats:
    """[disc] in mm: the deflections under 1 N on disc 0."""
    table = case.crankshaft
    return Shaft(table.diameter, table.material, table.steps).flexibility(_faces(case), table.supports, clamped=False)[
        0
    ]


def _rotations(case: cyclofem.Case, added: Floats) -> tuple[float, float]:
    """The ring's rotation in µrad, and the same with a flexibility [own disc, other disc] added to each crank."""
    solution = cyclofem.solve(case, "reduced", ANGLE)
    supports = np.array([[1, 1], case.crankshaft.supports])
    discs = np.array([[1, 1], case.satellite_positions])
    forces = np.linalg.solve(discs, supports) @ solution.support_forces
    work = np.einsum("cia,ij,cja->", forces, [added, added[::-1]], forces)
    return 1e6 * solution.ring_rotation, 1e6 * (solution.ring_rotation + work / (1e3 * case.ring_torque))


def _deflections(beam: Floats, solid: Floats) -> list[tuple[str, float, float]]:
    return [(sense, 1e6 * beam @ [1, sign], 1e6 * solid @ [1, sign]) for sense, sign in _SENSES.items()]


def checks() -> list[Check]:
    if why := missing_ccx():
        return [Check(f"{name} crank", None, None, TOLERANCE, skipped=why) for name in ("slender", *CRANKS)]
    slender = cyclofem.load_case(DRIVE, SLENDER)
    pairs = _deflections(beam_flexibility(slender), solid_flexibility(slender, size=1.5)[0])
    rows = [Check(f"slender, {_LOADS[0]}, {sense}", ours, theirs, TOLERANCE) for sense, ours, theirs in pairs]
    for name, changes in CRANKS.items():
        case = cyclofem.load_case(DRIVE, changes)
        beam = beam_flexibility(case)
        solids = solid_flexibility(case)
        for loads, solid in zip(_LOADS, solids, strict=True):
            for sense, ours, theirs in _deflections(beam, solid):
                why = _EXPLANATIONS[name, loads]
                rows.append(not_reproduced(f"{name}, {loads}, {sense}", ours, theirs, why, drift=1e-4))
        with_beam, with_solid = _rotations(case, solids[1] - beam)
        excess = 100 * (with_beam / with_solid - 1)
        rows.append(baseline(f"{name}: the beam adds to the ring's rotation, %", excess, 0.002, 100, fe=True))
    return rows


if __name__ == "__main__":
    run_alone(__file__)
