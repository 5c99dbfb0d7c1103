"""A cross-section on six-node triangles, graded into a smooth strip of load on its line of contact."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp
import skfem
from scipy.sparse.linalg import spsolve

from cyclofem.arrays import Bools, Floats, Ints, Vectors, cross, to_xy
from cyclofem.errors import CyclofemError
from cyclofem.fem.curved_basis import curved_basis
from cyclofem.fem.meshing import LINE3, TRIANGLE6, points_by_tag
from cyclofem.fem.triangle6 import SIDES, turn_counter_clockwise
from cyclofem.geometry.tooth_sections import Loop, Section
from cyclofem.gmsh_session import gmsh_session

TOOTH, SLOT, RIM, FIRST_NEIGHBOUR = range(4)

# The strip's pressure goes as (1 − x²/w²)². This is the mean of ln(|x − y|/w) under two such loads.
_STRIP_MEAN_LOG = np.log(2) - 77 / 40


def strip_depth(half_width: float) -> float:
    """L in mm, such that on a half-plane a Hertz contact indents by (2q/πE′)·ln(L/a) more than the strip."""
    return float(2 * half_width * np.exp(0.5 + _STRIP_MEAN_LOG))


@dataclass(frozen=True, eq=False)
class SectionMesh:
    """`region` holds TOOTH, SLOT, RIM or a neighbour's number for each triangle.

    `fixed` [node, x y z] marks the supports, and `load` [node, x y] has a unit resultant.
    """

    points: Vectors
    triangles: Ints
    region: Ints
    fixed: Bools
    load: Floats

    def forms(self, elements: Bools) -> list[list[sp.csr_array]]:
        """[i][j] = ∫∂ᵢv·∂ⱼu over the elements, where 0 and 1 are x and y, and 2 is no derivative."""
        nodes = self.triangles[elements]
        basis = curved_basis(self.points, nodes)
        gather = sp.eye_array(len(self.points), format="csr")[nodes.ravel()]

        def form(i: int, j: int) -> sp.csr_array:
            integrand = skfem.BilinearForm(lambda u, v, _: (*v.grad, v)[i] * (*u.grad, u)[j])
            return sp.csr_array(gather.T @ integrand.assemble(basis) @ gather)

        return [[form(i, j) for j in range(3)] for i in range(3)]

    def plane_compliance(self, poisson_ratio: float) -> float:
        """The indentation under the strip in plane strain under a unit line load, for E = 1."""
        forms = self.forms(np.ones(len(self.region), bool))
        stiffness = isotropic([row[:2] for row in forms[:2]], poisson_ratio)
        free = np.flatnonzero(~self.fixed[:, :2].T)
        load = self.load.T.ravel()
        return float(load[free] @ spsolve(sp.csc_array(stiffness[free][:, free]), load[free]))


def isotropic(gradients: list[list[sp.csr_array]], poisson_ratio: float) -> sp.csr_array:
    """K for E = 1 from [i][j] = ∫∂ᵢv·∂ⱼu. All dofs along x come first, then those along y, then z."""
    shear = 1 / (2 + 2 * poisson_ratio)
    axes = range(len(gradients))
    lame = 2 * shear * poisson_ratio / (1 - 2 * poisson_ratio)
    blocks = [[lame * gradients[i][j] + shear * gradients[j][i] for j in axes] for i in axes]
    laplacian = shear * sum(gradients[i][i] for i in axes)
    return sp.block_array(blocks, format="csr") + sp.block_diag([laplacian for _ in axes], format="csr")


def mesh_section(section: Section, strip: float, smallest: float, growth: float) -> SectionMesh:
    """Mesh with elements of `smallest` mm under a strip of half-width `strip`, growing by `growth` for each mm."""
    loops = {TOOTH: section.tooth, SLOT: section.slot, RIM: section.rim}
    loops |= dict(enumerate(section.neighbours, FIRST_NEIGHBOUR))
    with gmsh_session() as gmsh:
        drawing = Drawing(gmsh.model.geo)
        faces = {region: drawing.face(loop) for region, loop in loops.items() if loop}
        held_curves = [abs(drawing.curve(piece)) for piece in section.held]
        gmsh.model.geo.synchronize()
        field = gmsh.model.mesh.field.add("MathEval")
        mesher = gmsh.model.mesh
        away = f"Sqrt((x - ({section.point.real:.9f}))^2 + (y - ({section.point.imag:.9f}))^2)"
        mesher.field.setString(field, "F", f"{smallest:.9f} + {growth:.9f} * Max({away} - {strip:.9f}, 0)")
        mesher.field.setAsBackgroundMesh(field)
        for name, value in {"MeshSizeExtendFromBoundary": 0, "MeshSizeFromPoints": 0, "ElementOrder": 2}.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.option.setNumber("Mesh.MeshSizeMax", min(section.longest_element, 1e22))
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 5 / growth)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
        try:
            mesher.generate(2)
        except Exception as error:  # gmsh raises nothing more specific
            raise CyclofemError(f"gmsh could not mesh the tooth: {error}") from None
        points = points_by_tag(gmsh)
        parts = [mesher.getElementsByType(TRIANGLE6, face)[1].astype(int).reshape(-1, 6) for face in faces.values()]
        held = np.concatenate([mesher.getElementsByType(LINE3, curve)[1] for curve in held_curves]).astype(int)
    used, triangles = np.unique(np.vstack(parts), return_inverse=True)
    points = points[used]
    triangles = triangles.reshape(-1, 6)
    held = np.searchsorted(used, held)
    turn_counter_clockwise(points, triangles)
    unfold(points, triangles)
    fixed = np.zeros((len(points), 3), bool)
    fixed[held] = [False, True, False] if section.slides else True
    if section.slides and len(held):
        fixed[held[np.argmin(np.abs(points[held]))], 0] = True
    region = np.repeat(list(faces), [len(part) for part in parts])
    return SectionMesh(points, triangles, region, fixed, _strip_load(section, strip, points, triangles))


def unfold(points: Vectors, triangles: Ints) -> None:
    """Straighten the coarse elements whose curved edges bulge across a thin slot or lip."""
    element = skfem.ElementTriP2()
    slopes = np.array([element.lbasis(element.doflocs.T, node)[1] for node in range(6)])
    for _ in triangles:
        jacobian = cross(points[triangles] @ slopes[:, 0], points[triangles] @ slopes[:, 1])
        folded = triangles[jacobian.min(axis=1) <= 0.1 * jacobian.max(axis=1)]
        if len(folded) == 0:
            return
        points[folded[:, 3:]] = (points[folded[:, :3]] + points[folded[:, [1, 2, 0]]]) / 2
    raise CyclofemError("the mesh has an element with no area")


def _strip_load(section: Section, strip: float, points: Vectors, triangles: Ints) -> Floats:
    edges = triangles[:, SIDES].reshape(-1, 3)
    outer = edges[np.bincount(edges[:, 2])[edges[:, 2]] == 1]  # a middle node that only one triangle has
    s, weight = np.polynomial.legendre.leggauss(12)
    shape = np.array([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s**2])
    slope = np.array([s - 0.5, s + 0.5, -2 * s])
    along = points[outer] @ slope
    facing = (1j * along * np.conj(section.direction)).real > 0
    pressure = facing * np.maximum(1 - np.abs((points[outer] @ shape - section.point) / strip) ** 2, 0) ** 2
    share = np.bincount(outer.ravel(), ((pressure * np.abs(along) * weight) @ shape.T).ravel(), len(points))
    return to_xy(section.direction * share / share.sum())


class Drawing:
    """gmsh's points and curves, each made once however many regions share it."""

    def __init__(self, geo: Any) -> None:
        self._geo = geo
        self._corners: list[complex] = []
        self._curves: list[tuple[int, int, complex, int]] = []
        self._inner = 10_000  # tags of the points inside splines start here

    def _corner(self, point: complex) -> int:
        for tag, known in enumerate(self._corners, 1):
            if abs(known - point) < 1e-7:
                return tag
        self._corners.append(point)
        return self._geo.addPoint(point.real, point.imag, 0, tag=len(self._corners))

    def curve(self, piece: Vectors) -> int:
        """The tag of the piece's curve; negative if that runs the other way."""
        start = self._corner(piece[0])
        end = self._corner(piece[-1])
        middle = complex(piece.mean())
        for first, last, known, tag in self._curves:
            if {first, last} == {start, end} and abs(known - middle) < 1e-7:
                return tag if first == start else -tag
        inner = [self._geo.addPoint(z.real, z.imag, 0, tag=self._inner + i) for i, z in enumerate(piece[1:-1])]
        self._inner += len(inner)
        tag = self._geo.addSpline([start, *inner, end]) if inner else self._geo.addLine(start, end)
        self._curves.append((start, end, middle, tag))
        return tag

    def face(self, loop: Loop) -> int:
        """The tag of a new face."""
        return self._geo.addPlaneSurface([self._geo.addCurveLoop([self.curve(piece) for piece in loop])])
