"""A drawing gives the whole disc: its openings, how it is turned, and where it disagrees with the case."""

import json
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44

import cyclofem
from cyclofem.geometry.boundary import Role
from cyclofem.geometry.checks.profile_findings import shape_notes
from cyclofem.geometry.disc import satellite_disc
from tests import discs
from tests.discs import RV157, WRITERS, Disc, circle, window
from tests.drives import WINDOWED, changed
from tests.field import assert_alike, drive, keys, said, teeth, turn
from tests.profiles import Wheel, new_drawing, xy

RV = cyclofem.load_case(WINDOWED)
BARE = changed(RV, satellite__openings=None, satellite__bore_diameter=None)
SHIFT, TURN = 150 - 90j, 2.2
CRANKS = {
    "drive__scheme": "2kv",
    "output_pins": None,
    "cranks": {"count": 3, "circle_diameter": 44},
    "bearing__outer_diameter": 14,
}
TYPED = {
    "shape": "sector",
    "count": 3,
    "phase": 60,
    "inner_diameter": 28,
    "outer_diameter": 64,
    "span": 50,
    "corner_radius": 3,
}
SMALL = Disc(
    Wheel(16, 80, 6, 2),
    (
        circle(0, 12),
        *(circle(22 * np.exp(1j * a), 14) for a in turn(3)),
        *(window(14, 32, 50, 3, 60 + 120 * k) for k in range(3)),
    ),
    width=8,
)


def saved(tmp_path, document):
    document.saveas(tmp_path / "disc.dxf")
    return tmp_path / "disc.dxf"


def openings(case):
    return satellite_disc(case).with_role(Role.OPENING)


def assert_same_forces(case, expected, within):
    ours, theirs = (cyclofem.solve(each, "reduced", 30) for each in (case, expected))
    for kind in ("pins", "rollers"):
        force = theirs.table(kind, "force")
        assert ours.table(kind, "force") == pytest.approx(force, abs=within * force.max())


@pytest.mark.parametrize("suffix", WRITERS)
def test_the_windowed_disc_from_each_format_moved_and_turned(tmp_path, suffix):
    case = changed(BARE, satellite__profile=WRITERS[suffix](tmp_path / f"disc.{suffix}", RV157, SHIFT, TURN))
    assert_same_forces(case, RV, 0.02)
    assert "1 × circle of 30 mm, 0.0 mm from the centre; 3 × window" in " ".join(shape_notes(case))
    assert all("error of the export" in line for line in cyclofem.check(case).warnings)


@pytest.mark.parametrize("satellite", [0, 1])
def test_our_own_export_of_either_disc_moved_and_turned(tmp_path, satellite):
    cyclofem.write_profile(RV, tmp_path / "out.dxf", satellite)
    document = ezdxf.readfile(tmp_path / "out.dxf")
    for entity in document.modelspace():
        entity.transform(Matrix44.z_rotate(1.234) @ Matrix44.translate(-40, 500, 0))
    assert_same_forces(changed(BARE, satellite__profile=saved(tmp_path, document)), RV, 0.002)
    assert not said(changed(RV, satellite__profile=tmp_path / "disc.dxf"))


def test_a_key_turns_the_cutting_off_and_a_result_needs_no_file(tmp_path, command):
    file = discs.write_dxf(tmp_path / "disc.dxf", SMALL, SHIFT, TURN)
    case = drive(**CRANKS, satellite__profile=file)
    off = changed(case, satellite__profile__openings=False)
    assert_alike(off, drive(**CRANKS), 1e-3)
    assert "4 other outline(s) of the drawing are not cut out" in " ".join(shape_notes(off))
    file.unlink()
    stored = json.loads(case.model_dump_json(exclude_none=True))
    assert_alike(stored, drive(**CRANKS, satellite__bore_diameter=12, satellite__openings=[TYPED]), 2e-3)


def test_other_holes_than_the_cases_are_named_and_windows_that_cut_those_are_left_out(tmp_path):
    document, space = new_drawing()
    space.add_lwpolyline(xy(teeth(turn(900), 0.05)), close=True)
    space.add_circle((0, 0), 6)
    for a in turn(3):
        space.add_circle((22 * np.cos(a), 22 * np.sin(a)), 7)
        arc = np.exp(1j * (a + np.pi / 3 + np.linspace(-0.5, 0.5, 20)))
        space.add_lwpolyline(xy(np.r_[32 * arc, 14 * arc[::-1]]), close=True)
    case = drive(satellite__profile=saved(tmp_path, document))
    assert "3 holes of 14 mm on a circle of 44 mm, but the case has 6 holes of 11 mm on a circle of 46" in said(case)
    assert "a bore of 12 mm, but the case has one of 24 mm" in said(case)
    assert "3 opening(s) (windows) of the drawing are left out, because they cut the case's holes" in said(case)
    assert_alike(case, drive(satellite__equidistant_modification=0.05), 0.01)
    fitting = drive(**CRANKS, satellite__profile=tmp_path / "disc.dxf")
    assert [each.enclosed_area for each in openings(fitting)] == pytest.approx([(32**2 - 14**2) / 2] * 3, rel=1e-5)
    (warning,) = cyclofem.check(fitting).warnings
    assert "12 sharp inner corner(s)" in warning


