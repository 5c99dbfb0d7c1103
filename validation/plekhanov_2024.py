"""Plekhanov and Ovsyannikov (2024): the gain from freed tooth ends.

The paper's one numerical result is a gain in capacity of 10 %, for an involute tooth with l = 2m, B = 11m and
K*_β = 1.5. That figure is not reproduced. The paper's own equations give 5.7 %. Our 3D model gives less than 10 % at
the paper's load factor, and more at the paper's tilt, because it is stiffer than the paper's c. Nothing is fitted to
the gain. The paper names no gears, so the 3D model's 40 teeth of module 4 mm are guessed.

The coefficients of the closed forms are checked against a numerical solution of the equations that they come from. We
add the factor x that the integral of equation 13 lacks. The tooth's proportions, α, ν, the shear factor and the cases
of figures 6 and 7 are inputs. The paper quotes c, δ_H and the allowance for the tooth's base from other work. The
curves of figures 6 and 7 were not available.
"""

import math
import warnings

import numpy as np

import cyclofem
from cyclofem.analyses.face.involute import MODULE, STEEL, involute_pair
from cyclofem.analyses.face.solid import SolidTooth
from cyclofem.analyses.validate.verdicts import Check, not_reproduced
from cyclofem.analytic import freed_involute as paper
from cyclofem.analytic.beam import tip_compliance
from cyclofem.fem import cantilever

from . import run_alone
from .zaytseva_2023 import recomputed

SOURCE = "Plekhanov and Ovsyannikov (2024)"
KIND = "paper"
FE = False
TOLERANCES = """
A recomputed figure must agree to half a unit of its last digit. The closed forms are exact, so their tolerances of
0.01 % and less allow only for the grid and its finite differences. The 2 % between our two meshes is not derived. Treat
it as chosen after the result was known. It only guards against a change.

Pinned values of the equations may move by 0.1 %, and those of plane FE by 1 % with the mesh. A gain by 3D FE is a small
difference of two results, and may move by 0.5 percentage points.
"""

CLAIM = 11, 2, 1.5
PLAIN = 1.5 + 4 / 11 * 0.5  # K = K*_β + (2l/B)·(K*_β − 1)


def _solved(*arguments: object, **options: object) -> paper.InvoluteLoad:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cyclofem.RangeWarning)
        return cyclofem.freed_involute(*arguments, **options)


def gain() -> list[Check]:
    """The claim, by the paper's equations and by the solid."""
    equations, sheared, solid = _solved(*CLAIM), _solved(*CLAIM, root_shear=True), _solved(*CLAIM, "fem")
    # The solid is stiffer than the paper's c, so the paper's tilt loads it more unevenly. Try the paper's K too.
    share = (equations.plain_factor - 1) / (solid.plain_factor - 1)
    solutions = {
        "the equations as printed": (
            equations,
            "The equations give a ratio of 1.057. The paper prints 1.1, so its 10 % may come from rounding. The "
            "equations also give tension at the far end, which no contact can carry.",
        ),
        "with unilateral contact": (_solved(*CLAIM, "one-sided"), "Without that tension, the gain hardly changes."),
        "with the root's shear": (sheared, "Equation 12 leaves out the shear at the root, which lowers the gain."),
        "3D FE at the same tilt": (solid, "The 3D tooth is stiffer, so it is loaded more unevenly and gains more."),
        "3D FE at the paper's plain K": (
            _solved(11, 2, 1 + 0.5 * share, "fem"),
            "The tilt is fitted so that the plain 3D tooth has about the paper's load factor.",
        ),
    }
    found = []
    for name, (each, why) in solutions.items():
        factors = f"K is {each.plain_factor:.2f} plain and {each.load_factor:.2f} freed."
        fe = name.startswith("3D FE")
        percent = 100 * (each.gain - 1)
        drift = 0.05 if fe else 0.001
        found.append(
            not_reproduced(f"gain in %, {name}", percent, 10, f"{why} {factors}", drift=drift, scale=10, fe=fe)
        )
    closed, grid = (_solved(11, 2, 1.2, model) for model in ("printed", "one-sided"))
    fine = _solved(*CLAIM, "fem", quality="fine")
    return [
        *found,
        Check("K of the plain tooth", equations.plain_factor, PLAIN, 1e-9, source=f"{SOURCE}, formula for K"),
        Check(
            "T_β/T by equation 10, with no tension", closed.gain, grid.gain, 1e-5, source="our grid", kind="consistency"
        ),
        recomputed(
            "T_β/T with the root's shear, B = 10m, K*_β = 2", _solved(10, 2, 2, root_shear=True).gain, 1.12, 0.01
        ),
        Check("T_β/T by 3D FE", solid.gain, fine.gain, 0.02, source="our fine mesh", kind="consistency", fe=True),
    ]


