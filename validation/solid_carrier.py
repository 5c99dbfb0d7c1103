"""The solid carrier against CalculiX, which has a mesh of its own.

The carrier is that of the RV drive `rv157_carrier`. OpenCASCADE builds it again from the keys of the case, and gmsh
fills all of it with second-order tetrahedra. Our own model has prisms on one sector.

The outer face of the lower plate is held. A radial and a tangential force of 1 kN each act on one bearing seat of
crankshaft 0, as cosine tractions. The rows give the displacements of that seat in µm. A third row gives the worst of
all other displacements, as a share of the largest. Both meshes are a little too stiff, because the stress is singular
where a post meets a plate. The rows are skipped if `ccx` is not on the path.
"""

from typing import Any

import numpy as np

import cyclofem
from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.arrays import Floats
from cyclofem.fem.carrier import carrier_flexibility
from cyclofem.gmsh_session import gmsh_session

from . import run_alone
from .references import DATA
from .tetrahedra import Tetrahedra, cosine_traction, missing_ccx

KIND = "outside solver"
SOURCE = "CalculiX, run here"
TOLERANCES = """
The tolerance is 3 %, which is the acceptance limit for the deflection of a solid body.
"""


DRIVE = DATA / "reducer" / "rv157_carrier.toml"
TOLERANCE = 0.03
ELEMENT_SIZE = 7.0
_PLATES = "lower", "upper"
_QUANTITIES = "radial", "tangential", "worst of the other seats"


def _post(occ: Any, case: cyclofem.Case) -> list[tuple[int, int]]:
    """One post about the +x axis: a ring, cut by a wedge whose sides are set in from those of the opening."""
    opening = case.satellite.openings[0]
    height = case.carrier.plate_spacing
    inset = case.drive.eccentricity + case.carrier.post_clearance
    half = np.radians(opening.span) / 2
    # The seams of the cylinders are turned away from the post.
    radii = opening.outer_diameter / 2 - inset, opening.inner_diameter / 2 + inset
    outer, inner = ([(3, occ.addCylinder(0, 0, -height / 2, 0, 0, height, radius))] for radius in radii)
    ring = occ.cut(outer, inner)[0]
    occ.rotate(ring, 0, 0, 0, 0, 0, 1, np.pi)
    wedge = [(3, occ.addCylinder(0, 0, -height, 0, 0, 2 * height, opening.outer_diameter, angle=2 * half))]
    occ.rotate(wedge, 0, 0, 0, 0, 0, 1, -half)
    occ.translate(wedge, inset / np.sin(half), 0, 0)
    post = occ.intersect(ring, wedge)[0]
    if (corner := (opening.corner_radius or 0) - inset) <= 0:
        return post
    upright = [tag for _, tag in occ.getEntities(1) if abs(occ.getCenterOfMass(1, tag)[2]) < 1e-6]
    return occ.fillet([post[0][1]], upright, [corner])


def _build(occ: Any, case: cyclofem.Case, centres: list[complex]) -> None:
    table = case.carrier
    opening = case.satellite.openings[0]
    first = _post(occ, case)
    posts = [first, *(occ.copy(first) for _ in range(opening.count - 1))]
    for k, post in enumerate(posts):
        occ.rotate(post, 0, 0, 0, 0, 0, 1, np.radians(opening.phase) + 2 * np.pi * k / opening.count)
    holes = [(centre, table.seat_diameter) for centre in centres]
    holes += [(0j, case.satellite.bore_diameter)] if case.satellite.bore_diameter else []
    plates = []
    for z in (-table.plate_spacing / 2 - table.plate_thickness, table.plate_spacing / 2):
        plate, *tools = (
            (3, occ.addCylinder(centre.real, centre.imag, z, 0, 0, table.plate_thickness, diameter / 2))
            for centre, diameter in [(0j, table.diameter), *holes]
        )
        plates += occ.cut([plate], tools)[0]
    occ.fuse(plates, [post[0] for post in posts])
    occ.synchronize()


def calculix_response(case: cyclofem.Case, size: float = ELEMENT_SIZE) -> Floats:
    """[dof, plate] in mm: the displacements of all seats under 1 N along x and 1 N along y on one seat of crank 0."""
    table = case.carrier
    count = case.crank_count
    centres = [case.cranks.circle_diameter / 2 * np.exp(2j * np.pi * k / count) for k in range(count)]
    middle = (table.plate_spacing + table.plate_thickness) / 2
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ
        _build(occ, case, centres)
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 6)

        def graded(_dimension: int, _tag: int, x: float, y: float, z: float, usual: float) -> float:
            """The traction on the lower seat ends at the held face, and needs small elements there."""
            beside = abs(complex(x, y) - centres[0]) - table.seat_diameter / 2
            return min(usual, size / 5 + 0.6 * np.hypot(beside, z + middle + table.plate_thickness / 2))

        gmsh.model.mesh.setSizeCallback(graded)
        solid = Tetrahedra(gmsh, size)
        faces = occ.getEntities(2)
        places = np.array([occ.getCenterOfMass(*face) for face in faces])
        patterns = []
        for centre in centres:
            for z in (-middle, middle):
                seat = faces[np.argmin(np.linalg.norm(places - [centre.real, centre.imag, z], axis=1))]
                patterns += [solid.pattern([seat], cosine_traction(centre, direction)) for direction in (1, 1j)]
    lowest = solid.points[:, 2] < solid.points[:, 2].min() + 1e-6
    loads = [patterns[0] + patterns[1], patterns[2] + patterns[3]]
    return np.einsum("dna,lna->dl", patterns, solid.solve(table.material, np.outer(lowest, [True] * 3), loads))


def compare(case: cyclofem.Case, size: float = ELEMENT_SIZE) -> list[Check]:
    """The rows for a case with one table of sector openings."""
    ours = 1e6 * carrier_flexibility(case)[:, :4].reshape(-1, 2, 2).sum(axis=2)
    theirs = 1e6 * calculix_response(case, size)
    rows = []
    for plate, name in enumerate(_PLATES):
        value = ours[:, plate]
        expected = theirs[:, plate]
        own = [2 * plate, 2 * plate + 1]
        others = np.delete(np.arange(len(value)), own)
        worst = others[np.argmax(np.abs(value - expected)[others])]
        for quantity, dof in zip(_QUANTITIES, (*own, worst), strict=True):
            scale = np.abs(expected).max() if dof == worst else None
            row = Check(f"load on the {name} seat: {quantity}", value[dof], expected[dof], TOLERANCE, scale)
            curve = Curve(f"load on the {name} seat", np.arange(len(value)), value, expected)
            rows.append(with_curves(row, curve) if dof == worst else row)
    return rows


def checks() -> list[Check]:
    if why := missing_ccx():
        names = (f"load on the {name} seat: {quantity}" for name in _PLATES for quantity in _QUANTITIES)
        return [Check(name, None, None, TOLERANCE, skipped=why) for name in names]
    return compare(cyclofem.load_case(DRIVE))


if __name__ == "__main__":
    run_alone(__file__)
