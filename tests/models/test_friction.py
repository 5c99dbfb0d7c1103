"""Friction's direction and loss. validation/ holds its closed forms."""

import numpy as np
import pytest

import cyclofem
from cyclofem.arrays import cross, from_xy
from cyclofem.geometry.assembly import assemble
from cyclofem.models.batch import peak_pressures
from cyclofem.models.batch_solvers import advanced
from cyclofem.models.names import KINDS
from cyclofem.models.reduced import Reduced
from tests.drives import LAYOUTS, changed, khv, layout
from validation.drives import drive_in_service, random_drive

ROUGH = {"coefficient": 0.08}


def solve(case, model="reduced", angle=20):
    return cyclofem.solve(case, model, angle, quality="draft")


@pytest.mark.parametrize("model", ["reduced", "resolved"])
def test_no_friction_is_the_default(model):
    plain, zero = solve(khv(), model), solve(khv(friction={}), model)
    assert plain.friction is None
    assert zero.table("pins", "force") == pytest.approx(plain.table("pins", "force"), abs=1e-6)
    assert (zero.friction.loss_torque, zero.friction.efficiency) == (0, 1)


@pytest.mark.filterwarnings("ignore:.*beyond yield")
@pytest.mark.parametrize("driver", ["crank", "output"])
@pytest.mark.parametrize("seed", range(3000, 3008))
def test_forces_balance_and_the_crank_pays_for_the_loss(seed, driver):
    case, angle = random_drive(seed, most_pins=20, most_satellites=2)
    case = changed(case, friction={**ROUGH, "driver": driver}, load__on="ring")
    solution, crank = solve(case, angle=angle), 0
    for j, satellite in enumerate(solution.satellites):
        groups = [getattr(satellite, kind) for kind in KINDS]
        force = np.concatenate([(each.force + 1j * each.friction) * from_xy(each.direction) for each in groups])
        at = np.concatenate([from_xy(each.centre) + each.radius * from_xy(each.direction) for each in groups])
        assert abs(force.sum()) < 1e-6 * solution.max_pin_force
        assert abs(cross(at, force).sum()) < 1e-6 * solution.max_pin_force * case.pins.circle_diameter
        assert np.abs(satellite.pins.friction) == pytest.approx(0.08 * satellite.pins.force)
        assert all(np.all(each.friction * each.slip >= 0) for each in groups)
        throw = np.exp(1j * (np.radians(angle) + 2 * np.pi * j / case.satellite.count))
        crank += cross(case.drive.eccentricity * throw, from_xy(satellite.bearing_forces).sum()) / 1e3
    ratio = abs(crank) / (abs(case.load.torque) / case.pins.count)
    assert solution.friction.efficiency == pytest.approx(1 / ratio if driver == "crank" else ratio, abs=0.01)
    assert solution.friction.efficiency < 0.97


@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_slip_is_the_motion_of_the_pins_material(scheme, trochoid):
    case, step = layout(scheme, trochoid, friction=ROUGH), 1e-4
    pins, start = solve(case).satellites[0].pins, assemble(case, 20)
    # A driving crank turns the ring against the torque.
    turn = -case.side * step
    moved, count = assemble(case, 20 + turn), case.pins.count
    spin = np.exp(1j * np.radians(case.side * turn / count))
    before = start.geometry.point[:count]
    after = moved.contacts.connections.centre[:count] + (before - start.contacts.connections.centre[:count]) * spin
    expected = (after - before) / np.radians(step) / (1j * start.geometry.direction[:count])
    assert pins.slip == pytest.approx(expected, abs=1e-4)


def test_speed_and_power(command, drive_file):
    text = drive_file.read_text().replace("# speed = 500", "speed = -600")
    drive_file.write_text(text + "[friction]\npins = 0.05\noutput_pins = 0.1\n")
    _, record, _ = command("solve", drive_file, "--model", "reduced", "--quality", "draft", "--json")
    output, omega = record["friction"]["output_pins"], 20 * np.pi
    total = sum(each["force"] for each in record["satellites"][0]["output_pins"])
    assert output["max_sliding_speed_mm_per_s"] == pytest.approx(3.5 * omega)
    assert output["loss_W"] == pytest.approx(0.1 * total * 3.5e-3 * omega)
    assert record["friction"]["rollers"]["loss_W"] == 0
    assert record["friction"]["loss_W"] == pytest.approx(output["loss_W"] + record["friction"]["pins"]["loss_W"])
    _, cycle, _ = command("sweep", drive_file, "--steps", 12, "--quality", "draft", "--json")
    assert cycle["friction"]["pins"]["loss_torque_Nm"] == pytest.approx(
        np.mean(cycle["by_angle"]["pins_loss_torque_Nm"])
    )
    assert cycle["torque_twist"]["twist"][0] < 0


def test_reversed_torque_mirrors_the_solution():
    forward = solve(khv(friction=ROUGH), angle=25)
    backward = solve(khv(friction=ROUGH, load__torque=-600), angle=-25)
    mirrored = np.roll(backward.table("pins", "force")[0, ::-1], 1)
    assert mirrored == pytest.approx(forward.table("pins", "force")[0], abs=0.003 * forward.max_pin_force)


@pytest.mark.parametrize("model", ["ideal", "rigid"])
def test_rigid_disc_models_say_that_they_have_none(model):
    with pytest.warns(cyclofem.RangeWarning, match="ignores friction"):
        assert solve(khv(friction=ROUGH), model).friction is None


def test_a_drive_that_locks_itself_says_so():
    with pytest.warns(cyclofem.RangeWarning, match="is self-locking"):
        assert solve(khv(friction={"coefficient": 0.4, "driver": "output"})).friction.efficiency < 0


def test_the_quick_sampler_has_the_friction_too():
    assembly, model = assemble(khv(friction={"coefficient": 0.15}), 30), Reduced("draft")
    errors = np.random.default_rng(0).normal(0, 2e-3, (5, 24))
    full = [model.solve(advanced(assembly, each)).max_pin_pressure for each in errors]
    assert peak_pressures(model, assembly, np.zeros(24))(errors) == pytest.approx(full, rel=0.005)


@pytest.mark.parametrize("value", [-0.1, 5, "0.1 mm", True])
def test_a_bad_coefficient_is_refused(value):
    with pytest.raises(cyclofem.InputError, match=r"friction\.pins"):
        khv(friction={"pins": value})


def test_resolved_settles_with_friction_while_one_satellite_floats_idle():
    case, angle = drive_in_service(79)
    resolved, reduced = (cyclofem.solve(case, model, angle) for model in ("resolved", "reduced"))
    assert resolved.table("pins", "force") == pytest.approx(
        reduced.table("pins", "force"), abs=0.01 * reduced.max_pin_force
    )
