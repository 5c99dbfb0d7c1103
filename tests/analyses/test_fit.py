"""The drive behind a profile's points, against the closed form that made them."""

import json
import tomllib
from dataclasses import replace

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.fit.compute import fit_profile
from cyclofem.geometry.initial_alignment import guess_placement
from tests.drives import khv
from tests.profiles import Wheel, write_drawing, write_points

WHEEL = Wheel(centre=31 - 12j, turn=0.1)
AROUND = 2 * np.pi * np.arange(1440) / 1440
KEYS = "eccentricity", "circle_diameter", "pin_diameter", "centre_x", "centre_y", "turn"


def errors(fit, wheel):
    """The errors of all six figures, and their stated uncertainties."""
    pitch = 2 * np.pi / wheel.teeth
    turn = (wheel.turn + pitch / 2) % pitch - pitch / 2
    true = wheel.eccentricity, wheel.circle_diameter, wheel.pin_diameter, wheel.centre.real, wheel.centre.imag, turn
    found = [getattr(fit, key) for key in KEYS]
    return np.array([each.value for each in found]) - true, np.array([each.uncertainty for each in found])


def wheel_of(pins, shortening, side):
    """Pins of 60 % of the size that undercuts an epitrochoid or fills the circle."""
    least_radius = 150 * np.sqrt(27 * (1 - shortening**2) * (pins - 1) / (pins + 1) ** 3)
    pin = 1.2 * min(least_radius, 150 * np.sin(np.pi / pins))
    return Wheel(pins, 300, pin, shortening * 150 / pins, side, -400 + 90j, 2.0)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("shortening", [0.3, 0.7, 0.95])
@pytest.mark.parametrize("pins", [4, 11, 40, 121])
def test_the_whole_range(pins, shortening, side):
    wheel = wheel_of(pins, shortening, side)
    exact = fit_profile(wheel.points())
    assert (exact.pins, exact.teeth, exact.warnings) == (pins, pins - side, ())
    assert abs(errors(exact, wheel)[0]).max() < 1e-6
    noisy = fit_profile(wheel.scan(1440, 0.002, seed=pins))
    error, stated = errors(noisy if noisy.pins == pins else noisy.alternative, wheel)
    assert np.all(abs(error) < 4 * stated)


def test_points_that_skip_the_valleys_still_count_the_teeth():
    wheel = Wheel(104, 112, 1.2, 0.5, -1)
    assert fit_profile(wheel.points(1440, 0.002)).pins == 104


@pytest.mark.parametrize(("wheel", "measure"), [(WHEEL, "points"), (wheel_of(11, 0.9, -1), "scan")])
def test_stated_uncertainties_match_the_scatter(wheel, measure):
    """Noise in x and y, and noise in the radius alone, which shows less on the steep flanks."""
    draws, exact, rng = 150, getattr(wheel, measure)(480), np.random.default_rng(0)
    noise = rng.normal(0, 0.003, (draws, 480, 2)) @ [1, 1j]
    if measure == "scan":
        noise = noise.real * np.exp(1j * np.angle(exact - wheel.centre))
    fits = [fit_profile(exact + each) for each in noise]
    error, stated = np.swapaxes([errors(fit, wheel) for fit in fits], 0, 1)
    # Both bounds are 3.5 standard errors of so many draws.
    assert np.sqrt(np.mean((error / stated) ** 2, axis=0)) == pytest.approx(np.ones(6), abs=3.5 / np.sqrt(2 * draws))
    assert abs(np.mean(error / stated, axis=0)).max() < 3.5 / np.sqrt(draws)
    assert sum(bool(fit.warnings) for fit in fits) <= 1


@pytest.mark.parametrize("side", [1, -1])
def test_the_pose_does_not_go_by_the_order_or_the_crowding_of_points(side):
    wheel = replace(WHEEL, side=side, turn=-0.1)
    points = np.append(wheel.points(1440, 0.002), wheel.at(np.linspace(0, 1, 5000)))
    pose = guess_placement(np.random.default_rng(0).permutation(points))
    assert pose.teeth == 24 - side
    assert pose.centre == pytest.approx(wheel.centre, abs=0.005)
    assert pose.turn == pytest.approx(-0.1, abs=1e-4)
    assert (pose.least_radius, pose.greatest_radius) == pytest.approx(
        120 - side * 9.5 + np.array([-3.5, 3.5]), abs=0.02
    )


@pytest.mark.parametrize("side", [1, -1])
def test_a_burr_is_named_and_counts_as_more_material(side):
    points = Wheel(side=side).points(1440, 0.001)
    points[0] += side * 0.05  # at t = 0 the normal is the x axis
    fit = fit_profile(points)
    assert fit.residuals[0] == pytest.approx(0.05, abs=0.004)
    assert "burr" in fit.warnings[0]


def test_an_error_of_form_is_reported_with_what_it_can_do():
    oval = Wheel().scan(1440, 0.001) + 0.004 * np.cos(2 * AROUND) * np.exp(1j * AROUND)
    fit = fit_profile(oval)
    assert "uncertainties are too small" in fit.warnings[0]
    assert fit.systematic / fit.noise == pytest.approx(0.004 / np.sqrt(2) / 0.001, rel=0.1)
    points = Wheel().scan(1440, 0.001)
    relieved = fit_profile(points * (1 - 0.01 * np.clip(abs(points) - 113, 0, 1) / 114))
    error, stated = errors(relieved, Wheel())
    assert abs(error / stated).max() > 5
    assert "uncertainties are too small" in relieved.warnings[0]


