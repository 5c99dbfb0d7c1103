"""What each option of a case does, and where the models stop."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import cyclofem
from cyclofem.arrays import from_xy
from cyclofem.fem.contact import solver
from cyclofem.geometry.assembly import assemble
from cyclofem.geometry.disc import satellite_disc
from cyclofem.models import refinement_zones, resolved
from cyclofem.models.continuation import continued
from cyclofem.models.reduced import Reduced
from tests.drives import khv
from validation.calculix import SMALL
from validation.drives import drive_in_service


def pin_forces(case, model, angle=0, quality="draft"):
    return cyclofem.solve(case, model, angle, quality=quality).table("pins", "force")


@pytest.mark.parametrize("model", ["rigid", "reduced", "resolved"])
def test_plane_stress_is_plane_strain_with_other_constants(model):
    same = {"youngs_modulus": 215_000 * 1.6 / 1.3**2, "poisson_ratio": 0.3 / 1.3}
    strain = khv(**{f"{table}__material": same for table in ("satellite", "pins", "output_pins", "bearing")})
    ours, theirs = (cyclofem.solve(case, model, quality="draft") for case in (khv(analysis__plane="stress"), strain))
    assert ours.ring_rotation == pytest.approx(theirs.ring_rotation, rel=1e-4)
    assert ours.max_pin_pressure == pytest.approx(theirs.max_pin_pressure, rel=1e-3)
    if model == "resolved":
        assert not ours.satellites[0].field.stress[:, 2].any()


def test_stress_under_the_worst_pin_meets_the_half_plane():
    """On the surface σ_xx = σ_yy = −p₀, and for ν = 0.3 von Mises peaks at 0.557·p₀, 0.70·a deep."""
    solution = cyclofem.solve(khv())
    field, pins = solution.satellites[0].field, solution.satellites[0].pins
    pin = np.argmax(pins.peak_pressure)
    local = (from_xy(field.points) - from_xy(pins.point[pin])) / from_xy(pins.direction[pin]) / pins.half_width[pin]
    assert field.stress[np.argmin(np.abs(local)), :3] / -pins.peak_pressure[pin] == pytest.approx([1, 1, 0.6], abs=0.03)
    assert field.von_mises.max() == pytest.approx(0.557 * pins.peak_pressure[pin], rel=0.02)
    assert abs(local[np.argmax(field.von_mises)] - 0.7) < 0.3


def test_two_satellites_share_by_their_stiffness():
    """At the pair's rotation, each must carry what it would carry alone; the second stands half a turn on."""
    pair = cyclofem.solve(khv(satellite__count=2, load__torque=1200), "reduced", 10)
    assert sum(each.torque for each in pair.satellites) == pytest.approx(1200)
    for satellite, angle in zip(pair.satellites, (10, 10), strict=True):
        # With even counts of pins and holes, half a turn of the whole drive swaps the two.
        alone = cyclofem.solve(khv(load__torque=satellite.torque), "reduced", angle)
        assert alone.ring_rotation == pytest.approx(pair.ring_rotation, rel=1e-3)
    forces = pair.table("pins", "force")
    assert np.roll(forces[1], 12) == pytest.approx(forces[0], abs=2e-3 * forces.max())


@pytest.mark.parametrize("model", ["rigid", "reduced"])
def test_an_oversize_pin_draws_load_to_its_satellite(model):
    fat = [0.0] * 24
    fat[19] = 0.01
    case = khv(satellite__count=2, satellite__equidistant_modification=0.01, errors__pin_diameter=fat)
    solution = cyclofem.solve(case, model, quality="draft")
    assert solution.where_max("pins", "force") == (0, 19)
    assert solution.satellites[0].torque > 1.05 * solution.satellites[1].torque


@pytest.mark.parametrize("model", ["rigid", "reduced"])
def test_thinner_pins_act_as_an_equidistant(model):
    thinner = pin_forces(khv(errors__pin_diameter=[-0.02] * 24), model)
    assert thinner == pytest.approx(pin_forces(khv(satellite__equidistant_modification=0.01), model), abs=1)


