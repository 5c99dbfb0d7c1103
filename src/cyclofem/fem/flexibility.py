"""The flexibility of a floating body between its load patterns, from one factoring."""

from concurrent.futures import Future

import numpy as np

from cyclofem.arrays import Bools, Floats, Ints, Vectors
from cyclofem.background import in_background
from cyclofem.blas_threads import threads_for
from cyclofem.fem.condensation import Condensation
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.fem.triangle6 import corner_areas

_HELD = 1e6  # a spring this much stiffer than the body keeps its dof in place


class _Awaited:
    """`ElementMatrices` that another thread computes, while the condensation finds its order."""

    def __init__(self, matrices: Future[Floats]) -> None:
        self._matrices = matrices

    def __getitem__(self, elements: Ints) -> Floats:
        return self._matrices.result().take(elements, axis=0)


class Flexibility:
    """`matrix` = PᵀK⁻¹P for the load patterns P, with E′ = 1 and unit width.

    Three dofs are held for the factoring. They carry nothing, as the contact solver keeps the loads in
    balance and the rigid motion as unknowns.
    """

    def __init__(self, body: Elasticity, patterns: NodalLoads) -> None:
        points = body.mesh.points
        triangles = body.mesh.triangles
        centres = points[triangles[:, :3]].mean(axis=1)
        area = corner_areas(points, triangles)
        # x and y of a middle node on the left and y of one on the right, in large elements away from the contacts.
        weight = (centres.real - (centres.real.min() + centres.real.max()) / 2) * np.sqrt(area)
        left = np.argmin(weight)
        right = np.argmax(weight)

        def held_stiffness() -> Floats:
            stiffness = body.element_stiffness()
            stiffness[[left, left, right], [6, 7, 7], [6, 7, 7]] += _HELD
            return stiffness

        self._patterns = patterns
        with threads_for(), in_background([held_stiffness]) as (stiffness,):
            self._condensed = Condensation(triangles, _Awaited(stiffness), centres, patterns)
        self.matrix = self._condensed.matrix

    def loaded(self, loads: Floats) -> Bools:
        """The nodes on which the patterns' loads act. The last pattern, the body's inertia, does not count."""
        return (self._patterns @ np.append(loads[:-2], [0, 0])).view(complex) != 0

    def displacement(self, loads: Floats) -> Vectors:
        """The displacement of every node under the patterns' loads, given as x, y, x, y, …; or rows of both."""
        with threads_for():
            return self._condensed.displacement(loads).view(complex)
