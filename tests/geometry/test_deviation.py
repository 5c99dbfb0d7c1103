"""What the models make of a measured profile. Its points come from the closed form in `profiles`."""

import json
from dataclasses import replace

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.common.angles import period
from cyclofem.arrays import cross
from cyclofem.geometry.profile import profile_curve
from tests.drives import changed, khv
from tests.profiles import Wheel, write_drawing, write_points

ASKEW = Wheel(centre=12.3 - 40j, turn=0.1)
# 15 µm equidistant and 10 µm shift, as a larger pin on a smaller circle.
MODIFIED = replace(ASKEW, pin_diameter=19.03, circle_diameter=239.98)
MODIFICATIONS = {"satellite__equidistant_modification": 0.015, "satellite__shift_modification": 0.01}


@pytest.fixture
def measured(tmp_path):
    def make(points, case=None, **keys):
        return changed(case or khv(), satellite__profile={"file": write_points(tmp_path / "scan.csv", points), **keys})

    return make


def agree(case, expected, model, within, quantity="force", angle=7):
    ours, theirs = (
        cyclofem.solve(each, model, angle, quality="draft").table("pins", quantity) for each in (case, expected)
    )
    return np.abs(ours - theirs).max() <= within * theirs.max()


def worn(wheel, depth, count=2880, noise=0.0):
    """A hollow with a Gaussian's shape, on the flank that pin 20 presses at a crank angle of 0."""
    t = 2 * np.pi * np.arange(count) / count
    points, normal = wheel.at(t), -1j * (wheel.at(t + 1e-6) - wheel.at(t - 1e-6))
    drop = depth * np.exp(-((np.abs(points - wheel.at(2 * np.pi * 20 / 24)) / 6) ** 2))
    return wheel.points(count, noise) - drop * normal / np.abs(normal)


@pytest.mark.parametrize("suffix", ["csv", "dxf"])
@pytest.mark.parametrize(("name", "model"), [("khv240", "resolved"), ("rv155", "reduced"), ("hypo240", "rigid")])
def test_a_profile_sent_out_and_read_back_gives_the_nominal_forces(tmp_path, name, model, suffix):
    case = cyclofem.example(name)
    cyclofem.write_profile(case, tmp_path / f"out.{suffix}")
    assert agree(changed(case, satellite__profile=tmp_path / f"out.{suffix}"), case, model, 0.01)


@pytest.mark.parametrize("form", ["lines", "arcs", "spline"])
def test_a_drawing_that_declares_metres_gives_the_nominal_forces(tmp_path, form):
    case = khv(satellite__profile=write_drawing(tmp_path / "disc.dxf", ASKEW, form, units=6, per_tooth=300))
    assert agree(case, khv(), "rigid", 0.01) and agree(case, khv(), "rigid", 0.01, "peak_pressure")


@pytest.mark.parametrize("model", ["rigid", "reduced", "resolved"])
def test_a_measured_modification_acts_as_the_keys_do(measured, model):
    case, expected = measured(MODIFIED.points()), khv(**MODIFICATIONS)
    assert agree(case, expected, model, 0.01) and agree(case, expected, model, 0.01, "peak_pressure")
    assert not agree(case, khv(), model, 0.1)


def test_every_satellite_of_a_hypotrochoid_is_the_measured_part(measured):
    case = changed(cyclofem.example("hypo240"), satellite__count=3)
    wheel = replace(ASKEW, side=-1, pin_diameter=19.03, circle_diameter=240.02)
    assert agree(measured(wheel.points(3000), case), changed(case, **MODIFICATIONS), "rigid", 0.01)


def test_the_keys_are_not_added_to_a_measured_profile(measured):
    assert agree(measured(MODIFIED.points(), khv(**MODIFICATIONS)), khv(**MODIFICATIONS), "rigid", 0.01)


@pytest.mark.parametrize(("wheel", "keys"), [(ASKEW, {}), (MODIFIED, MODIFICATIONS)], ids=["nominal", "modified"])
@pytest.mark.parametrize("model", ["rigid", "reduced"])
def test_two_microns_of_noise_leave_the_pressure_within_a_tenth(measured, wheel, keys, model):
    expected = cyclofem.solve(khv(**keys), model, quality="draft").max_pin_pressure
    for seed in range(10):
        case = measured((wheel.scan if seed % 2 else wheel.points)(1440, 0.002, seed))
        assert cyclofem.solve(case, model, quality="draft").max_pin_pressure == pytest.approx(expected, rel=0.1)
        assert profile_curve(case).deviation.noise == pytest.approx(0.002, rel=0.15)


def test_resolved_takes_a_noisy_scan(measured):
    ours, theirs = (
        cyclofem.solve(case, quality="draft") for case in (measured(MODIFIED.scan(1440, 0.002)), khv(**MODIFICATIONS))
    )
    assert ours.max_pin_pressure == pytest.approx(theirs.max_pin_pressure, rel=0.1)


@pytest.mark.parametrize("model", ["rigid", "reduced", "resolved"])
def test_a_worn_flank_unloads_its_pin_as_a_thin_pin_would(measured, model):
    """At one angle the two leave the same gap."""
    case, thin = measured(worn(Wheel(), 0.02), centred=True), khv(errors__pin_diameter=-0.04 * np.eye(24)[20])
    assert cyclofem.solve(case, model, quality="draft").table("pins", "force")[0, 20] == 0
    assert agree(case, thin, model, 0.01, angle=0)