def test_low_teeth_leave_epi_and_hypo_in_doubt():
    wheel = Wheel(100, 200, 2, 0.3)
    points = wheel.scan(1440, 0.005)
    doubtful, named = fit_profile(points), fit_profile(points, "epi")
    assert {doubtful.pins, doubtful.alternative.pins} == {100, 98}
    assert "cannot be told apart" in doubtful.warnings[0]
    assert (named.pins, named.warnings) == (100, ())


def test_naming_the_wrong_trochoid_draws_a_warning():
    assert (
        "epitrochoid fits better than the hypotrochoid" in fit_profile(WHEEL.points(1440, 0.002), "hypo").warnings[-1]
    )


def involute_gear(teeth=24, module=5):
    base, radius = (
        teeth * module / 2 * np.cos(np.radians(20)),
        module * np.linspace(teeth / 2 - 1.25, teeth / 2 + 1, 30),
    )
    pressure = np.arccos(np.minimum(base / radius, 1))
    half = np.pi / (2 * teeth) + 0.014904 - (np.tan(pressure) - pressure)
    tip, root = np.linspace(-half[-1], half[-1], 10), np.linspace(half[0], 2 * np.pi / teeth - half[0], 10)
    tooth = np.concatenate([radius * np.exp(-1j * half), radius[-1] * np.exp(1j * tip), radius * np.exp(1j * half)])
    return np.outer(
        np.exp(2j * np.pi * np.arange(teeth) / teeth), np.append(tooth, radius[0] * np.exp(1j * root))
    ).ravel()


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (100 * np.exp(1j * AROUND), "equal teeth"),
        (Wheel(eccentricity=1e-9).points(1440, 0.002), "equal teeth"),
        (100 * np.cos(AROUND) + 80j * np.sin(AROUND), "equal teeth"),
        (involute_gear(), "not the equidistant curve of any trochoid"),
        ((110 + 3.5 * np.cos(23 * AROUND)) * np.exp(1j * AROUND), "not the equidistant curve of any trochoid"),
        (np.append(WHEEL.points(), np.nan), "not finite"),
    ],
    ids=["circle", "noisy circle", "ellipse", "involute", "sine", "nan"],
)
def test_other_shapes_are_refused(points, message):
    with pytest.raises(cyclofem.InputError, match=message):
        fit_profile(points)


def test_a_low_sine_wave_passes_only_with_a_warning():
    assert "systematic" in fit_profile((110 + np.cos(23 * AROUND)) * np.exp(1j * AROUND)).warnings[0]


@pytest.mark.parametrize("suffix", ["csv", "dxf"])
def test_an_export_fits_back_with_its_modifications_in_the_diameters(tmp_path, suffix):
    case = khv(satellite__equidistant_modification=0.02, satellite__shift_modification=0.01)
    cyclofem.write_profile(case, file := tmp_path / f"disc.{suffix}")
    error, stated = errors(cyclofem.fit(file), Wheel(24, 239.98, 19.04))
    assert abs(error).max() < 1e-4
    assert np.all(abs(error) < 4 * stated + 1e-7)  # the file is rounded to that


def test_the_command_gives_lines_for_a_case(command, tmp_path):
    file = write_points(tmp_path / "scan.csv", WHEEL.scan(1440, 0.002), header="", delimiter=";", decimal=",")
    status, record, err = command("fit", file, "-o", tmp_path / "fit", "--formats", "svg", "--json")
    assert (status, record["trochoid"], record["teeth"], record["pins"]) == (0, "epi", 23, 24)
    assert "note: scan.csv: the file names no unit" in err
    assert record["pin_diameter"]["value"] == pytest.approx(19, abs=4 * record["pin_diameter"]["uncertainty"])
    stored = json.loads((tmp_path / "fit" / "fit.json").read_text())
    assert {"fit.csv", "fit.png", "fit_residuals.png", "fit_residuals.svg"} < {*stored["files"]}
    out = command("fit", file)[1]
    assert "cannot tell a modification" in out
    lines = tomllib.loads(out[out.index("[drive]") :])
    case = cyclofem.load_case(khv(), {f"{name}.{key}": value for name in lines for key, value in lines[name].items()})
    found = case.drive.eccentricity, case.pins.count, case.pins.circle_diameter, case.pins.diameter
    assert found == pytest.approx((3.5, 24, 240, 19), abs=0.004)


def test_the_command_takes_a_unit_and_a_layer_and_refuses_cleanly(command, tmp_path):
    file = write_drawing(tmp_path / "a.dxf", replace(WHEEL, side=-1), units=0, scale=1 / 25.4, layer="Ring")
    record = command("fit", file, "--unit", "in", "--layer", "ring", "--json")[1]
    assert (record["trochoid"], record["circle_diameter"]["value"]) == ("hypo", pytest.approx(240, abs=1e-4))
    gear, own = write_points(tmp_path / "gear.csv", involute_gear()), write_points(tmp_path / "fit.csv", WHEEL.points())
    for words in ((file,), (gear,), (tmp_path / "none.csv",), (own, "-o", tmp_path)):
        status, _, err = command("fit", *words)
        assert (status, words[0].name in err) == (2, True)
