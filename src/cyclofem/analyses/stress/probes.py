"""The stress of a solved satellite at points, along its boundaries, and into the depth under a contact."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic import stress as measures
from cyclofem.analytic.half_plane import mcewen
from cyclofem.arrays import Floats, Vectors, from_xy, to_xy
from cyclofem.case.materials import plane_compliance
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.fem.probing import interpolation
from cyclofem.geometry.boundary import Boundary
from cyclofem.models.result import ContactLoads, StressField


@dataclass(frozen=True, eq=False)
class Probe:
    """Stress in MPa at a row of places. `position` in mm runs along the probe, and `points` are rows (x, y).

    `stress` has the columns σ_xx, σ_yy, σ_zz, σ_xy. At and under a boundary, x is its tangent and y its inward normal.
    """

    position: Floats
    points: Floats
    stress: Floats

    @property
    def principal(self) -> Floats:
        """The columns σ₁ ≥ σ₂ ≥ σ₃."""
        return measures.principal(self.stress)

    @property
    def von_mises(self) -> Floats:
        """The equivalent stress."""
        return measures.von_mises(self.stress)

    @property
    def max_shear(self) -> Floats:
        """(σ₁ − σ₃)/2."""
        return measures.max_shear(self.stress)


@dataclass(frozen=True, eq=False)
class DepthProbe(Probe):
    """The line under a contact's middle. `mcewen` is the half-plane under Hertz's ellipse for the same force."""

    mcewen: Probe
    half_width: float
    peak_pressure: float


def at_points(field: StressField, points: Vectors) -> Probe:
    """Components in the satellite's frame. A point outside the material is refused."""
    matrix, inside = interpolation(from_xy(field.points), field.triangles, points)
    if not inside.all():
        point = points[np.argmin(inside)]
        nodes = from_xy(field.points)
        nearest = nodes[np.argmin(np.abs(nodes - point))]
        raise InputError(
            f"at: the point ({point.real:g}, {point.imag:g}) is not in the satellite. Coordinates are in mm from the "
            f"centre of the satellite, and the nearest node is ({nearest.real:.6g}, {nearest.imag:.6g})"
        )
    return Probe(_travelled(points), to_xy(points), matrix @ field.stress)


def _travelled(points: Vectors) -> Floats:
    return np.concatenate([[0], np.cumsum(np.abs(np.diff(points)))])


def along_boundary(field: StressField, name: str, curve: Boundary) -> Probe:
    """Every node of a boundary, counter-clockwise from the +x side of its centre."""
    nodes = field.boundaries[name]
    around = np.angle(from_xy(field.points[nodes]) - curve.centre) % (2 * np.pi)
    nodes = np.roll(nodes, -int(np.argmin(around)))
    points = from_xy(field.points[nodes])
    normal = curve.surface(curve.nearest(points))[1]
    return Probe(_travelled(points), to_xy(points), measures.turned(field.stress[nodes], 1j * normal))


def into_depth(
    case: Case, field: StressField, loads: ContactLoads, index: int, kind: str, half_widths: float
) -> DepthProbe:
    """Down to `half_widths` of Hertz's half-widths, or to where the material ends."""
    materials = case.satellite.material, case.contact_material(kind)[1]
    compliance = np.asarray(sum(plane_compliance(each, case.analysis.plane) for each in materials))
    length = (kind == "rollers" and case.bearing.roller_length) or case.satellite.width
    state = loads.force[index] / length, loads.curvature[index], compliance
    width = float(hertz.half_width(*state))
    inward = from_xy(loads.direction[index])
    depth = width * np.linspace(0, half_widths, 201)
    points = from_xy(loads.point[index]) + depth * inward
    matrix, inside = interpolation(from_xy(field.points), field.triangles, points)
    kept = np.logical_and.accumulate(inside)
    depth = depth[kept]
    places = to_xy(points[kept])
    stress = measures.turned(matrix @ field.stress, -1j * inward)[kept]
    # `friction` is counted along i·direction, and x runs the other way.
    traction = 0.0 if loads.friction is None else -loads.friction[index] / loads.force[index]
    closed_form = Probe(depth, places, measures.with_axial(case, mcewen(0 * depth, depth, state[0], width, traction)))
    return DepthProbe(depth, places, stress, closed_form, width, float(hertz.peak_pressure(*state)))
