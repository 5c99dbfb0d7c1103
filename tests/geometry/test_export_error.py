"""Drawings as CAD programs export them: an error of the export is no error of the part."""

import re

import numpy as np
import pytest
from scipy.interpolate import splprep

import cyclofem
from cyclofem.geometry.profile import profile_curve
from tests.drives import changed
from tests.field import assert_alike, drive, keys, root_relief, said, teeth, turn
from tests.profiles import Wheel, new_drawing, write_points, xy
from validation.drives import random_drive

CLOSED = teeth(np.linspace(0, 2 * np.pi, 3001))
WIDE_IN_THE_VALLEYS = pytest.mark.filterwarnings("ignore:reduced. outside its range")


def exported(folder, kind):
    if kind == "chord offset":
        path = teeth(turn(2000), pin=0)
        return write_points(folder / "disc.csv", path + 3j * np.sign(np.roll(path, -1) - path))
    document, space = new_drawing()
    if kind == "fit points":
        space.add_spline(xy(CLOSED))
    else:
        (knots, points, _), _ = splprep([CLOSED.real, CLOSED.imag], s=3001 * 0.002**2)
        space.add_open_spline(np.transpose(points), knots=knots)
    document.saveas(folder / "disc.dxf")
    return folder / "disc.dxf"


def figures(text):
    return [float(each) for each in re.search(r"pins by up to ([\d.]+) µm.* by up to ([\d.]+) µm", text).groups()]


@pytest.mark.parametrize("interference", ["refuse", "preload"])
@pytest.mark.parametrize("kind", ["fit points", "loose spline", "chord offset"])
def test_an_exported_design_gives_the_result_of_the_design(tmp_path, kind, interference):
    case = drive(satellite__profile=exported(tmp_path, kind), analysis__interference=interference)
    assert_alike(case, drive(), 0.01)
    points = np.array(case.satellite.profile.points.split(), float).view(complex)
    assert figures(said(case))[1] == pytest.approx(1e3 * Wheel(16, 80, 6, 2).distance(points), rel=0.15)
    assert "satellite.profile.tolerance = 0" in said(case)


@WIDE_IN_THE_VALLEYS
def test_the_key_that_the_warning_names_takes_the_file_as_made(tmp_path):
    case = drive(satellite__profile=write_points(tmp_path / "a.csv", teeth(turn(900), -0.01)))
    assert figures(said(case)) == pytest.approx([10, 10], abs=0.1)
    advice = dict(re.findall(r'([\w.]+) = "?(\w+)', said(case)))
    made = cyclofem.load_case(case, advice)
    assert_alike(made, drive(satellite__equidistant_modification=-0.01, analysis__interference="preload"), 0.01)
    assert "export" not in said(made)


@WIDE_IN_THE_VALLEYS
def test_a_disc_that_is_oversize_all_round_keeps_the_preload_that_the_case_asks_for(tmp_path):
    file = write_points(tmp_path / "a.csv", teeth(turn(900), -0.01))
    expected = drive(satellite__equidistant_modification=-0.01, analysis__interference="preload")
    assert_alike(drive(satellite__profile=file, analysis__interference="preload"), expected, 0.01)
    named = {"file": file, "tolerance": "32 um"}
    assert_alike(drive(satellite__profile=named, analysis__interference="preload"), drive(), 0.01)


def test_a_small_clearance_in_the_file_is_kept(tmp_path):
    case = drive(satellite__profile=write_points(tmp_path / "a.csv", teeth(turn(900), 0.01)))
    assert_alike(case, drive(satellite__equidistant_modification=0.01), 0.01)
    assert not said(case)


def test_an_overlap_past_the_tolerance_is_refused_with_advice_that_works(tmp_path):
    data = keys(satellite__profile=write_points(tmp_path / "a.csv", teeth(turn(900), -0.04)))
    (line,) = cyclofem.check(data).errors
    assert "interferes with the pins by 40 µm" in line
    tolerance = re.search(r'tolerance = "(.*?)"', line)[1]
    data["satellite"]["profile"] = {"file": data["satellite"]["profile"], "tolerance": tolerance}
    assert_alike(data, drive(), 0.01)


def test_the_overlap_of_a_relieved_file_is_trimmed_and_the_relief_stays(tmp_path):
    t = turn(1800)
    relief = root_relief(t) - 0.1
    case = drive(satellite__profile=write_points(tmp_path / "a.csv", teeth(t, relief - 0.01)))
    assert "the overlap is trimmed" in said(case)
    assert figures(said(case)) == pytest.approx([10, 190], abs=0.5)
    points = profile_curve(case).point(turn(1000))
    pins = teeth(np.angle(points)[:, None] + np.linspace(-0.15, 0.15, 3001), pin=0)
    assert np.abs(points[:, None] - pins).min() > 3 - 2e-4
    assert np.abs(points).min() == pytest.approx(35 - 0.19, abs=1e-3)
    clean = drive(satellite__profile=write_points(tmp_path / "b.csv", teeth(t, relief)))
    ours, theirs = (cyclofem.sweep(each, steps=47, torsion=False).max_pin_pressure for each in (case, clean))
    assert ours == pytest.approx(theirs, rel=0.05)


def test_cut_off_tips_give_no_false_overlap(tmp_path):
    points = teeth(turn(6000))
    case = drive(satellite__profile=write_points(tmp_path / "a.csv", np.sign(points) * np.minimum(abs(points), 38.8)))
    assert not said(case)
    assert np.abs(profile_curve(case).point(turn(3000))).max() == pytest.approx(38.8, abs=0.002)


@pytest.mark.parametrize("seed", range(24))
def test_no_export_with_up_to_15_microns_of_error_is_refused(tmp_path, seed):
    """Ripple, noise or an offset on a random drive, anywhere in the plane. None of it becomes interference."""
    case, random = random_drive(seed, most_pins=30)[0], np.random.default_rng(seed)
    pins, table, side = case.pins, case.satellite, case.side
    circle = pins.circle_diameter - 2 * side * table.shift_modification
    pin = pins.diameter + 2 * table.equidistant_modification
    wheel = Wheel(
        pins.count, circle, pin, case.drive.eccentricity, side, 100 * random.normal() + 40j, 7 * random.random()
    )
    t = turn(int(random.integers(30, 150)) * wheel.teeth)
    orders = random.integers(1, 12 * wheel.teeth, 6)
    kinds = np.sin(np.outer(t, orders) + orders).sum(axis=1), random.uniform(-1, 1, len(t)), np.ones(len(t))
    error = kinds[seed % 3] * random.uniform(0.001, 0.015) / np.abs(kinds[seed % 3]).max()
    outward = -1j * side * np.sign(wheel.at(t + 1e-6) - wheel.at(t - 1e-6))
    drawn = changed(case, satellite__profile=write_points(tmp_path / "a.csv", wheel.at(t) + error * outward))
    assert cyclofem.check(drawn).errors == ()


def test_the_keys_as_people_type_them(tmp_path):
    file = write_points(tmp_path / "a.csv", teeth(turn(900), -0.04))
    profile = drive(satellite__Profile={"File": file, "TOLERANCE": "2 thou", "Openings": "False"}).satellite.profile
    assert (profile.tolerance, profile.openings) == (pytest.approx(0.0508), False)
