"""`cyclofem init --from`: a case from a drawing, with its guesses marked."""

import re
from dataclasses import replace

import numpy as np
import pytest

import cyclofem
from tests import discs
from tests.discs import RV157, WRITERS, Disc
from tests.drives import LAYOUTS, changed, layout
from tests.field import assert_alike, drive, root_relief, said, teeth, turn
from tests.geometry.test_drawn_discs import CRANKS, SMALL
from tests.geometry.test_export_error import exported
from tests.profiles import write_points, xy

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")


@pytest.fixture
def written(command, tmp_path):
    def write(drawing, *flags):
        file = tmp_path / "cases" / "drive.toml"
        status, _, err = command("init", file, "--from", drawing, "--force", *flags)
        assert status == 0, err
        return file

    return write


@pytest.mark.parametrize("suffix", WRITERS)
def test_each_format_gives_the_dimensions_of_the_disc_and_a_case_that_runs(written, command, tmp_path, suffix):
    file = written(WRITERS[suffix](tmp_path / f"disc.{suffix}", RV157, 150 - 90j, 2.2))
    case, expected = cyclofem.load_case(file), cyclofem.example("rv157")
    assert (case.drive, case.cranks, case.satellite.openings) == (
        expected.drive,
        expected.cranks,
        expected.satellite.openings,
    )
    assert (case.pins.count, case.pins.circle_diameter, case.pins.diameter) == (40, 157, 6)
    assert (case.bearing.outer_diameter, case.satellite.bore_diameter) == (36, 30)
    assert (case.satellite.width == 12) == (suffix in ("stl", "step")) == ("satellite.width" not in dict(case.guesses))
    status, record, _ = command("run", file, "-o", tmp_path / "out", "--quality", "draft", "--steps", 11, "--json")
    assert status == 0
    assert record["warnings"][0].startswith("guesses:") and "load.torque" in record["warnings"][0]
    assert "guessed values" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_guess_is_marked_and_warns_until_it_is_edited_or_confirmed(written, tmp_path):
    file = written(discs.write_dxf(tmp_path / "disc.dxf", SMALL))
    text, guesses = file.read_text(), dict(cyclofem.load_case(file).guesses)
    marked = re.findall(r"(?m)^(\w+) = .*# GUESS", text)
    assert sorted(marked) == sorted(key.partition(".")[2] for key in guesses)
    assert all(key in said(file) for key in ("load.torque", "satellite.material", "bearing.rollers"))
    text = re.sub(r"(?m)^torque = \S+", "torque = 12.5", text)
    file.write_text(re.sub(r'.*\["satellite.material".*\n', "", text))
    assert (
        "load.torque" not in said(file) and "satellite.material" not in said(file) and "bearing.rollers" in said(file)
    )


def test_flags_leave_nothing_to_guess(written, tmp_path):
    disc = replace(SMALL, wheel=replace(SMALL.wheel, pin_diameter=6.1))
    flags = "--torque", "1000 N*cm", "--material", "PETG", "--width", "8 mm", "--satellites", 2, "--pin-diameter", 6
    file = written(discs.write_dxf(tmp_path / "disc.dxf", disc, 9j, 1), *flags, "--bearing-stiffness", "100 N/um")
    assert "GUESS" not in file.read_text() and "guess" not in said(file)
    table = {"count": 2, "width": 8, "material": "petg", "equidistant_modification": 0.05, "bore_diameter": 12}
    expected = drive(**CRANKS, satellite=table | {"openings": cyclofem.load_case(file).satellite.openings})
    assert_alike(file, expected, 1e-9, "rigid")


@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_every_layout_comes_back_from_its_export(written, tmp_path, scheme, trochoid):
    expected = layout(scheme, trochoid)
    holes = expected.holes
    table = {"shape": "circle", "count": holes.count, "phase": 180 / holes.count, "diameter": 12}
    expected = changed(expected, satellite__openings=[table | {"circle_diameter": holes.circle_diameter + 40}])
    cyclofem.write_profile(expected, tmp_path / "disc.dxf")
    case = cyclofem.load_case(written(tmp_path / "disc.dxf"))
    assert (case.drive, case.satellite.openings) == (expected.drive, expected.satellite.openings)
    assert (case.holes.count, case.holes.circle_diameter) == (holes.count, holes.circle_diameter)
    assert (case.satellite.outer_diameter, case.satellite.profile) == (expected.satellite.outer_diameter, None)
    assert not case.output_pins or case.output_pins.diameter == expected.output_pins.diameter


def test_what_no_key_can_give_is_read_from_the_drawing(written, tmp_path):
    document = discs.dxf_document(replace(SMALL, loops=SMALL.loops[:5]), scale=1 / 25.4, units=0)
    document.modelspace().add_ellipse(*xy(-22 / 25.4 + 0j), (0.2, 0.1), 0.5)
    document.saveas(tmp_path / "my disc.dxf")
    case = cyclofem.load_case(written(tmp_path / "my disc.dxf", "--unit", "in"))
    assert (case.satellite.profile.file, case.satellite.profile.teeth) == ("../my disc.dxf", False)
    assert [
        name for name in cyclofem.stress(case, angle=0, quality="draft").field().boundaries if "opening" in name
    ] == ["opening_0", "opening_1"]
    assert [line for line in cyclofem.check(case).warnings if not line.startswith("guesses")] == []


