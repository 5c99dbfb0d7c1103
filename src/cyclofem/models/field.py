"""What a Solution holds of meshed bodies: their size, and their stress fields."""

from typing import TYPE_CHECKING

import numpy as np

from cyclofem.analytic.stress import turned, von_mises, with_axial
from cyclofem.arrays import Bools, Floats, Vectors, to_xy
from cyclofem.case.materials import plane_compliance
from cyclofem.case.schema import Case
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.meshing import Mesh
from cyclofem.geometry.assembly import Assembly
from cyclofem.models.result import MeshSize, StressField

if TYPE_CHECKING:
    from cyclofem.fem.housing import CondensedHousing


def mesh_size(meshes: list[Mesh], smallest_element: float) -> MeshSize:
    """The counts over all meshes."""
    return MeshSize(
        sum(len(each.points) for each in meshes), sum(len(each.triangles) for each in meshes), smallest_element
    )


def stress_field(
    assembly: Assembly, satellite: int, dofs: Floats, body: Elasticity, displacement: Vectors, loaded: Bools
) -> StressField:
    """The field of one satellite, from χ and from a `displacement` for E′ = 1 and unit width."""
    case = assembly.case
    mesh = body.mesh
    unit = displacement / case.satellite.width
    stress = with_axial(case, body.stress(unit, loaded))
    deformed = mesh.points + plane_compliance(case.satellite.material, case.analysis.plane) * unit
    translation = assembly.dof_map.translation[satellite] @ dofs
    rotation = assembly.dof_map.rotation[satellite] @ dofs
    moved = deformed * np.exp(1j * rotation) + translation - mesh.points
    return StressField(to_xy(mesh.points), mesh.triangles, to_xy(moved), stress, von_mises(stress), mesh.loops)


def housing_field(case: Case, housing: "CondensedHousing", force: Floats, phase: float) -> StressField:
    """The field under the forces [groove, cell] in N, with groove 0 turned by `phase` in rad."""
    assert case.housing is not None
    material = case.housing.material
    mesh = housing.elasticity.mesh
    displacement, loaded = housing.displacement(force)
    unit = displacement / housing.shape.width
    turn = np.exp(1j * phase)
    stress = turned(with_axial(case, housing.elasticity.stress(unit, loaded), material), np.conj(turn))
    moved = plane_compliance(material, case.analysis.plane) * unit * turn
    return StressField(to_xy(mesh.points * turn), mesh.triangles, to_xy(moved), stress, von_mises(stress), mesh.loops)
