"""Where the models' assumptions end. docs/speed.md shows how the limits were found."""

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.links import ContactGeometry, Kind

HERTZ_LIMIT = 0.15
"""The half-width, in radii of the cylinder or of a sharper tooth, up to which Hertz's half-plane holds."""

SUPPORT_LIMIT = 0.5
"""The half-width, in cylinder radii, up to which it does not matter how the cylinder is held."""

DISTORTION_LIMIT = 0.03
"""The satellite's distortion, in radii of a ring pin, up to which displacements count as small."""

NARROW_GROOVE_CONTACTS = (
    "under this light load, the contacts in the grooves are narrower than two elements, so the pin forces may be wrong "
    "by a few per cent. A finer quality reduces that error"
)
"""The twist is not affected, as the gaps err by well under 1 % of the grooves' clearance."""


def wide_contact_warnings(model: str, assembly: Assembly, geometry: ContactGeometry, half_width: Floats) -> list[str]:
    """Warnings if a contact is too wide for Hertz's formulas, or a loaded pin has two contacts."""
    own = 1 / assembly.contacts.radius
    found = []
    if (half_width * np.maximum(own, geometry.curvature - own)).max() > HERTZ_LIMIT:
        found.append(
            f"{model}: outside its range of validity, because contacts are too wide for Hertz's formulas. A "
            f"half-width is over {HERTZ_LIMIT:g} times the radius of the cylinder or the tooth. Use the resolved model"
        )
    if np.count_nonzero(geometry.bridge * half_width):
        found.append(
            f"{model}: a loaded pin rests on both edges of a hollow in the profile, and this model joins the two "
            "contacts into one. The resolved model solves both contacts"
        )
    return found


def support_warnings(model: str, assembly: Assembly, half_width: Floats) -> list[str]:
    """A warning if a contact wraps much of its cylinder."""
    ratio = half_width / assembly.contacts.radius
    if ratio.max() <= SUPPORT_LIMIT:
        return []
    kind = Kind(assembly.contacts.kind[np.argmax(ratio)]).name.lower().replace("_", " ")
    return [
        f"{model}: half-widths at the {kind} are over {SUPPORT_LIMIT:g} times their radius, so the result depends on "
        "how these parts are held. The model holds them on their diametral planes"
    ]


def distortion_warnings(
    model: str,
    assembly: Assembly,
    geometry: ContactGeometry,
    displacement: Vectors,
    advice: str = "Check the result with the resolved model",
) -> list[str]:
    """A warning if a satellite, less its rigid motion, moves far at any contact."""
    distortion = 0.0
    for j in range(len(assembly.discs)):
        own = np.flatnonzero(assembly.contacts.satellite == j)
        arm, moved = (values - values.sum() / len(values) for values in (geometry.point[own], displacement[own]))
        turn = np.vdot(arm, moved).imag / np.vdot(arm, arm).real
        distortion = max(distortion, float(np.abs(moved - 1j * turn * arm).max()))
    if distortion <= DISTORTION_LIMIT * assembly.case.pins.diameter / 2:
        return []
    return [
        f"{model}: the satellite distorts by over {DISTORTION_LIMIT:g} times the radius of a ring pin. The theory of "
        f"small displacements is inaccurate for so large a distortion. {advice}"
    ]