def test_a_table_of_relieved_teeth_gives_guessed_holes_and_the_real_clearance(written, tmp_path):
    points = write_points(tmp_path / "teeth.csv", teeth(turn(1800), root_relief(turn(1800))))
    case = cyclofem.load_case(written(points, "--pin-diameter", 6))
    assert case.satellite.equidistant_modification == pytest.approx(0.1, abs=1e-3)
    assert {"output_pins.circle_diameter", "bearing.outer_diameter", "drive.scheme"} <= dict(case.guesses).keys()
    backlash = cyclofem.sweep(case, "rigid", 29).torsion.backlash
    assert np.degrees(backlash.mean()) * 60 == pytest.approx(23.2, abs=0.1)


@pytest.mark.parametrize("kind", ["loose spline", "chord offset"])
def test_export_error_does_not_become_clearance(written, tmp_path, kind):
    case = cyclofem.load_case(written(exported(tmp_path, kind), "--pin-diameter", 6))
    assert (case.drive.eccentricity, case.pins.circle_diameter, case.satellite.equidistant_modification) == (2, 80, 0)


def test_a_choice_among_circles_is_marked_and_a_flag_makes_it(written, tmp_path):
    """Six holes of 11 with chamfers, six larger lightening holes as octagons, and a shaft in the bore."""
    document = discs.dxf_document(replace(SMALL, loops=(discs.circle(0, 24), discs.circle(0, 10))))
    for place in 23 * np.exp(1j * turn(6)):
        document.modelspace().add_circle(*xy(place), 5.5)
        document.modelspace().add_circle(*xy(place), 5.7)
        corners = 1.2 * place * np.exp(1j * np.pi / 6) + 5.9 * np.exp(1j * turn(8))
        document.modelspace().add_lwpolyline(xy(corners), close=True)
    document.saveas(tmp_path / "disc.dxf")
    unsure = {"output_pins.hole_diameter", "bearing.outer_diameter"}
    assert unsure <= dict(cyclofem.load_case(written(tmp_path / "disc.dxf")).guesses).keys()
    for flag in (("--hole-diameter", 11), ("--output-pin-diameter", 7)):
        case = cyclofem.load_case(written(tmp_path / "disc.dxf", *flag, "--bore-diameter", 24))
        assert (case.output_pins.hole_diameter, case.bearing.outer_diameter) == (11, 24)
        assert [(each.count, each.diameter) for each in case.satellite.openings] == [(6, 11.8)]
        assert unsure.isdisjoint(dict(case.guesses))


def test_a_path_of_centres_takes_the_pins_from_a_flag(written, tmp_path):
    case = cyclofem.load_case(
        written(write_points(tmp_path / "path.csv", teeth(turn(720), pin=0)), "--pin-diameter", 6)
    )
    assert (case.drive.eccentricity, case.pins.circle_diameter, case.pins.diameter, case.satellite.profile) == (
        2,
        80,
        6,
        None,
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--pin-diameter", 7], "room for pins of 6 mm at most"),
        (["--torque", "5 kg"], "load.torque: unknown unit"),
        (["--material", "wood"], "satellite.material: unknown material"),
        (["--teeth", 14], "has 15 teeth, not 14"),
        (["--satellites", 0], "satellite.count"),
        (["--width", "0"], "satellite.width"),
    ],
)
def test_a_bad_flag_is_named_and_nothing_is_written(command, tmp_path, flags, message):
    status, _, err = command("init", tmp_path / "a.toml", "--from", discs.write_dxf(tmp_path / "a.dxf", SMALL), *flags)
    assert (status, message in err, (tmp_path / "a.toml").exists()) == (2, True, False)


def test_neither_a_case_nor_the_drawing_is_written_over(command, tmp_path, drive_file):
    drawing = discs.write_dxf(tmp_path / "a.dxf", SMALL)
    assert "exists already" in command("init", drive_file, "--from", drawing)[2]
    assert "is the drawing itself" in command("init", drawing, "--from", drawing, "--force")[2]
    assert "goes with --from" in command("init", tmp_path / "b.toml", "--torque", 5)[2]


def test_a_bearing_by_its_size(written, command, tmp_path):
    disc = Disc(SMALL.wheel, tuple(discs.circle(24 * np.exp(1j * a), 19) for a in turn(3)))
    drawing = discs.write_dxf(tmp_path / "disc.dxf", disc)
    assert "size (607, 626, 6800 would fit)" in written(drawing).read_text()
    case = cyclofem.load_case(written(drawing, "--bearing-size", "626-2Z"))
    assert (case.bearing.size, case.bearing.outer_diameter, case.roller_count) == ("626-2Z", 19, 0)
    for flags, cause in ((["608"], "does not fit a 608"), (["626", "--rollers", 9], "cannot be combined with")):
        status, _, err = command("init", tmp_path / "other.toml", "--from", drawing, "--bearing-size", *flags)
        assert status != 0 and cause in err
