r"""The order of convergence, on a thick ring under inner pressure.

The ring has the radii $a$ and $b$, and is solved on four meshes of curved triangles. With $E' = 1$ and
$A = p a^2/(b^2 - a^2)$, Lamé's solution is

$$
u_r = A \left( (1 - \nu') r + (1 + \nu') \frac{b^2}{r} \right), \qquad
\sigma_{r}, \sigma_{\theta} = A \left( 1 \mp \frac{b^2}{r^2} \right).
$$

The error of quadratic elements of size $h$ must fall as $h^3$ in the displacement, and as $h^2$ in its gradient.
"""

import numpy as np
import skfem

from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.arrays import cross
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.flexibility import Flexibility
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.fem.outline import Outline

from . import run_alone

KIND = "closed form"
SOURCE = "Lamé (1852)"
TOLERANCES = """
Elements with straight edges would have the orders 2 and 1.5. A tolerance of 10 % separates the right orders from these.
The error of the hoop stress is of the order (h/a)², which is 0.2 % on the finest mesh.
"""


INNER, OUTER, POISSON = 10.0, 25.0, 0.4
A = INNER**2 / (OUTER**2 - INNER**2)


def errors(edges: int) -> tuple[float, float, float, float]:
    """Element size, L² errors of displacement and gradient, and the largest hoop stress, for so many inner edges."""
    counts = {"inner": (INNER, edges), "outer": (OUTER, round(edges * OUTER / INNER))}
    loops = {name: r * np.exp(1j * np.pi * np.arange(2 * n) / n) for name, (r, n) in counts.items()}
    mesh = triangulate(Outline(loops, "outer", 2 * np.pi * INNER / edges, 0.3))
    s, weight = np.polynomial.legendre.leggauss(3)
    shape, slope = np.array([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s**2]), np.array([s - 0.5, s + 0.5, -2 * s])
    loads, bore = np.zeros(len(mesh.points), complex), mesh.edges("inner")
    np.add.at(loads, bore, (-1j * (mesh.points[bore] @ slope) * weight) @ shape.T)
    body = Elasticity(mesh, POISSON)
    u = Flexibility(body, NodalLoads.of(loads.view(float)[:, None])).displacement(np.ones(1))
    hoop = body.stress(u)[mesh.loops["inner"][0], 1]

    curved = skfem.MeshTri2(np.stack([mesh.points.real, mesh.points.imag]), mesh.triangles.T.copy())
    basis = skfem.CellBasis(curved, skfem.ElementTriP2(), intorder=8)
    ordered = np.empty_like(u)
    ordered[basis.element_dofs.T] = u[mesh.triangles]
    (x, y), area = np.asarray(basis.global_coordinates()), basis.dx
    z, ux, uy = x + 1j * y, basis.interpolate(ordered.real), basis.interpolate(ordered.imag)
    near, far = A * (1 - POISSON), A * (1 + POISSON) * OUTER**2
    error = np.asarray(ux) + 1j * np.asarray(uy) - (near * z + far / np.conj(z))
    error -= np.average(error, weights=area)
    turn = np.sum(area * cross(z, error)) / np.sum(area * np.abs(z) ** 2)  # the rigid motion is arbitrary
    along_x = ux.grad[0] + 1j * uy.grad[0] - (near + 1j * turn - far / np.conj(z) ** 2)
    along_y = ux.grad[1] + 1j * uy.grad[1] - 1j * (near + 1j * turn + far / np.conj(z) ** 2)
    norms = np.abs(error - 1j * turn * z) ** 2, np.abs(along_x) ** 2 + np.abs(along_y) ** 2
    return np.sqrt(area.sum() / len(mesh.triangles)), *(np.sqrt(np.sum(area * norm)) for norm in norms), hoop


def checks() -> list[Check]:
    size, displacement, gradient, hoop = np.array([errors(edges) for edges in (16, 32, 64, 128)]).T
    rates = np.polyfit(np.log(size), np.log([displacement, gradient]).T, 1)[0]
    # The lines of the theory have the right slope, and pass through the finest mesh's error.
    curves = [
        Curve(f"{name}, slope {order}", size, error, error[-1] * (size / size[-1]) ** order)
        for name, error, order in (("displacement", displacement, 3), ("gradient", gradient, 2))
    ]
    return [
        with_curves(Check("observed order of the displacement's L2 error", rates[0], 3, 0.1), curves[0]),
        with_curves(Check("observed order of the gradient's L2 error", rates[1], 2, 0.1), curves[1]),
        Check("hoop stress at the bore over p, finest mesh", hoop[-1], A * (1 + OUTER**2 / INNER**2), 0.002),
    ]


if __name__ == "__main__":
    run_alone(__file__)
