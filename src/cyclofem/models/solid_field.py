"""The displacement and the stress of a solid satellite, from its two halves."""

import logging

import numpy as np
import skfem

from cyclofem.arrays import Floats, Ints, from_xy, to_xy, with_middles
from cyclofem.case.materials import plane_compliance
from cyclofem.fem import line3
from cyclofem.fem.disc_mesh import DiscMesh
from cyclofem.fem.layered import elastic_moduli
from cyclofem.fem.solid_disc import SolidDisc
from cyclofem.models.result import SolidField
from cyclofem.models.solid_contact import SolidState

log = logging.getLogger(__name__)

BLURRED = (
    "the stress field spreads each contact over three elements, so it is valid only away from the contacts and from "
    "the sharp corners of a slot"
)

# The nodes of VTK's cell type 32, as a node of the triangle and a level of the layer.
_IN_PLANE = np.array([0, 1, 2, 0, 1, 2, 3, 4, 5, 3, 4, 5, 0, 1, 2, 3, 4, 5])
_LEVEL = np.repeat([0, 2, 0, 2, 1, 1], 3)
_SLOPES = line3.slopes_at(np.array([0, 0.5, 1])).T  # [at a level, of the shape of a level], in a unit layer


def _prisms(mesh: DiscMesh) -> tuple[Ints, Ints, Ints]:
    """For the prisms of both halves: the layer from the lower face, and the point and the level of each node."""
    layer, triangle = np.nonzero(np.vstack([mesh.filled[::-1], mesh.filled]))
    point = mesh.plane.triangles[triangle][:, _IN_PLANE]
    level = 2 * layer[:, None] + _LEVEL
    if mesh.cuts:
        point = np.where(np.abs(level - 2 * len(mesh.filled)) <= 2 * mesh.cuts.root, mesh.cuts.joined[point], point)
    return layer, point, level


def node_count(mesh: DiscMesh) -> int:
    """The number of nodes of the whole disc."""
    _, point, level = _prisms(mesh)
    return int(np.count_nonzero(np.bincount((point * (level.max() + 1) + level).ravel())))


def solid_field(state: SolidState, satellite: int, disc: SolidDisc) -> SolidField:
    """The field of one satellite."""
    log.info("solid: solving the field of satellite %d", satellite)
    mesh = disc.mesh
    assembly = state.slicing.assembly
    loads = state.solved.pattern_loads[satellite]
    even, odd = (disc.displacement(parity, each / 2) for parity, each in enumerate(loads))
    unit = np.hstack([((even - odd) * [1, 1, -1])[:, :0:-1], even + odd])
    planes = np.concatenate([-mesh.planes[:0:-1], mesh.planes])
    layer, point, level = _prisms(mesh)
    nodes, prisms = np.unique(point * unit.shape[1] + level, return_inverse=True)
    prisms = prisms.reshape(point.shape)
    in_prisms = _stress(mesh, point, unit[point, level], np.diff(planes)[layer], disc.plan.poisson_ratio)
    sums = [np.bincount(prisms.ravel(), column) for column in in_prisms.reshape(-1, 6).T]
    stress = np.transpose(sums / np.bincount(prisms.ravel()))

    point, level = np.divmod(nodes, unit.shape[1])
    place = mesh.plane.points[point]
    z = with_middles(planes)[level]
    elastic = plane_compliance(assembly.case.satellite.material, "stress") * unit[point, level]
    dof_map = assembly.dof_map
    dofs = state.solved.dofs
    lean = -1j * (dof_map.tilt[satellite] @ dofs)
    turned = (place + from_xy(elastic)) * np.exp(1j * (dof_map.rotation[satellite] @ dofs))
    in_plane = turned + dof_map.translation[satellite] @ dofs + lean * z - place
    displacement = np.column_stack([to_xy(in_plane), elastic[:, 2] - (place * np.conj(lean)).real])
    return SolidField(np.column_stack([to_xy(place), z + dof_map.bodies[satellite].z]), prisms, displacement, stress)


def _stress(mesh: DiscMesh, point: Ints, moved: Floats, thickness: Floats, poisson_ratio: float) -> Floats:
    """[prism, node, component]: each prism's own stress at its nodes, from `moved` [prism, node, axis] for E = 1."""
    element = skfem.ElementTriP2()
    local = np.array([element.lbasis(element.doflocs.T, node)[1] for node in range(6)])  # [shape, axis, at a node]
    in_plane = np.einsum("san,ml->almns", local, np.eye(3))[:, _LEVEL[:, None], _LEVEL, _IN_PLANE[:, None], _IN_PLANE]
    along_z = _SLOPES[_LEVEL[:, None], _LEVEL] * (_IN_PLANE[:, None] == _IN_PLANE)
    jacobian = np.einsum("anm,emi->enai", in_plane, to_xy(mesh.plane.points[point]))
    slopes = np.linalg.solve(jacobian, np.einsum("anm,emu->enau", in_plane, moved))
    gradient = np.concatenate([slopes, (along_z @ moved / thickness[:, None, None])[:, :, None]], axis=2)
    moduli = elastic_moduli(poisson_ratio)[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    return np.asarray(np.einsum("cuj,enju->enc", moduli, gradient))
