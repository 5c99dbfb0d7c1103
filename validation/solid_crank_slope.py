"""Ermolaev and Zaytseva (2025), formulas 15 and 16: the tilt of one to three discs, on a whole drive by `solid`.

The drive is the paper's example at 100 N·m, on the paper's rigid supports. Each angle is given as the k of
θ = k·F_e·b²/(E·I). The formulas estimate the rotation of the crank's section, and take it as the disc's tilt. The rows
give these two angles separately.

On rigid supports, formula 15 is close to the crank's rotation under one disc. For two and three discs, both formulas
give far larger angles than `solid`. The formulas leave out the crank's bearings and the bending of the output pins.
With both, one or two overhung discs tilt more than formula 15 says. The paper gives no bearings and no length of the
output pins, so these are guessed as in `size`. Nothing is fitted. See
[the evidence for `solid`](solid-evidence.md#the-tilt-of-one-to-three-discs).
"""

import math
import warnings
from dataclasses import dataclass

import numpy as np

import cyclofem
from cyclofem.analyses.size.shafts import with_shafts
from cyclofem.analyses.validate.verdicts import Check, not_reproduced
from cyclofem.arrays import Floats, Vectors, from_xy
from cyclofem.errors import DesignWarning

from . import run_alone
from .ermolaev_2025 import EXAMPLE, FACTORS, GRAPH, formula

SOURCE = "Ermolaev and Zaytseva (2025)"
KIND = "paper"
TOLERANCES = """
The paper states no accuracy for its formulas, so no row counts as a pass of them. The meshes are of draft quality, and
a tilt is a small difference of displacements, so a pinned value may move by 3 %. A single disc between bearings cannot
tilt, by symmetry, and that row allows only for numerical error.
"""

ANGLE = 7
CRANK_DIAMETER = 39.9
"""In mm: 0.75 of the raceway, as in the paper's table."""

PRINTED = {"overhung": (1 / 2, 3 / 2, 13 / 4), "between": (0, 2 / 3, 77 / 48)}
DRIFT = 0.03


@dataclass(frozen=True)
class Tilts:
    """The largest of each over the satellites. Angles are given as k, in units of F_e·b²/(E·I).

    `section` is the rotation of the crank's section under a satellite's middle, which the formulas estimate. `axis` is
    the mean slope of the crank's axis across the face, which shear adds to. `satellite` is the disc's own tilt.
    `bearing_force` is over F_e, and `load_factor` is that of the most loaded ring pin.
    """

    section: float
    axis: float
    satellite: float
    bearing_force: float
    load_factor: float


def drive(satellites: int, mounting: str) -> cyclofem.Case:
    """The paper's example on the paper's crank: the nearest satellite's middle is one width from a rigid support.

    An overhung crank is clamped there, by a step that is too thick to bend.
    """
    case = cyclofem.size(**EXAMPLE, **FACTORS, **GRAPH).case
    end = (satellites + 1) * case.satellite.width / 2
    crank = {"diameter": CRANK_DIAMETER, "supports": [-end, end], "support_stiffness": 1e10}
    if mounting == "overhung":
        crank |= {"supports": [-end - 100, -end], "steps": [[-end - 100, -end, 10 * CRANK_DIAMETER]]}
    return cyclofem.load_case(case, {"satellite.count": satellites, "crankshaft": crank})


def _eccentric_force(case: cyclofem.Case) -> float:
    """F_e in N."""
    return 1e3 * case.ring_torque / (case.drive.eccentricity * case.pins.count)


def _bending_stiffness(case: cyclofem.Case) -> float:
    """The crank's E·I in N·mm²."""
    return case.crankshaft.material.youngs_modulus * math.pi * case.crankshaft.diameter**4 / 64


def _unit(case: cyclofem.Case) -> float:
    """The angle in rad of k = 1."""
    return _eccentric_force(case) * case.satellite.width**2 / _bending_stiffness(case)


def _load_factor(solution: cyclofem.Solution) -> float:
    return solution.table("pins", "load_factor")[solution.where_max("pins", "force")]


def _on_crank(case: cyclofem.Case, solution: cyclofem.Solution, middles: Floats) -> tuple[Floats, Vectors]:
    """The z in mm and the force x + iy in N of each slice of each bearing, as [satellite, slice]."""
    edges = solution.satellites[0].rollers.slice_edges[0]
    loads = [-from_xy(each.rollers.direction) @ each.rollers.line_load for each in solution.satellites]
    return middles[:, None] + (edges[1:] + edges[:-1]) / 2, np.array(loads) * np.diff(edges)


