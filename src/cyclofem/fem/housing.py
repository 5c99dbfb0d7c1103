"""The housing as a plane body, condensed to the pressures in its grooves."""

import logging
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cyclofem.arrays import Bools, Floats, Ints, Vectors, to_xy, with_middles
from cyclofem.fem.condensation import Condensation
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.fem.outline import Outline, element_count
from cyclofem.geometry.housing import HousingShape
from cyclofem.parsing import limits

log = logging.getLogger(__name__)

_GROWTH = 0.35
_HELD = 1e8  # a spring this much stiffer than the body keeps its dof in place


def housing_outline(shape: HousingShape, cells: int) -> Outline:
    """The boundaries "bore", "rim" and "bolt_0", …, with so many equal elements in each groove."""
    cell = 2 * shape.lip_angle * shape.groove_radius / cells
    bottom = shape.pin_circle_radius + shape.groove_radius
    wall = shape.outer_radius - bottom
    far = min(max(wall / 3, cell), shape.outer_radius / 10)
    land = shape.bore_radius * (2 * np.pi / shape.grooves - shape.groove_span)
    along = np.linspace(0, land, 101)
    count = element_count(along, np.minimum(cell + _GROWTH * np.minimum(along, land - along), far))
    on_land = np.interp(np.linspace(0, count[-1], math.ceil(count[-1]) + 1), count, along) / land
    loops = {"bore": shape.inner_boundary(np.arange(2 * cells) / (2 * cells), with_middles(on_land)[:-1])}
    at_rim = at_bolts = far
    if shape.bolts:
        outer_web = shape.outer_radius - shape.bolt_circle_radius - shape.bolt_radius
        inner_web = np.abs(shape.bolt_centres[:, None] - loops["bore"]).min() - shape.bolt_radius
        at_rim = min(far, max(2 * outer_web, cell))
        at_bolts = min(far, max(2 * min(outer_web, inner_web), cell / 2))
    loops["rim"] = _circle(0, shape.outer_radius, at_rim)
    for number, centre in enumerate(shape.bolt_centres):
        loops[f"bolt_{number}"] = _circle(centre, shape.bolt_radius, at_bolts)
    return Outline(loops, "rim", far, _GROWTH)


def _circle(centre: complex, radius: float, size: float) -> Vectors:
    elements = max(math.ceil(2 * np.pi * radius / size), 20)
    nodes: Vectors = centre + radius * np.exp(1j * np.pi * np.arange(2 * elements) / elements)
    return nodes


@dataclass(frozen=True, eq=False)
class CondensedHousing:
    """The flexibility between the cells of all grooves, for E′ = 1 and unit width.

    A cell is one boundary element under an even pressure whose resultant is 1 N.

    Attributes:
        angles: The middle of each cell of a groove, in rad from the groove's axis.
        nodes: The nodes of each cell as [groove, cell, 3].
        held: Which nodes are held.
    """

    shape: HousingShape
    angles: Floats
    nodes: Ints
    held: Bools
    elasticity: Elasticity
    condensation: Condensation

    @property
    def span(self) -> float:
        """The angle of one cell in rad."""
        return 2 * self.shape.lip_angle / len(self.angles)

    def displacement(self, force: Floats) -> tuple[Vectors, Bools]:
        """The displacement of every node under the forces [groove, cell], and the nodes on which a force acts."""
        loaded = self.held.copy()
        loaded[self.nodes[force > 0]] = True
        return self.condensation.displacement(force.ravel()).view(complex), loaded


@lru_cache(maxsize=3)
def condensed_housing(shape: HousingShape, cells: int, poisson: float) -> CondensedHousing:
    """Mesh and factor the housing."""
    log.info("meshing and factoring the housing")
    advice = "choose a lower quality, or give pins.housing_stiffness instead of [housing]"
    limits.check_limit("housing", shape.grooves * cells, limits.LOAD_PATTERNS, "elements in grooves", advice)
    mesh = triangulate(housing_outline(shape, cells))
    body = Elasticity(mesh, poisson)
    held = np.zeros(len(mesh.points), bool)
    for name, loop in mesh.loops.items():
        held[loop] = name.startswith("bolt") if shape.bolts else name == "rim"
    stiffness = body.element_stiffness()
    stiffness[:, range(12), range(12)] += _HELD * np.repeat(held[mesh.triangles], 2, axis=1)

    nodes = mesh.loops["bore"].reshape(shape.grooves, -1)[:, 2 * np.arange(cells)[:, None] + np.arange(3)]
    outward = mesh.points[nodes] - shape.pin_circle_radius * shape.groove_axes[:, None, None]
    loads = outward * np.array([1, 4, 1])
    loads /= np.abs(loads.sum(axis=2, keepdims=True))
    rows = 2 * nodes[..., None] + np.arange(2)
    columns = np.repeat(np.arange(shape.grooves * cells), 6)
    patterns = NodalLoads(rows.ravel(), columns, to_xy(loads).ravel(), (2 * len(mesh.points), shape.grooves * cells))
    centres = mesh.points[mesh.triangles[:, :3]].mean(axis=1)
    angles = shape.lip_angle * ((2 * np.arange(cells) + 1) / cells - 1)
    return CondensedHousing(
        shape, angles, nodes, held, body, Condensation(mesh.triangles, stiffness, centres, patterns)
    )