def test_typed_openings_that_differ_from_the_drawn_ones_are_named(tmp_path):
    file = discs.write_dxf(tmp_path / "disc.dxf", SMALL)
    case = drive(**CRANKS, satellite__profile=file, satellite__openings=[TYPED | {"span": 40}])
    assert "the case has the openings 3 × window of" in said(case) and "the drawing has" in said(case)
    assert len(openings(case)) == 3


def test_construction_lines_and_other_parts_are_no_openings(tmp_path):
    document = discs.dxf_document(SMALL)
    document.linetypes.add("DASHES", [1.0, 0.5, -0.5])
    document.layers.add("Old").freeze()
    space = document.modelspace()
    for radius in (22, 30, 33.5, 35, 39, 40, 7):  # the cranks' circle, the base circle, root, tip, pins, a chamfer
        space.add_circle((0, 0), radius)
    for a in turn(3):
        space.add_circle(*xy(22 * np.exp(1j * a) + 2), 4)  # each crank's shaft
        space.add_circle(*xy(22 * np.exp(1j * a)), 7.3)  # its chamfer
    for pin in teeth(turn(16), pin=0):
        space.add_circle(*xy(pin), 3)
    space.add_circle((-2, 0), 40)
    space.add_circle((10, 0), 1, {"linetype": "DASHES"})
    space.add_circle((-10, 0), 1, {"layer": "Construction"})
    space.add_circle((0, 10), 1, {"layer": "Old"})
    space.add_circle((0, -10), 1, {"invisible": 1})
    space.add_lwpolyline(xy(100 * np.exp(1j * turn(4))), close=True)
    case = drive(**CRANKS, satellite__profile=saved(tmp_path, document))
    assert not said(case)
    assert satellite_disc(case).area == pytest.approx(
        satellite_disc(drive(**CRANKS, satellite__bore_diameter=12, satellite__openings=[TYPED])).area, rel=1e-4
    )


def test_a_window_that_is_not_closed_is_not_lost_in_silence(tmp_path):
    document = discs.dxf_document(replace(SMALL, loops=SMALL.loops[:4]))
    document.modelspace().add_lwpolyline(xy(discs.facets(SMALL.loops[4])))
    assert "1 other outline(s) are open" in said(drive(**CRANKS, satellite__profile=saved(tmp_path, document)))


def test_the_holes_fix_which_tooth_is_which(tmp_path):
    """One tooth is thin. However the drawing is turned, it stays the third from the hole that the one window marks."""
    t = turn(3000)
    points = teeth(t, 0.02 + 0.1 * np.exp(-(((t - 2.5 * 2 * np.pi / 15) / 0.15) ** 2)))
    holes = [22 * np.exp(1j * a) for a in turn(4)]
    found = []
    for angle in (0, 0.7, -2.9):
        document, space = new_drawing()
        space.add_lwpolyline(xy(discs.placed(points, SHIFT, angle)), close=True)
        for hole in discs.placed(holes, SHIFT, angle):
            space.add_circle(*xy(hole), 7)
        case = drive(
            **CRANKS | {"cranks": {"count": 4, "circle_diameter": 44}}, satellite__profile=saved(tmp_path, document)
        )
        found.append(satellite_disc(case).profile.point(t))
    assert np.abs(np.array(found) - points).max() < 1e-3


def test_teeth_that_stand_turned_against_the_holes_are_solved_so(tmp_path):
    """With a solid disc on stiff cranks the holes do not matter to the pins, so only the crank angle shifts."""
    disc = Disc(replace(SMALL.wheel, turn=0.05), SMALL.loops[1:4])
    case = drive(**CRANKS, satellite__profile=discs.write_dxf(tmp_path / "disc.dxf", disc, SHIFT, 0.3))
    assert disc.wheel.distance(satellite_disc(case).profile.point(turn(500))) < 1e-4
    ours, theirs = cyclofem.solve(case, "rigid", 10 + np.degrees(0.05)), cyclofem.solve(drive(**CRANKS), "rigid", 10)
    assert ours.table("pins", "force") == pytest.approx(theirs.table("pins", "force"), abs=1e-4 * theirs.max_pin_force)
    assert cyclofem.solve(case, "reduced").max_pin_force == pytest.approx(cyclofem.solve(case).max_pin_force, rel=0.01)