def test_wear_shows_through_noise(measured):
    deviation = profile_curve(measured(worn(ASKEW, 0.02, 1440, 0.002))).deviation
    truth = profile_curve(measured(worn(ASKEW, 0.02, 1440))).deviation
    place = np.linspace(0, 1, 5000)
    assert truth.fitted.min() == pytest.approx(-0.02, rel=0.01)
    # Nowhere worse than the points themselves, which stray by 2σ at one place in twenty.
    assert np.abs(deviation.waves.at(place) - truth.waves.at(place)).max() < 2 * 0.002
    assert (deviation.centre, deviation.turn) == pytest.approx((ASKEW.centre, ASKEW.turn), abs=1e-3)


def test_runout_stays_if_the_file_is_centred(measured):
    points, loose = Wheel(centre=0.01).points(), khv(analysis__interference="preload")
    assert np.abs(profile_curve(measured(points, loose)).deviation.fitted).max() < 1e-5
    assert profile_curve(measured(points, loose, centred=True)).deviation.fitted.max() == pytest.approx(0.01, rel=0.03)


def test_a_stated_smoothing_halves_a_wave_of_that_length(measured):
    t = 2 * np.pi * np.arange(20_000) / 20_000
    points, steps = Wheel().at(t), np.diff(Wheel().at(np.append(t, 0)))
    arc = np.cumsum(np.abs(steps)) - np.abs(steps)
    wavy = points - 1j * steps / np.abs(steps) * (0.002 * np.sin(2 * np.pi * 100 * arc / np.abs(steps).sum()) - 0.01)
    for share, left in ((0.5, 0.002), (1, 0.001), (3, 0)):
        fitted = profile_curve(measured(wavy, smoothing=share * np.abs(steps).sum() / 100)).deviation.fitted
        assert np.ptp(fitted) / 2 == pytest.approx(left, abs=5e-5)


@pytest.mark.parametrize("side", [1, -1])
def test_normal_curvature_and_length_are_those_of_the_points(measured, side):
    case = khv() if side > 0 else cyclofem.example("hypo240")
    wheel = Wheel(side=side, pin_diameter=19.3, circle_diameter=240 - side * 0.1, eccentricity=3.45)
    curve = profile_curve(measured(wheel.points(4000), case))
    t = np.linspace(0, 2 * np.pi, 200_001)
    point, normal, curvature = curve.surface(t)
    assert wheel.distance(point[::100]) < 2e-4
    velocity = np.gradient(point)
    assert np.abs(normal + 1j * side * velocity / np.abs(velocity))[1:-1].max() < 1e-4
    assert np.abs(curvature - side * cross(velocity, np.gradient(velocity)) / np.abs(velocity) ** 3)[2:-2].max() < 1e-3
    assert curve.arc_table()[1][-1] == pytest.approx(np.abs(np.diff(point)).sum(), rel=1e-5)
    assert curve.project(point[::97] + 9 * normal[::97], t[::97] + 0.01) == pytest.approx(t[::97], abs=1e-7)


def test_specks_of_dust_are_left_out_and_counted(measured):
    points = ASKEW.scan(1440, 0.001)
    points[[5, 700, 1111]] += 0.2 * np.exp(1j * np.angle(points[[5, 700, 1111]] - ASKEW.centre))
    case = measured(points)
    assert profile_curve(case).deviation.stray.sum() == 3
    assert agree(case, khv(), "rigid", 0.1, "peak_pressure")


@pytest.mark.parametrize(
    ("wheel", "words"),
    [
        (Wheel(pins=25), "the file has 24 teeth, but the case has 23"),
        (Wheel(eccentricity=2.5), "mm off the case's profile"),
        (Wheel(pin_diameter=18.78), "interferes with the pins by 110 µm"),
    ],
)
def test_another_drives_profile_is_refused(measured, wheel, words):
    with pytest.raises(cyclofem.InputError, match=f"satellite.profile: .*{words}"):
        measured(wheel.points())


def test_what_cannot_see_a_measured_profile_says_so(measured):
    case = measured(MODIFIED.points())
    with pytest.warns(cyclofem.RangeWarning, match="ideal: this model ignores the deviation"):
        cyclofem.solve(case, "ideal")
    with pytest.raises(cyclofem.InputError, match=r"satellite\.profile"):
        cyclofem.modify(case, 2)


def test_measured_teeth_do_not_repeat_with_the_holes(measured):
    case = khv(pins__count=25)  # 24 teeth and 8 holes
    assert (period(case), period(measured(Wheel(pins=25).points(), case))) == (45, 360)


def test_the_command_finds_the_file_beside_the_case_and_the_result_needs_neither(command, drive_file, tmp_path):
    scan = write_points(tmp_path / "scan.csv", MODIFIED.scan(1440, 0.002))
    drive_file.write_text(drive_file.read_text().replace("[satellite]", '[satellite]\nProfile = "scan.csv"'))
    status, record, err = command("check", drive_file, "-o", tmp_path / "out", "--json")
    assert status == 0 and "Only waves that stand out" in err
    assert record["deviation"]["min"] == pytest.approx(-0.025, abs=1e-3)
    assert {"deviation.png", "deviation.csv"} <= {file.name for file in (tmp_path / "out").iterdir()}
    solved = command("solve", drive_file, "--model", "rigid", "--json")[1]
    scan.unlink()
    again = cyclofem.solve(json.loads(json.dumps(solved["case"])), "rigid")
    assert again.max_pin_force == solved["max_pin_force"]
    status, _, err = command("solve", drive_file)
    assert status == 2 and err.startswith("error: satellite.profile:") and "scan.csv" in err
