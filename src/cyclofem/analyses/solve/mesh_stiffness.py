"""The curvature and the mesh stiffness at each ring pin."""

from functools import partial

import numpy as np

from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.arrays import Floats, cross, from_xy
from cyclofem.case.materials import plane_poisson_ratio
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import assemble, crank_directions
from cyclofem.geometry.links import Kind
from cyclofem.models.result import Solution
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chart
from cyclofem.reporting.plots import Canvas, new_canvas, pin_axis


def pin_columns(case: Case, solution: Solution) -> dict[str, Floats]:
    """One row for each satellite and pin. The stiffness is that of the contact alone, and is 0 for an idle pin.

    With Hertz's half-width a, the pin is held on its diametral plane and the tooth at the depth 2e of its height:

        δ/F = [(2·ln(4r/a) − 1)/E′_pin + (2·ln(4e/a) − ν′)/E′_tooth]/(π·b).

    Its tangent c = dF/dδ is in N/mm. A pin with the lever l about the ring's axis adds c·l² to the mesh's stiffness.
    """
    assembly = assemble(case, solution.angle)
    compliances = contact_compliance(assembly)
    own = assembly.contacts.kind == Kind.PINS
    force, half_width, curvature, radius = (
        solution.table("pins", key).ravel() for key in ("force", "half_width", "curvature", "radius")
    )
    width = np.maximum(half_width, 1e-9)
    poisson = plane_poisson_ratio(case.satellite.material, case.analysis.plane)
    of_pin = compliances.cylinder[own] * np.maximum(2 * np.log(4 * radius / width) - 2, 1)
    of_tooth = compliances.satellite * np.maximum(2 * np.log(4 * case.drive.eccentricity / width) - poisson - 1, 1)
    stiffness = (force > 1e-9 * force.max()) * np.pi * compliances.width / (of_pin + of_tooth)
    axis = -case.drive.eccentricity * crank_directions(case, solution.angle)[:, None]
    point, direction = (from_xy(solution.table("pins", key)) for key in ("point", "direction"))
    lever = np.abs(cross(point - axis, direction)).ravel()
    satellite, pin = np.divmod(np.arange(len(force)), case.pins.count)
    return {
        "satellite": satellite,
        "pin": pin,
        "force": force,
        "profile_curvature": curvature - 1 / radius,
        "reduced_radius": 1 / curvature,
        "lever": lever,
        "contact_stiffness": stiffness,
        "torsional_stiffness_Nm_per_arcmin": stiffness * lever**2 * ARCMIN / 1e3,
    }


def pins_chart(case: Case, solution: Solution) -> Chart[Canvas]:
    """For the satellite with the largest pin pressure."""
    caption = (
        "The curvature at each ring pin, and the stiffness of its contact. That stiffness leaves out the deflection of "
        "the satellite's body."
    )
    return Chart(caption, partial(_plot, case, solution))


def _plot(case: Case, solution: Solution) -> Canvas:
    columns = pin_columns(case, solution)
    satellite = solution.where_max("pins", "peak_pressure")[0]
    own = {key: values[columns["satellite"] == satellite] for key, values in columns.items()}
    canvas, (curvature, radius, contact, torsional) = new_canvas(6, 2, 2, sharex=True)
    loaded = own["contact_stiffness"] > 0
    for axes, key in ((curvature, "profile_curvature"), (radius, "reduced_radius")):
        axes.plot(own[key], "o-", color="#08306b", mfc="white", markersize=4, linewidth=1)
        axes.plot(own["pin"][loaded], own[key][loaded], "o", color="#08306b", markersize=4)
    radius.set_ylim(0, None)
    contact.bar(own["pin"], own["contact_stiffness"] / 1e3, color="#4292c6")
    torsional.bar(own["pin"], own["torsional_stiffness_Nm_per_arcmin"], color="#4292c6")
    titles = (
        *("Curvature of the profile, 1/mm (convex is positive)", "Reduced radius of curvature, mm"),
        *("Contact stiffness, N/µm", "Mesh stiffness about the ring's axis, N·m/arcmin"),
    )
    for axes, title in zip((curvature, radius, contact, torsional), titles, strict=True):
        axes.set_title(title, fontsize=10)
    for axes in (contact, torsional):
        pin_axis(axes, case.pins.count, 10)
    canvas.suptitle(
        f"Satellite {satellite} at {solution.angle:.5g}° ({solution.model} model). Open marks: unloaded pins"
    )
    return canvas