def test_the_openings_of_a_hypotrochoid_lie_between_its_teeth_and_its_rim(tmp_path):
    table = {"shape": "sector", "count": 3, "phase": 60, "inner_diameter": 310, "outer_diameter": 390, "span": 50}
    typed = changed(cyclofem.example("hypo240"), satellite__openings=[table | {"corner_radius": 10}])
    cyclofem.write_profile(typed, tmp_path / "ring.dxf")
    document = ezdxf.readfile(tmp_path / "ring.dxf")
    document.modelspace().add_circle((0, 0), 30)  # the pin wheel's shaft
    document.modelspace().add_circle((280, 0), 20)  # another part on the sheet
    drawn = changed(cyclofem.example("hypo240"), satellite__profile=saved(tmp_path, document))
    assert not said(drawn)
    assert_same_forces(drawn, typed, 0.002)


def test_an_opening_of_any_shape(tmp_path):
    """An ellipse, a slot and a triangle, with their areas in closed form."""
    document = discs.dxf_document(replace(SMALL, loops=SMALL.loops[1:4]))
    space = document.modelspace()
    space.add_ellipse(*xy(22 * np.exp(1j * np.pi / 3)), (7, 2), 0.5)
    space.add_lwpolyline([(-28, -3, 0), (-16, -3, 1), (-16, 3, 0), (-28, 3, 1)], "xyb", close=True)
    space.add_lwpolyline([(8, -16), (16, -20), (8, -26)], close=True)
    case = drive(**CRANKS, satellite__profile=saved(tmp_path, document))
    areas = sorted(each.enclosed_area for each in openings(case))
    assert areas == pytest.approx([40, np.pi * 53 / 2, 72 + 9 * np.pi], rel=2e-4)
    assert "3 sharp inner corner(s)" in said(case)
    reduced, resolved = (cyclofem.solve(case, model, 20).table("pins", "force") for model in ("reduced", "resolved"))
    assert reduced == pytest.approx(resolved, abs=0.01 * resolved.max())


def test_copies_count_once_and_a_case_picks_its_outline_by_the_teeth(tmp_path):
    document, space = new_drawing()
    for shift, angle in ((0, 0), (90, 0), (45 + 90j, 0.2)):
        space.add_lwpolyline(xy(discs.placed(teeth(turn(600), 0.05), shift, angle)), close=True)
    fit = cyclofem.fit(saved(tmp_path, document))
    figures = fit.eccentricity.value, fit.circle_diameter.value, fit.pin_diameter.value
    assert figures == pytest.approx((2, 80, 6.1), abs=1e-4)
    assert "drawn 3 times" in " ".join(fit.notes)
    space.add_lwpolyline(xy(teeth(turn(750), pins=26, radius=60, e=1.5)), close=True)
    file = saved(tmp_path, document)
    assert_alike(drive(satellite__profile=file), drive(satellite__equidistant_modification=0.05), 0.01)
    with pytest.raises(cyclofem.InputError, match="--teeth"):
        cyclofem.fit(file)
    assert cyclofem.fit(file, teeth=25).circle_diameter.value == pytest.approx(120, abs=1e-4)


@pytest.mark.filterwarnings("ignore:rigid.*openings weaken")
def test_modify_keeps_the_drawn_openings_if_its_advice_is_followed(tmp_path):
    case = drive(**CRANKS, satellite__profile=discs.write_dxf(tmp_path / "disc.dxf", SMALL))
    with pytest.raises(cyclofem.InputError, match=r"satellite\.profile\.teeth = false"):
        cyclofem.modify(case, 3, "rigid", 29)
    study = cyclofem.modify(changed(case, satellite__profile__teeth=False), 3, "rigid", 29)
    assert len(openings(study.case)) == 3


def test_modifications_that_the_drawn_teeth_override_are_named(tmp_path):
    case = drive(**CRANKS, satellite__profile=discs.write_dxf(tmp_path / "disc.dxf", SMALL))
    turned = changed(case, satellite__rotation_modification="2 arcmin")
    assert "satellite.rotation_modification: the teeth of satellite.profile do not have" in said(turned)
    followed = changed(turned, satellite__profile__teeth=False)
    typed = changed(turned, satellite__profile=None, satellite__bore_diameter=12, satellite__openings=[TYPED])
    assert not said(followed)
    assert_alike(followed, typed, 2e-3)


def test_no_nearest_value_is_offered_that_the_file_would_refuse(tmp_path):
    data = keys(
        satellite__profile=discs.write_dxf(tmp_path / "disc.dxf", replace(SMALL, loops=())), drive__eccentricity=2.5
    )
    (line,) = cyclofem.check(data).errors
    assert "cusp" in line and "drive.eccentricity =" not in line
