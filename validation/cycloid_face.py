"""The solid cycloid tooth, against a finer mesh, other strips of load and the plane solution.

All rows compare our own models with each other. The contact's local compliance is added as a near field under a strip
of load. If it were counted twice, each doubling of the strip's width would change the approach by (4/π)·ln 2 = 0.88 of
q/E′, which is 10 %.

The last rows compare K = 1 + c_p·θ·b/(2F) with a plain tooth of `khv240` at 0.1 arcmin. That formula is our
reconstruction of formula 5 of Ermolaev and Zaytseva (2025), which is missing from the available text.
"""

import math
from dataclasses import replace

import numpy as np

import cyclofem
from cyclofem.analyses.face.beam import BeamTooth
from cyclofem.analyses.face.solid import SolidTooth
from cyclofem.analyses.face.tooth_pair import Relief
from cyclofem.analyses.validate.verdicts import Check, not_reproduced
from cyclofem.analytic.load_factors import face_load_factor, pin_stiffness
from cyclofem.parsing.units import ARCMIN

from . import run_alone

SOURCE = "invariance"
KIND = "consistency"
TOLERANCES = """
A near field that is counted twice would change the approach by 20 % between the two strips, so 0.5 % detects a small
part of that fault. The other tolerances, of 1 % and 2 %, are not derived. Treat them as chosen after the results were
known. They only guard against a change. Pinned values may move by 1 % with the mesh.
"""

TILT, FREED = 0.5 * ARCMIN, Relief(5)


def _solid() -> SolidTooth:
    return cyclofem.face(cyclofem.example("khv240"), angle=0).solver


def formula_5() -> list[Check]:
    """The formula is exact for a foundation that deflects at each place alone; only its stiffness is in question."""
    solid, tilt = _solid(), 0.1 * ARCMIN
    pair, beam = solid.pair, BeamTooth(solid.pair)
    paper = pin_stiffness(sum(beam.near_field.compliances), pair.width)
    tangent = pair.width / (beam.near_field(np.array([pair.force / pair.width]))[1][0] + beam.rim_compliance)
    with_paper, with_tangent = (face_load_factor(each, tilt, pair.width, pair.force) for each in (paper, tangent))
    by_beam, by_solid = (each.solve(tilt, Relief()) for each in (beam, solid))
    why = (
        "The formula has the right form, but its c_p = (π/4)·E*·b is about three times the tangent stiffness of tooth, "
        "rim and pin. The 3D tooth has a still lower K, because its free end faces are softer than its middle."
    )
    source = "our reconstruction of formula 5"
    return [
        Check(
            "plain beam, at the tangent stiffness: K − 1",
            by_beam.load_factor - 1,
            with_tangent - 1,
            0.01,
            source=source,
        ),
        not_reproduced("tangent stiffness, against c_p, kN/mm", tangent / 1e3, paper / 1e3, why, source),
        not_reproduced("plain solid, against c_p: K", by_solid.load_factor, with_paper, why, source),
    ]


def checks() -> list[Check]:
    solid, found = _solid(), []
    for name, relief in (("plain", Relief()), ("freed", FREED)):
        normal, fine = (replace(solid, quality=quality).solve(TILT, relief) for quality in ("normal", "fine"))
        found.append(
            Check(
                f"{name}: load factor against a fine mesh",
                normal.load_factor,
                fine.load_factor,
                0.02,
                source="our fine mesh",
            )
        )
    narrow, wide = (replace(solid, strip=strip).solve(TILT, Relief()) for strip in (0.3, 1.2))
    found += [
        Check("a strip of 1.2 mm against 0.3 mm: approach", wide.approach, narrow.approach, 0.005),
        Check("a strip of 1.2 mm against 0.3 mm: load factor", wide.load_factor, narrow.load_factor, 0.01),
    ]
    # In the middle of a wide face the strain is plane, and the half-cylinder has its closed form.
    pair = replace(solid.pair, width=600, mate_length=600, force=30 * solid.pair.force)
    long = SolidTooth(pair)
    load, compliance = long.solve(0, Relief()), pair.near_field(1, 1).compliances[1]
    pin = compliance / math.pi * (2 * math.log(4 * pair.radius / pair.half_width) - 1)
    plane = load.line_load[100] * (long.section_compliance() + pin)
    return [
        *found,
        Check("a face of 600 mm against plane strain: approach", load.approach, plane, 0.01, source="our plane model"),
        *formula_5(),
    ]


if __name__ == "__main__":
    run_alone(__file__)