def stiffnesses() -> list[Check]:
    """The paper's constants beside plane finite elements."""
    solid, nu = SolidTooth(involute_pair(15)), paper.POISSON_RATIO
    tooth = solid.section_compliance() * STEEL.youngs_modulus
    # A freed tooth still deflects between its flank and its centre line, as a half-plane does.
    depth = MODULE * paper.THICKNESS / (2 * np.cos(paper.PRESSURE_ANGLE))
    flank = (1 - nu**2) / np.pi * (2 * np.log(2 * depth / solid.pair.half_width) - nu / (1 - nu))
    beam = tip_compliance(2, paper.HEIGHT * paper.THICKNESS**3 / 12, paper.HEIGHT * paper.THICKNESS / (2 + 2 * nu))
    plane = cantilever.tip_compliance(2, paper.THICKNESS, paper.HEIGHT, nu)
    quoted = (
        "The paper quotes c from handbooks, for no particular gears. Ours is for one tooth on its rim, and depends on "
        "the rim's depth and the load. The paper's equations are solved here with its own c."
    )
    estimate = "The expected value is the paper's approximate formula, evaluated by us. The paper prints no figure."
    return [
        not_reproduced("c/E by plane FE", 1 / (2 * tooth), 0.075, quoted, fe=True),
        recomputed("c_p/E by equation 8", paper.foundation_stiffness(), 0.16, 0.01),
        not_reproduced(
            "c_p/E by plane FE",
            1 / (tooth + flank),
            paper.foundation_stiffness(),
            estimate,
            f"{SOURCE}, equation 8",
            fe=True,
        ),
        not_reproduced(
            "compliance of a clamped end of 2m by plane FE, times E·m",
            plane,
            beam,
            estimate,
            f"{SOURCE}, Timoshenko's beam",
            fe=True,
        ),
    ]


def closed_forms() -> list[Check]:
    """Equations 10 and 16 and the one for w(z), written out as printed, against our solutions of 1 to 7 and 15."""
    nu, cos, height, thickness = paper.POISSON_RATIO, math.cos(paper.PRESSURE_ANGLE), paper.HEIGHT, paper.THICKNESS
    foundation, ratio, scale = paper.foundation_stiffness(), 1 / thickness, cos / (height * thickness)  # H_W = 1
    size = (12 * thickness * foundation * cos**2 / height) ** 0.25 / thickness
    angle = 0.5 * math.acos(0.6 * (1 + nu) * cos / math.sqrt(3 * height / (thickness * foundation)))
    # Fit w″″ = p·w″ − q·w to the load on the grid, where the contact is closed; ω + iβ is a root of that.
    x = np.linspace(0, 2, 101)
    load = paper.cantilever_unilateral(x, 1, 0.5, False)
    second, fourth = np.diff(load, 2)[1:-1] / x[1] ** 2, np.diff(load, 4) / x[1] ** 4
    p, q = np.linalg.lstsq(np.stack([second, -load[2:-2]], axis=1), fourth)[0]
    root = np.roots([1, 0, -p, 0, q])[0]
    at_root, near, within = paper._main_deflection(np.array([0, 1e-7, 1.0]))
    slope, edge = (at_root - near) / 1e-7, math.pi / 4  # ε at z = H_W
    by_force = 3 * ratio**2 * (math.pi / 4 - math.cos(edge) ** 4 + math.sin(4 * edge) / 8 - edge / 2)
    by_force += 0.6 * (1 + nu) * (math.pi - 2 * edge - math.sin(2 * edge))
    by_moment = math.cos(edge) ** 4 - (3 * math.pi / 4 - 1.5 * edge - math.sin(2 * edge) - math.sin(4 * edge) / 8)
    tenth, sixteenth, along = (f"{SOURCE}, {each}" for each in ("equation 10", "equation 16", "equation for w(z)"))
    rows = (
        ("ω·m", abs(root.real), size * math.cos(angle), tenth),
        ("β·m", abs(root.imag), size * math.sin(angle), tenth),
        (
            "the root's deflection under R",
            at_root[0],
            scale * math.pi / 2 * (1.5 * ratio**2 + 1.2 * (1 + nu)),
            sixteenth,
        ),
        ("the root's deflection under M", at_root[1], scale * 3 * ratio**2, sixteenth),
        (
            "the root's slope under R, against equation 15",
            slope[0],
            scale * (2.4 * (1 + nu) + 3 * ratio**2),
            f"{SOURCE}, equation 15, differentiated by us",
        ),
        ("the root's slope under M", slope[1], scale * 9 * math.pi / 4 * ratio**2, sixteenth),
        ("the deflection at z = m under R", within[0], scale * by_force, along),
        ("the deflection at z = m under M", within[1], scale * 3 * ratio**2 * by_moment, along),
    )
    why = (
        "The slope of equation 15 has 3·(H_W/S)² where equation 16 prints 4·(H_W/S)². The paper's model is solved here "
        "as printed. With the 3, its gain would be 6.1 % in place of 5.7 %."
    )
    as_printed = scale * 4 * (0.6 * (1 + nu) + ratio**2)
    return [
        *(Check(name, ours, expected, 1e-4, source=source) for name, ours, expected, source in rows),
        not_reproduced("the root's slope under R", slope[0], as_printed, why, sixteenth, 0.001),
    ]


def checks() -> list[Check]:
    return gain() + stiffnesses() + closed_forms()


if __name__ == "__main__":
    run_alone(__file__)
