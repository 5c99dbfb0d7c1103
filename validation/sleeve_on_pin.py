"""The formula for the compliance of a sleeve on its pin, against our own FE model.

The factors of the formula were fitted to the plane FE model of this file. The fit used bores of 0.5, 0.7 and 0.85 of
the diameter, and five pairs of materials. The rows show other bores and materials. The model uses scikit-fem alone. In
it, the sleeve can lift off its pin, there is no friction, and the pin is held on its diametral plane. Each row gives
the indentation in µm of a sleeve of 20 mm under Hertz's pressure. No measurement supports either side.
"""

from functools import cache

import numpy as np
import skfem
from scipy.optimize import nnls
from scipy.sparse.linalg import splu
from skfem.models.elasticity import linear_elasticity

import cyclofem
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.analytic import cylinder, hertz
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.case.materials import MATERIALS, Elastic
from cyclofem.geometry.assembly import assemble

from . import run_alone

KIND = "consistency"
FE = False
SOURCE = "our own plane FE model"
TOLERANCES = """
A fitted formula has no independent error bound. The tolerance of 3 % is the figure that the manual quotes for the fit,
and it comes from these results.
"""


RADIUS = 10.0
FRONT = np.pi / 2 * np.sinh(np.linspace(0, 4, 121)) / np.sinh(4)
ANGLES = np.concatenate([FRONT, np.linspace(np.pi / 2, np.pi, 61)[1:]])

# The sleeve's material, the pin's, the bore over the diameter, and the clearance in mm and the line load in N/mm.
SLEEVES = (
    ("steel", "steel", 0.6, ((0, 300), (0.03, 300))),
    ("steel", "steel", 0.8, ((0, 300), (0.03, 30))),
    ("brass", "steel", 0.8, ((0.03, 200),)),
    ("nylon", "steel", 0.8, ((0, 10), (0.1, 100))),
    ("steel", "titanium", 0.75, ((0.02, 200),)),
)


def _flexibility(radii: np.ndarray, angles: np.ndarray, material: Elastic, is_pin: bool) -> np.ndarray:
    """The radial flexibility between the corner nodes of a sector's outer arc, and then of its inner arc."""
    grid = skfem.MeshQuad.init_tensor(radii, angles)
    radius, angle = grid.p
    mesh = skfem.MeshQuad(np.array([radius * np.cos(angle), radius * np.sin(angle)]), grid.t)
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad1()))
    modulus, nu = material.youngs_modulus, material.poisson_ratio
    stiffness = linear_elasticity(modulus * nu / ((1 + nu) * (1 - 2 * nu)), modulus / (2 + 2 * nu)).assemble(basis)
    x, y = basis.nodal_dofs
    far = angle == angles[-1]
    held = [y[angle == 0], x[far]] if is_pin else [y[(angle == 0) | far], x[far][:1]]
    free = np.setdiff1d(np.arange(basis.N), np.concatenate(held))
    arcs = [np.flatnonzero(radius == each) for each in (radii[-1], radii[0])]
    nodes = np.concatenate([arc[np.argsort(angle[arc])] for arc in arcs])
    loads = np.zeros((basis.N, len(nodes)))
    loads[x[nodes], np.arange(len(nodes))] = np.cos(angle[nodes])
    loads[y[nodes], np.arange(len(nodes))] = np.sin(angle[nodes])
    return loads[free].T @ splu(stiffness[free][:, free].tocsc()).solve(loads[free])


@cache
def _parts(bore: float, sleeve: Elastic, pin: Elastic) -> tuple[np.ndarray, np.ndarray]:
    """Half of a sleeve of radius 1, and a quarter of its pin."""
    ring = _flexibility(1 - (1 - bore) * np.linspace(1, 0, 41) ** 1.7, ANGLES, sleeve, False)
    depth = np.sinh(np.linspace(4, 0, 51)) / np.sinh(4)
    return ring, _flexibility(bore * (1 - 0.999 * depth), FRONT, pin, True)[: len(FRONT), : len(FRONT)]


def meshed_indentation(
    bore: float, sleeve: Elastic, pin: Elastic, half_width: float, line_load: float, clearance: float
) -> float:
    """The indentation of a sleeve of radius 1, for each N/mm."""
    ring, core = _parts(bore, sleeve, pin)
    count = len(FRONT)
    edges = np.minimum(np.concatenate([[0], (FRONT[1:] + FRONT[:-1]) / 2, [np.pi / 2]]) / half_width, 1)
    pressure = np.diff(np.arcsin(edges) + edges * np.sqrt(1 - edges**2))
    along = np.cos(FRONT)
    pressure *= line_load / 2 / (pressure @ along)
    outer, inner = slice(0, count), slice(len(ANGLES), len(ANGLES) + count)
    # The forces f >= 0 between sleeve and pin balance the load, and make the complementary energy least.
    matrix = ring[inner, inner] + core
    gap = clearance / 2 * (1 - along) - ring[inner, outer] @ pressure
    root = np.linalg.cholesky(matrix).T
    weight = 1e3 * root.max()
    target = np.append(-np.linalg.solve(root.T, gap), weight * line_load / 2)
    force = nnls(np.vstack([root, weight * along]), target, maxiter=50 * count)[0]
    closed = np.argmax(force)
    shift = (matrix @ force + gap)[closed] / along[closed]
    return float(shift + ring[0, outer] @ pressure - ring[0, inner] @ force) / line_load


def _check(sleeve: str, pin: str, bore: float, clearance: float, line_load: float) -> Check:
    table = {"bore_diameter": 2 * RADIUS * bore, "material": sleeve, "clearance": clearance}
    changes = {"pins.diameter": 2 * RADIUS, "pins.material": pin, "pins.sleeve": table, "load.torque": 10}
    assembly = assemble(cyclofem.load_case(cyclofem.example("khv240"), changes), 0)
    ours = contact_compliance(assembly)
    flank = 6
    loads = np.full(len(ours.radius), float(line_load))
    width = hertz.half_width(loads, assembly.geometry.curvature, ours.pair)
    indentation = cylinder.hertz_indentation(ours.radius, ours.cylinder, width)
    indentation += ours.width * ours.support_compliance(loads * ours.width)[0]
    scaled = np.array([width[flank], line_load, clearance]) / RADIUS
    meshed = meshed_indentation(bore, MATERIALS[sleeve], MATERIALS[pin], *scaled)
    name = f"{sleeve} on {pin}, bore {bore:g}, clearance {1e3 * clearance:g} µm, {line_load:g} N/mm"
    return Check(name, 1e3 * line_load * indentation[flank], 1e3 * line_load * meshed, 0.03)


def checks() -> list[Check]:
    return [_check(sleeve, pin, bore, *load) for sleeve, pin, bore, loads in SLEEVES for load in loads]


if __name__ == "__main__":
    run_alone(__file__)
