"""`solid` against CalculiX with 3D surface contact, on a small drive whose ring pins are misaligned by 1.5 arcmin.

CalculiX has its own mesh of the disc, which is free to move and to tilt. It has frictionless contact at all 18
cylinders, and the torque acts on the ring. Output pins and rollers are rigid. The ring pins are rigid in one run, and
meshed steel half-cylinders in the other. The runs are long, so their results are stored.
`python -m benchmarks.solid_calculix PINS MESH` makes them again.

Each row gives the worst contact. Load factor and load centre are compared on the contacts that carry over half the
largest force of their kind. CalculiX gives nodal contact forces along the face, and we take the piecewise quadratic
line load that has these nodal forces. Its load factor is its largest mean on any of our slices, divided by its mean
over the face. The last rows show how far the results of CalculiX moved between its two finest meshes.
"""

import json
from dataclasses import dataclass, replace

import numpy as np
import skfem
from skfem.models import mass

import cyclofem
from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check, worst_of
from cyclofem.arrays import Floats
from cyclofem.export.calculix import Forces
from cyclofem.models.names import KINDS

from . import run_alone
from .calculix import compare_forces
from .references import DATA

KIND = "outside solver"
SOURCE = "CalculiX, stored"
TOLERANCES = """
The acceptance limits of `solid` are 3 % in force and rotation, 5 % in load factor and tilt, and 1 % of the face width
in the load centre. The README quotes 1 % in force and 2 % in load factor, so those rows are held to these tighter
figures, which come from our results. The load factor of CalculiX itself is not certain to 2 %, as the last row shows.
"""


FORCE_TOLERANCE = 0.03
FACTOR_TOLERANCE = 0.05
QUOTED_IN_README = {"force": 0.01, "load factor": 0.02}
CENTRE_TOLERANCE = 0.01
TILT_TOLERANCE = 0.05
_POINTS_IN_SLICE = 50


@dataclass(frozen=True)
class Loads:
    """Forces and rotation, load factors and load centres by kind of contact, and the tilt as x + iy in rad."""

    forces: Forces
    load_factor: dict[str, Floats]
    load_centre: dict[str, Floats]
    tilt: complex


def our_loads(solution: cyclofem.Solution) -> Loads:
    """From a solution of `solid`."""
    satellite = solution.satellites[0]
    return Loads(
        Forces(*(solution.table(kind, "force") for kind in KINDS), solution.ring_rotation),
        {kind: getattr(satellite, kind).load_factor for kind in KINDS},
        {kind: getattr(satellite, kind).load_centre for kind in KINDS},
        satellite.tilt * np.exp(1j * np.radians(satellite.tilt_direction)),
    )


def slice_loads(z: Floats, nodal_forces: Floats, slice_edges: Floats) -> Floats:
    """The mean line loads in N/mm as [contact, slice], from the forces in N at the nodes z of quadratic elements."""
    basis = skfem.Basis(skfem.MeshLine(z[::2]), skfem.ElementLineP2())
    order = np.argsort(basis.doflocs[0])
    line_load = np.linalg.solve(mass.assemble(basis).toarray()[np.ix_(order, order)], nodal_forces.T)
    within = (np.arange(_POINTS_IN_SLICE) + 0.5) / _POINTS_IN_SLICE
    points = slice_edges[:-1, None] + np.outer(np.diff(slice_edges), within)
    values = basis.probes(points.reshape(1, -1)).toarray()[:, order] @ line_load
    return values.reshape(*points.shape, -1).mean(axis=1).T


def stored_loads(case: cyclofem.Case, run: dict, slice_edges: Floats) -> Loads:
    """From a run of ccx, with the load factors on slices between the given z in mm."""
    z = np.array(run["z"])
    width = case.satellite.width
    forces = []
    factors = {}
    centres = {}
    for kind in KINDS:
        nodal = np.array(run[kind])
        force = nodal.sum(axis=1)
        divisor = np.maximum(force, 1e-9)
        forces.append(force[None])
        factors[kind] = slice_loads(z, nodal, slice_edges).max(axis=1) * width / divisor
        centres[kind] = nodal @ z / width / divisor
    rotation = run["ring_travel"] / (case.pins.circle_diameter / 2)
    tilt = run["tilt"] * np.exp(1j * np.radians(run["tilt_direction"]))
    return Loads(Forces(*forces, rotation), factors, centres, tilt)


def compare(label: str, found: Loads, expected: Loads) -> list[Check]:
    """The worst of each quantity. The tilt's error is that of the vector, so a wrong direction counts too."""
    factors = []
    centres = []
    for kind in KINDS:
        force = getattr(expected.forces, kind)[0]
        for i in np.flatnonzero(force > force.max() / 2):
            pair = found.load_factor[kind][i], expected.load_factor[kind][i]
            factors.append(Check(f"{label}: worst load factor", *pair, FACTOR_TOLERANCE))
            pair = found.load_centre[kind][i], expected.load_centre[kind][i]
            centres.append(Check(f"{label}: worst load centre", *pair, CENTRE_TOLERANCE, 1))
    miss = abs(found.tilt - expected.tilt)
    return [
        *compare_forces(label, found.forces, expected.forces, FORCE_TOLERANCE),
        worst_of(factors),
        worst_of(centres),
        Check(f"{label}: difference of the tilts as vectors", miss, 0, TILT_TOLERANCE, abs(expected.tilt)),
    ]


def _as_quoted(row: Check) -> Check:
    """The row with the README's figure as its tolerance, if the README has one."""
    quoted = [figure for ending, figure in QUOTED_IN_README.items() if row.name.endswith(ending)]
    return replace(row, tolerance=min([row.tolerance, *quoted]))


def _line_loads(label: str, solution: cyclofem.Solution, run: dict) -> Curve:
    """Across the face, on the ring pin with the largest force."""
    pins = solution.satellites[0].pins
    pin = np.argmax(pins.force)
    edges = pins.slice_edges[0]
    theirs = slice_loads(np.array(run["z"]), np.array(run["pins"]), edges)[pin]
    return Curve(label, (edges[1:] + edges[:-1]) / 2, pins.line_load[pin], theirs)


def checks() -> list[Check]:
    rows = []
    convergence = []
    for pins in ("rigid", "steel"):
        stored = json.loads((DATA / "solid" / f"calculix_{pins}_pins.json").read_text(encoding="utf-8"))
        case = cyclofem.load_case(stored["case"])
        ours = cyclofem.solve(case, "solid", stored["angle"])
        runs = sorted(stored["meshes"].values(), key=lambda run: run["nodes"])
        coarser, finest = (stored_loads(case, run, ours.satellites[0].pins.slice_edges[0]) for run in runs[-2:])
        first, *others = map(_as_quoted, compare(f"{pins} pins", our_loads(ours), finest))
        rows += [with_curves(first, _line_loads(f"{pins} pins", ours, runs[-1])), *others]
        changes = compare(f"{pins} pins, CalculiX on its coarser mesh", coarser, finest)
        convergence += [row for row in changes if row.name.endswith(("rotation", "load factor"))]
    return rows + [replace(row, kind="consistency", fe=False) for row in convergence]


if __name__ == "__main__":
    run_alone(__file__)