def test_preload_of_a_rigid_disc():
    """With next to no torque, a pin in a valley or on a tip carries about c_p times the interference."""
    case = khv(satellite__equidistant_modification=-0.002, analysis__interference="preload", load__torque=1e-3)
    case = cyclofem.load_case(case, {"bearing.stiffness": 1e13})
    stiffness = np.pi / 4 * 215_000 / (2 * 0.91) * 20
    assert pin_forces(case, "rigid")[0] == pytest.approx(0.002 * stiffness, rel=1e-4)


@pytest.mark.parametrize("model", ["rigid", "reduced", "resolved"])
def test_soft_seats_give_the_textbook_shares(model):
    """Where seat, housing and bending springs outweigh all else, force goes as lever and β = T/(c·Σl²)."""
    springs = {"pins__seat_stiffness": 600, "pins__housing_stiffness": 300, "pins__bending_stiffness": 200}
    case = khv(load__torque=0.3, **springs)
    solution, textbook = cyclofem.solve(case, model, 5, quality="draft"), pin_forces(khv(load__torque=0.3), "ideal", 5)
    assert solution.table("pins", "force") == pytest.approx(textbook, abs=0.01 * textbook.max())
    assert solution.ring_rotation == pytest.approx(np.sum(textbook**2) / 100 / 300, rel=0.01)


@pytest.mark.parametrize("model", ["ideal", "rigid", "reduced", "resolved"])
def test_contacts_carry_the_centrifugal_force(model):
    case = khv(load__speed=3000, satellite__material="steel")
    solution = cyclofem.solve(case, model, 30, quality="draft")
    satellite = solution.satellites[0]
    groups = satellite.pins, satellite.output_pins, satellite.rollers
    mass = 7850e-9 * 20 * satellite_disc(case).area
    outward = mass * (100 * np.pi) ** 2 * 3.5e-3 * np.exp(1j * np.pi / 6)
    carried = sum(each.force @ from_xy(each.direction) for each in groups)
    assert abs(carried) == pytest.approx(abs(outward), rel=1e-5)
    # Directions are in the satellite's frame, which has turned by less than the ring.
    assert abs(np.angle(-carried / outward)) < solution.ring_rotation


def test_a_missing_density_is_named():
    with pytest.warns(cyclofem.RangeWarning, match="7850"):
        cyclofem.solve(khv(load__speed=500), "rigid")


def test_ideal_says_what_it_leaves_out():
    with pytest.warns(cyclofem.RangeWarning, match="nominal drive"):
        assert pin_forces(khv(satellite__equidistant_modification=0.01), "ideal") == pytest.approx(
            pin_forces(khv(), "ideal")
        )


def test_reduced_names_resolved_on_soft_plastic():
    case = khv(satellite__material="plastic", load__torque=1000)
    with pytest.warns(cyclofem.RangeWarning) as caught:
        cyclofem.solve(case, "reduced", quality="draft")
    assert any("too wide" in str(each.message) and "resolved" in str(each.message) for each in caught)


@pytest.mark.filterwarnings("ignore:resolved. half-widths")
@pytest.mark.filterwarnings("ignore:.*stress at .* is beyond yield")
def test_thin_plastic_webs_leave_small_displacements():
    case = khv(satellite__material="plastic", output_pins__diameter=41.5, load__torque=1200)
    with pytest.warns(cyclofem.RangeWarning, match="distorts"):
        cyclofem.solve(case, "resolved", 7, quality="draft")


def test_a_warm_start_changes_nothing():
    case, model = khv(satellite__equidistant_modification=0.02), Reduced("draft")
    series = continued(model)
    cold = model.solve(assemble(case, 36))
    warm = [series.solve(assemble(case, angle)) for angle in range(0, 40, 4)][-1]
    assert warm.ring_rotation != cold.ring_rotation, "only a start from elsewhere changes the last digits"
    assert model.solve(assemble(case, 36)).ring_rotation == cold.ring_rotation, "the model keeps no state"
    assert warm.table("pins", "force") == pytest.approx(pin_forces(case, "reduced", 36), abs=1e-2)


