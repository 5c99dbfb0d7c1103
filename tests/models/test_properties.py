"""What must hold on any drive, in any model."""

from functools import cache

import numpy as np
import pytest

import cyclofem
from cyclofem.arrays import cross, from_xy
from cyclofem.geometry.assembly import assemble
from cyclofem.models.continuation import continued
from cyclofem.models.names import KINDS, MODELS
from cyclofem.models.reduced import Reduced
from cyclofem.parsing.units import ARCMIN
from tests.drives import LAYOUTS, changed, layout
from validation.drives import random_drive

pytestmark = pytest.mark.filterwarnings("ignore:ideal. this model ignores")
SEEDS = range(2000, 2004)


@cache
def solved(seed, model):
    case, angle = random_drive(seed, most_pins=20, most_satellites=2)
    return case, cyclofem.solve(case, model, angle, quality="draft")


def forces(solution):
    return np.concatenate([solution.table(kind, "force").ravel() for kind in KINDS])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", SEEDS)
def test_equilibrium_no_tension_no_penetration(seed, model):
    case, solution = solved(seed, model)
    largest, size, torque = forces(solution).max(), case.pins.circle_diameter, 0
    for j, satellite in enumerate(solution.satellites):
        groups = [getattr(satellite, kind) for kind in KINDS]
        vectors = [each.force * from_xy(each.direction) for each in groups]
        assert abs(sum(each.sum() for each in vectors)) < 1e-6 * largest
        moment = sum(cross(from_xy(each.centre), vector).sum() for each, vector in zip(groups, vectors, strict=True))
        assert abs(moment) < 1e-6 * largest * size
        # The pins' centres lie on a circle about the ring's axis.
        centres = from_xy(satellite.pins.centre)
        torque += cross(centres - centres.mean(), vectors[0]).sum()
        assert satellite.torque == pytest.approx(cross(centres - centres.mean(), vectors[0]).sum() / 1e3), j
    assert torque == pytest.approx(1e3 * case.ring_torque, rel=1e-6)
    assert forces(solution).min() >= 0
    assert solution.force_residual < 1e-6 * largest
    assert solution.moment_residual < 1e-6 * largest * size
    assert solution.max_penetration < 1e-9 * size


@pytest.mark.parametrize("seed", SEEDS)
def test_no_node_of_the_deformed_satellite_enters_a_rigid_pin(seed):
    case, angle = random_drive(seed, most_pins=20, most_satellites=1)
    case = changed(case, pins__material="rigid")
    solution = cyclofem.solve(case, "resolved", angle, quality="draft")
    field, count, phi = solution.satellites[0].field, case.pins.count, np.radians(angle)
    around = (case.side * phi + 2 * np.pi * np.arange(count)) / count + solution.ring_rotation
    pins = case.pins.circle_diameter / 2 * np.exp(1j * around) - case.drive.eccentricity * np.exp(1j * phi)
    gap = np.abs(from_xy(field.points + field.displacement) - pins[:, None]).min(axis=1) - case.pins.diameter / 2
    assert gap.min() > -1e-9 * case.pins.circle_diameter
    assert gap[solution.satellites[0].pins.force > 0].max() < 1e-9 * case.pins.circle_diameter
    assert min(profile.pressure.min() for profile in solution.satellites[0].pressure_profiles) >= 0


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", SEEDS)
def test_similar_drives_have_the_same_stress(seed, model):
    (case, small), k = solved(seed, model), 3.7
    lengths = ("eccentricity", "diameter", "width", "modification", "clearance")
    changes = {
        f"{name}.{key}": k * value
        for name, table in case.model_dump(exclude_none=True).items()
        if isinstance(table, dict)
        for key, value in table.items()
        if key.endswith(lengths) and value
    }
    large = cyclofem.load_case(case, {**changes, "load.torque": k**3 * case.load.torque})
    large = cyclofem.solve(large, model, small.angle, quality="draft")
    # gmsh does not mesh a scaled outline in quite the same way.
    tolerance = {"reduced": 2e-3, "resolved": 5e-3, "solid": 2e-3}.get(model, 1e-8)
    assert large.max_pin_pressure == pytest.approx(small.max_pin_pressure, rel=tolerance)
    assert large.ring_rotation == pytest.approx(small.ring_rotation, rel=tolerance)
    assert forces(large) / k**2 == pytest.approx(forces(small), abs=tolerance * forces(small).max())


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_reversed_torque_mirrors_the_solution(scheme, trochoid, model):
    case = layout(scheme, trochoid, satellite__equidistant_modification=0.005)
    forward = cyclofem.solve(case, model, 25, quality="draft")
    backward = cyclofem.solve(changed(case, load__torque=-600), model, -25, quality="draft")
    tolerance = 1e-9 if model in ("ideal", "rigid") else 3e-3  # no mesh is its own mirror image
    assert backward.ring_rotation == pytest.approx(-forward.ring_rotation, rel=tolerance)
    for kind in ("pins", "output_pins"):
        mirrored = np.roll(backward.table(kind, "force")[0][::-1], 1)
        assert mirrored == pytest.approx(forward.table(kind, "force")[0], abs=tolerance * forces(forward).max())


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        ("ideal", {}),
        ("rigid", {"satellite__count": 2, "satellite__equidistant_modification": 0.01}),
        ("reduced", {"satellite__equidistant_modification": 0.01, "pins__seat_stiffness": 1e6}),
        ("reduced", {"bearing__stiffness": 1e6, "load__on": "carrier"}),
        ("resolved", {"load__on": "carrier"}),
    ],
)
def test_work_of_the_torque_is_the_stored_energy(model, changes):
    case = layout("khv", "epi", **changes)

    def at(share):
        return cyclofem.solve(changed(case, load__torque=600 * share), model, 10, quality="draft")

    # ∫T dβ = T·β − ∫β dT, by Gauss's rule in √T, in which β is smoother.
    x, weight = np.polynomial.legendre.leggauss(5 if model == "resolved" else 16)
    x, full = (x + 1) / 2, at(1)
    mean_rotation = np.sum(weight * x * [at(share).ring_rotation for share in x**2])
    assert 1e3 * case.ring_torque * (full.ring_rotation - mean_rotation) == pytest.approx(full.stored_energy, rel=3e-3)
    step = 0.05 if model == "resolved" else 1e-4
    twist = case.twist_ratio * (at(1 + step).ring_rotation - at(1 - step).ring_rotation) / ARCMIN
    assert full.torsional_stiffness == pytest.approx(1200 * step / twist, rel=0.02 if model == "resolved" else 2e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_small_steps_of_a_sweep_give_the_solutions_of_single_angles(seed):
    """A step shares its gathered flexibility with the one before, and may end without a last linearisation."""
    case, first = random_drive(seed, most_pins=20, most_satellites=2)
    series = continued(Reduced("draft"))
    for angle in first + 0.7 * np.arange(12):
        warm = series.solve(assemble(case, angle))
        cold = Reduced("draft").solve(assemble(case, angle))
        # Each of the two leaves gaps of 1e-7 of the approach, and a few contacts may share that error.
        assert forces(warm) == pytest.approx(forces(cold), abs=1e-6 * forces(cold).max())
        assert warm.ring_rotation == pytest.approx(cold.ring_rotation, rel=1e-6)