def tilts(case: cyclofem.Case, quality: str) -> Tilts:
    """Solve the drive, and integrate the crank as a Timoshenko beam under the loads that its rollers then carry."""
    solution = cyclofem.solve(case, "solid", ANGLE, quality=quality)
    count = case.satellite.count
    width = case.satellite.width
    crank = case.crankshaft
    modulus = crank.material.youngs_modulus
    nu = crank.material.poisson_ratio
    bending = _bending_stiffness(case)
    shear = 3 * modulus / (7 + 6 * nu) * math.pi * crank.diameter**2 / 4  # κ·G·A, with Cowper's κ
    middles = width * (np.arange(count) - (count - 1) / 2)
    places, forces = _on_crank(case, solution, middles)
    end = (count + 1) * width / 2
    between = crank.supports[1] > 0
    # Distances count from the lower support or the clamp. An upper support is one more load on that cantilever.
    arm = np.append(places + end, 2 * end)
    force = np.append(forces, -between * np.sum(forces * (places + end)) / (2 * end))

    def rotation(x: Floats) -> Vectors:
        near = np.minimum(x[:, None], arm)
        return near * (arm - near / 2) / bending @ force

    def deflection(x: Floats) -> Vectors:
        near = np.minimum(x[:, None], arm)
        return (near**2 * (3 * np.maximum(x[:, None], arm) - near) / (6 * bending) + near / shear) @ force

    chord = between * deflection(arm[-1:]) / arm[-1]
    x = middles + end
    slope = (deflection(x + width / 2) - deflection(x - width / 2)) / width
    unit = _unit(case)
    return Tilts(
        np.abs(rotation(x) - chord).max() / unit,
        np.abs(slope - chord).max() / unit,
        max(each.tilt for each in solution.satellites) / unit,
        np.abs(forces.sum(axis=1)).max() / _eccentric_force(case),
        _load_factor(solution),
    )


def on_rigid_supports(satellites: int, mounting: str, quality: str) -> list[Check]:
    """The paper's own mounting."""
    found = tilts(drive(satellites, mounting), quality)
    printed = PRINTED[mounting][satellites - 1]
    label = f"z_s = {satellites}, {mounting.replace('between', 'between bearings')}"
    if not printed:
        return [Check(f"k of the disc, {label}", found.satellite, 0, 1e-6, 1, "symmetry", kind="consistency")]
    source = formula(15 if mounting == "overhung" else 16)
    why_section = (
        f"The formula puts the whole F_e at the middle of each disc. We find at most {found.bearing_force:.2f}·F_e, "
        "spread over the disc's width."
    )
    if mounting == "between":
        why_section += " Even under the whole F_e, a beam slopes far less than the printed figure. Cause unknown."
    why_disc = (
        f"With its shear, the crank's axis slopes by k = {found.axis:.2f}. The ring pins and the output pins hold the "
        f"disc upright against it. K_Hβ is {found.load_factor:.2f}."
    )
    return [
        not_reproduced(f"k of the crank's section, {label}", found.section, printed, why_section, source, DRIFT),
        not_reproduced(f"k of the disc, {label}", found.satellite, printed, why_disc, source, DRIFT),
    ]


def on_bearings(satellites: int, quality: str) -> list[Check]:
    """An overhung crank on the two elastic bearings that `size` assumes, and then its cantilevered output pins too."""
    between = drive(satellites, "between")
    mounted = with_shafts(between, between.sizing)  # the example is overhung
    variants = (
        (
            "on guessed bearings",
            cyclofem.load_case(mounted, {"output_pins.supports": None}),
            "The formula clamps the crank and loads each disc with F_e. This crank also tilts on its bearings.",
        ),
        (
            "with cantilevered output pins too",
            mounted,
            "The formula leaves out the bending of the output pins, so any agreement is chance.",
        ),
    )
    rows = []
    for label, case, why in variants:
        solution = cyclofem.solve(case, "solid", ANGLE, quality=quality)
        tilt = max(each.tilt for each in solution.satellites) / _unit(case)
        name = f"k of the disc, z_s = {satellites}, overhung {label}"
        printed = PRINTED["overhung"][satellites - 1]
        reason = f"{why} K_Hβ is {_load_factor(solution):.2f}."
        rows.append(not_reproduced(name, tilt, printed, reason, formula(15), DRIFT))
    return rows


def checks(quality: str = "draft") -> list[Check]:
    rows = []
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "crankshaft.steps", DesignWarning)  # the clamp is no real shaft
        for satellites in (1, 2, 3):
            for mounting in PRINTED:
                rows += on_rigid_supports(satellites, mounting, quality)
            rows += on_bearings(satellites, quality)
    return rows


if __name__ == "__main__":
    run_alone(__file__)
