"""`cyclofem init --from`: the modifications, and so the backlash, of a drawn disc."""

import re

import numpy as np
import pytest

import cyclofem
from tests.field import ARCMIN, said
from tests.profiles import Wheel, new_drawing, write_points, xy

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")

# For pins of 4 mm on a circle of 104 mm, this is +12 µm of equidistant and −6 µm of shift modification.
DRAWN = Wheel(40, 104.012, 4.024, 0.9)
REAL = "--pin-diameter", 4, "--pin-circle-diameter", 104


@pytest.fixture
def init(command, tmp_path):
    def run(drawing, *flags):
        status, _, err = command("init", tmp_path / "a.toml", "--from", drawing, "--force", *flags)
        return (cyclofem.load_case(tmp_path / "a.toml") if status == 0 else None), err

    return run


@pytest.fixture
def exact(tmp_path):
    return write_points(tmp_path / "exact.csv", DRAWN.points(1560))


def modifications(case):
    return case.satellite.equidistant_modification, case.satellite.shift_modification


def test_the_seam_of_a_spline_does_not_take_the_clearance_away(init, tmp_path):
    document, space = new_drawing()
    space.add_cad_spline_control_frame(xy(DRAWN.at(np.linspace(0, 2 * np.pi, 1561))))
    document.saveas(tmp_path / "disc.dxf")
    case, err = init(tmp_path / "disc.dxf", *REAL)
    assert modifications(case) == pytest.approx((0.012, -0.006), abs=1e-4)
    assert "seam of a spline" in err and case.satellite.profile is None


@pytest.mark.parametrize(
    ("side", "circle", "pin"), [(1, 104.012, 4.024), (-1, 103.988, 4.024), (1, 103.96, 3.99), (-1, 104.04, 3.99)]
)
def test_the_real_pins_give_both_modifications(init, tmp_path, side, circle, pin):
    drawing = write_points(tmp_path / "a.csv", Wheel(40, circle, pin, 0.9, side).points(1560))
    case, err = init(drawing, *REAL, "--scheme", "2kv")
    assert (case.pins.circle_diameter, case.pins.diameter) == (104, 4)
    assert modifications(case) == pytest.approx((0.012, -0.006) if pin > 4 else (-0.005, 0.02))
    assert "cannot tell" not in err and "no clearance" not in (tmp_path / "a.toml").read_text()


def test_an_odd_pin_circle_is_a_guess_and_the_warning_gives_both_backlashes(init, exact, tmp_path):
    assumed, err = init(exact, "--pin-diameter", 4, "--scheme", "2kv", "--bearing-stiffness", 1e5)
    assert "pins.circle_diameter = 104.012" in said(assumed)
    assert "cannot tell this circle from a shift" in (tmp_path / "a.toml").read_text()
    real = init(exact, *REAL, "--scheme", "2kv", "--bearing-stiffness", 1e5)[0]
    solved = [cyclofem.sweep(case, "rigid", 7).torsion.backlash.min() / ARCMIN for case in (assumed, real)]
    assert [float(each) for each in re.findall(r"([\d.]+) arcmin", err)] == pytest.approx(solved, abs=0.02)


def test_a_round_pin_circle_gets_a_note(init, tmp_path):
    case, err = init(write_points(tmp_path / "a.csv", Wheel(40, 104, 4.024, 0.9).points(1560)), "--scheme", "2kv")
    assert "note: pins.circle_diameter: a drawing alone cannot tell" in err
    assert "pins.circle_diameter" not in dict(case.guesses)


def test_clearance_that_is_lost_in_rounding_is_reported(init, tmp_path):
    scan = write_points(tmp_path / "a.csv", Wheel(40, 104, 4.008, 0.9).points(6000, noise=0.002))
    case, err = init(scan, *REAL, "--scheme", "2kv")
    assert modifications(case) == (0, 0)
    fitted = float(re.search(r"as fitted give ([\d.]+) arcmin", err)[1])
    assert fitted == pytest.approx(2 * 0.004 / (0.9 * 39) / ARCMIN, rel=0.1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--pin-diameter", 2], "fits pins of about 4.02 mm.*Give the diameter, 4"),
        (["--pin-circle-diameter", 52], "fits a pin circle of about 104.01 mm.*Give the diameter, 104"),
        (["--pin-diameter", 4, "--pin-circle-diameter", 103.8], "room for pins of 3.812 mm at most on this pin circle"),
    ],
)
def test_a_diameter_that_cannot_belong_to_the_drawing_is_refused(init, exact, flags, message):
    case, err = init(exact, *flags)
    assert case is None and re.search(message, err)