@pytest.mark.parametrize("fault", ["missing", "astray", "wide"])
def test_resolved_recovers_from_a_bad_first_mesh(monkeypatch, fault):
    good, first_zones = cyclofem.solve(khv(), quality="draft"), refinement_zones.first_zones

    def spoiled(*arguments):
        plan, worst = first_zones(*arguments), np.arange(50) == 15
        return {
            "missing": replace(plan, wanted=plan.wanted & ~worst),
            "astray": replace(plan, middle=plan.middle + 1.2 * worst * plan.half_width),
            "wide": replace(
                plan, half_width=plan.half_width * (1 + 2 * worst), half_length=plan.half_length * (1 + 2 * worst)
            ),
        }[fault]

    monkeypatch.setattr(refinement_zones, "first_zones", spoiled)
    again = cyclofem.solve(khv(), quality="draft")
    assert again.table("pins", "force") == pytest.approx(good.table("pins", "force"), abs=5)
    assert again.max_pin_pressure == pytest.approx(good.max_pin_pressure, rel=0.01)
    monkeypatch.setattr(resolved, "MAX_MESHES", 1)
    with pytest.raises(cyclofem.ConvergenceError, match="fine mesh"):
        cyclofem.solve(khv(), quality="draft")


def test_a_solver_that_has_not_converged_raises(monkeypatch):
    monkeypatch.setattr(solver, "MAX_ITERATIONS", 2)
    with pytest.raises(cyclofem.ConvergenceError, match="did not converge"):
        cyclofem.solve(khv(), "reduced", quality="draft")


def test_finer_meshes_have_more_and_smaller_elements():
    draft, normal = (cyclofem.solve(khv(), quality=quality).mesh for quality in ("draft", "normal"))
    assert normal.dofs > 1.5 * draft.dofs
    assert normal.smallest_element == pytest.approx(draft.smallest_element / 2, rel=0.1)


@pytest.mark.parametrize("model", ["reduced", "resolved"])
def test_an_idle_satellite_lies_on_its_bearing(model):
    """One thick pin takes the light load off the other satellite, which is left with its centrifugal force."""
    changes = {"satellite.count": 2, "satellite.equidistant_modification": 0.05, "output_pins.clearance": 0.05}
    changes |= {"bearing.clearance": 0.02, "errors.pin_diameter": [0, 0, 0.08, 0, 0, 0, 0, 0]}
    changes |= {f"{table}.material": "rigid" for table in ("pins", "output_pins", "bearing")}
    case = cyclofem.load_case(SMALL, {**changes, "load.torque": 0.5, "load.speed": 3000})
    ours, rigid = (cyclofem.solve(case, each, 10, quality="draft").satellites for each in (model, "rigid"))
    assert ours[0].torque == 0
    assert ours[0].rollers.force == pytest.approx(rigid[0].rollers.force, rel=1e-3)


@pytest.mark.parametrize(("model", "count"), [("rigid", 60), ("reduced", 8), ("resolved", 2)])
def test_random_drives_in_service_converge(model, count):
    """A sample of benchmarks/robustness.py. The pins' moments are summed here, from their points and directions."""
    for seed in range(5000, 5000 + count):
        case, angle = drive_in_service(seed, most_pins=24, most_satellites=2)
        case = cyclofem.load_case(case, {"friction.coefficient": 0})
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cyclofem.RangeWarning)
            solution = cyclofem.solve(case, model, angle, quality="draft")
        moments = []
        for j, satellite in enumerate(solution.satellites):
            axis = -case.drive.eccentricity * np.exp(1j * (np.radians(angle) + 2 * np.pi * j / case.satellite.count))
            arm, push = (satellite.pins.centre @ [1, 1j] - axis), satellite.pins.direction @ [1, 1j]
            moments += [*(satellite.pins.force * (np.conj(arm) * push).imag)]
        assert sum(moments) == pytest.approx(1e3 * case.ring_torque, abs=0.02 * np.abs(moments).sum())
