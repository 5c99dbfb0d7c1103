"""The life of the bearings, and the verdict on all parts."""

import math
import re

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.life.report import life_chapter
from cyclofem.analytic.bearing_rating import Elements
from cyclofem.geometry.assembly import assemble
from cyclofem.models.rigid import Rigid
from tests.drives import LAYOUTS, changed, khv, layout, reducer

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")

# So slow that the centrifugal force does not count.
SLOW = {"load__speed": 1, "life": {"steel": "case_hardened"}}
PER_MILLION = 1e6 / 60


def life_of(case, model="rigid", stress=900, **changes):
    """A given stress saves the search for the teeth's worst angle."""
    case = changed(case, **{**SLOW, **changes})
    return cyclofem.life(case, model, stress=stress, quality="draft")


def part(life, name):
    return next(each for each in life.parts if each.part == name)


@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_life_goes_as_the_torque_to_the_minus_ten_thirds(scheme, trochoid):
    case = layout(scheme, trochoid)
    full, half = (life_of(case, stress=stress, load__torque=torque) for stress, torque in ((None, 600), (900, 300)))
    assert half.bearings.shortest.hours / full.bearings.shortest.hours == pytest.approx(2 ** (10 / 3), rel=1e-4)
    assert half.bearings.system_hours / full.bearings.system_hours == pytest.approx(2 ** (10 / 3), rel=1e-4)
    assert half.bearings.system_reference_hours / full.bearings.system_reference_hours == pytest.approx(16, rel=1e-4)
    assert full.bearing_hours_by_torque == pytest.approx(
        full.bearings.shortest.hours * (600 / full.torques) ** (10 / 3), rel=1e-4
    )
    assert full.system_hours_by_torque[full.torques == 300] == pytest.approx([half.bearings.system_hours], rel=1e-4)


def test_the_equivalent_load_is_the_mean_of_a_fine_sweep(command, tmp_path):
    file = tmp_path / "rv.toml"
    command("init", file, "--example", "rv155")
    file.write_text(file.read_text().replace("[load]", "[load]\nspeed = 600") + '\n[life]\nsteel = "case_hardened"\n')
    found = command("life", file, "--model", "rigid", "--json")[1]["bearings"]
    force = cyclofem.sweep(file, "rigid", 200, torsion=False).bearing_forces
    # The period is a third of a turn, so the three cranks together make up the turn of one.
    assert found["equivalent_load"] == pytest.approx(np.mean(force ** (10 / 3), axis=(0, 2)).max() ** 0.3, rel=2e-3)
    assert found["hours"] == pytest.approx(
        (found["dynamic_rating"] / found["equivalent_load"]) ** (10 / 3) * 1e6 / 36_000
    )
    assert found["system_hours"] == pytest.approx(sum(each["hours"] ** -1.125 for each in found["each"]) ** (-8 / 9))
    assert found["static_safety"] == pytest.approx(found["static_rating"] / force.max(), rel=0.01)


def test_the_rollers_of_the_rv_example_have_the_worked_ratings():
    case = changed(reducer("rv157_carrier"), carrier=None, crankshaft=None)
    bearing = life_of(case).bearings.shortest
    assert (bearing.dynamic_rating, bearing.static_rating) == pytest.approx((27_423, 30_999), abs=1.5)


def test_the_crank_of_a_khv_drive_is_the_race_that_stands_still_against_the_load():
    """Linear rollers carry Q = 4F/Z·cos ψ. The means of cos⁴ and of cos^4.5 over a turn are 3/16 and 0.1776."""
    bearing = life_of(khv()).bearings.shortest
    inner, outer = Elements(18, 8, 54, 20).race_ratings(bearing.dynamic_rating)
    peak = 4 * bearing.equivalent_load / 18
    standing = math.gamma(2.75) / math.gamma(3.25) / (2 * math.sqrt(math.pi))
    risk = standing * (peak / inner) ** 4.5 + (3 / 16 * (peak / outer) ** 4) ** 1.125
    assert bearing.reference_hours == pytest.approx(PER_MILLION * risk ** (-8 / 9), rel=0.01)


def test_the_cage_takes_all_its_positions():
    """With five rollers, the position counts. A sweep sees only one."""
    case = khv(bearing__rollers=5, **SLOW)
    rollers = [
        Rigid().solve(assemble(case, angle, cage)).table("rollers", "force")
        for angle in (0, 7, 19, 31)
        for cage in np.arange(20) / 20
    ]
    swept = cyclofem.sweep(case, "rigid", 45, torsion=False).table("rollers", "force").max()
    found = cyclofem.life(case, "rigid").bearings.shortest.max_element_load
    assert swept < 0.99 * found
    assert found == pytest.approx(np.max(rollers), rel=0.03)


def test_a_cage_that_has_moved_by_one_roller_is_the_same_cage():
    first, second = (Rigid().solve(assemble(khv(), 10, cage)).table("rollers", "force") for cage in (0.3, 1.3))
    assert np.roll(second, 1, axis=1) == pytest.approx(first, abs=1e-6)


def test_a_bought_bearing_has_the_life_of_the_same_open_rollers():
    """Palmgren's law for the one and linear springs for the other change the zone a little."""
    own = {"own_races": True, "pitch_diameter": 54, "roller_length": 20, "outer_diameter": 70}
    bought = life_of(khv(**{f"bearing__{key}": value for key, value in own.items()}), "ideal").bearings.shortest
    free = life_of(khv(), "ideal").bearings.shortest
    assert bought.hours == pytest.approx(free.hours, rel=0.005)
    assert bought.reference_hours == pytest.approx(free.reference_hours, rel=0.05)


def test_clearance_shortens_only_the_life_that_sees_each_roller():
    tight, loose = (life_of(khv(bearing__clearance=each)).bearings.shortest for each in (0, "20 um"))
    assert loose.reference_hours < 0.6 * tight.reference_hours
    assert loose.hours == pytest.approx(tight.hours * (tight.equivalent_load / loose.equivalent_load) ** (10 / 3))


@pytest.mark.parametrize("shares", [(1, 0.5, 0), tuple(np.linspace(0.1, 1, 12).tolist())])
def test_a_spectrum_gives_the_equivalent_load_of_iso_281(shares):
    steady = life_of(khv()).bearings.shortest
    mixed = life_of(
        khv(), life={"steel": "case_hardened", "spectrum": [[each, 2] for each in shares]}
    ).bearings.shortest
    assert mixed.hours == pytest.approx(steady.hours / np.mean(np.array(shares) ** (10 / 3)), rel=1e-4)
    assert mixed.reference_hours == pytest.approx(steady.reference_hours / np.mean(np.array(shares) ** 4), rel=1e-4)


def test_catalogue_ratings_serve_for_springs():
    case = changed(reducer("khv240_shafts"), bearing={"outer_diameter": 62, "stiffness": 1e6})
    unrated = life_of(case)
    assert unrated.bearings is None
    keys = [part(unrated, name).method.split()[-1] for name in ("crank bearings", "crank supports")]
    life = life_of(cyclofem.load_case(case, dict(zip(keys, ("60 kN", "20 kN"), strict=True))))
    cycle = cyclofem.sweep(changed(case, load__speed=1), "rigid", 100, torsion=False)
    loads = np.mean(cycle.support_forces ** (10 / 3), axis=0).ravel() ** 0.3
    supports = [each for each in life.bearings.each if each.group == "crank_supports"]
    assert [each.hours for each in supports] == pytest.approx(PER_MILLION * (20e3 / loads) ** (10 / 3), rel=5e-3)
    assert supports[0].reference_hours is life.bearings.system_reference_hours is None


def test_balls_take_the_third_power():
    full, half = (life_of(khv(bearing={"size": 6206}), load__torque=each).bearings.shortest for each in (200, 100))
    assert full.hours == pytest.approx(PER_MILLION * (full.dynamic_rating / full.equivalent_load) ** 3)
    assert half.hours / full.hours == pytest.approx(8, rel=1e-3)


def test_the_preload_of_tapered_supports_is_their_load_under_a_light_torque():
    support = {"rollers": 14, "roller_diameter": 6, "roller_length": 9, "pitch_diameter": 45, "contact_angle": 15}
    tapered = {"crankshaft__support_stiffness": None, "crankshaft__support_bearing": {**support, "axial_preload": 2000}}
    life = life_of(reducer("khv240_shafts", **tapered), load__torque=0.1)
    loads = [each.equivalent_load for each in life.bearings.each if each.group == "crank_supports"]
    assert loads == pytest.approx([0.4 * 2000 / math.tan(math.radians(15))] * 2, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bearing__dynamic_rating": 10_000}, "over half of their dynamic rating"),
        ({"bearing__static_rating": 5000}, "beyond their static rating"),
        ({"bearing__roller_diameter": 4}, "over 2.5 diameters long"),
        ({"bearing__roller_diameter": 16, "bearing__rollers": 8}, "γ = D_w·cos α/D_pw from 0.01 to 0.3"),
        ({"bearing__material": "brass"}, "for hardened bearing steel"),
    ],
)
def test_the_ratings_warn_outside_their_range(changes, message):
    assert not any(message in text for text in life_of(khv()).warnings)
    assert any(message in text for text in life_of(khv(), **changes).warnings)


@pytest.mark.parametrize(
    ("changes", "first", "at_once"),
    [
        ({}, "crank bearings", False),
        ({"life": {"hardness_hb": 250}, "bearing__stiffness": 1e6}, "teeth", False),
        ({"life": {"hardness_hb": 250}}, "raceway in the satellite", False),
        ({"bearing__static_rating": 5000}, "crank bearings", True),
        ({"satellite__material__yield_strength": 300}, "teeth", True),
        ({"pins__material__yield_strength": 300}, "ring pins", True),
    ],
)
def test_the_verdict_names_the_weakest_part(changes, first, at_once):
    """A soft raceway has more stress than the teeth, and several cycles of it in a turn."""
    found = life_of(khv(), stress=690, **changes).first_to_fail
    assert (found.part, found.fails_at_once) == (first, at_once)


def test_a_static_rating_alone_can_fail_the_drive():
    life = life_of(khv(bearing={"outer_diameter": 62, "stiffness": 5e5, "static_rating": 5000}))
    largest = cyclofem.sweep(life.case, "rigid", 25, torsion=False).bearing_forces.max()
    assert (life.first_to_fail.part, life.first_to_fail.fails_at_once) == ("crank bearings", True)
    assert life.first_to_fail.safety_factor == pytest.approx(5000 / largest, rel=0.01)


def test_the_end_of_a_fatigue_curve_is_not_called_a_failure():
    life = life_of(khv(bearing__dynamic_rating=1e6), life={"steel": "case_hardened", "hours": 1e9})
    assert "No single part has a life under" in repr(life)
    assert "is not known to reach" in repr(life)


def test_the_set_of_bearings_leads_the_verdict_where_it_decides():
    """Two equal roller bearings last 2^(−8/9) as long as one."""
    case = khv(satellite__count=2, bearing__dynamic_rating=20_000)
    one = life_of(case).first_to_fail.hours
    life = life_of(case, life={"steel": "case_hardened", "hours": 0.8 * one})
    *_, table, text = life_chapter(life).parts
    hours = float(re.match(r"The life of the drive is (\S+) h, which is that of all 2 rated bearings", text)[1])
    assert hours == pytest.approx(one * 2 ** (-8 / 9), rel=0.01)
    assert "does not reach" in text
    assert "crank speed of 1 rpm" in text and "output speed of 0.04167 rpm" in text  # 24 pins
    assert [float(row[1]) for row in table.rows if "together" in row[0]] == [hours]
    (star,) = (line for line in life.plot()[0].axes[0].lines if line.get_marker() == "*")
    assert star.get_xydata()[0] == pytest.approx([600, hours], rel=0.005)


def test_an_empty_table_gives_the_bearings_alone():
    with pytest.raises(cyclofem.InputError, match=r"add an empty table \[life\]"):
        cyclofem.life(khv(load__speed=1))
    life = life_of(khv(), stress=None, life={})
    assert life.bearings.shortest.hours == pytest.approx(life_of(khv()).bearings.shortest.hours)
    assert any("the teeth are not rated" in text for text in life.warnings)


def test_the_holes_pit_by_the_curve_of_the_teeth():
    case = khv(load__speed=1, life={"hardness_hb": 250})
    pressure = cyclofem.sweep(case, "rigid", torsion=False).envelope("output_pins", "peak_pressure").max()
    hours = part(cyclofem.life(case, "rigid"), "holes for the output pins").hours
    assert hours == pytest.approx((570 / pressure) ** 6 * 250**3 / 60, rel=0.01)


def test_the_report_starts_with_the_verdict_and_lists_what_it_cannot_rate(command, drive_file, tmp_path):
    shaft = "[crankshaft]\ndiameter = 40\nsupports = [-30, 30]\nsupport_stiffness = 1e6\n"
    drive_file.write_text(drive_file.read_text().replace("# speed", "speed") + shaft + '[life]\nsteel = "nitrided"\n')
    status, out, _ = command("run", drive_file, "--quality", "draft", "--steps", 25, "-o", tmp_path / "r")
    page = (tmp_path / "r" / "report.html").read_text("utf-8")
    assert status == 0
    for text in (out, page[: page.index("<table")]):
        assert "First to fail: the crank bearings" in text
        assert "not rated, and may fail sooner: crank supports" in text
    assert "carried over" in page
    assert "surface_hardened" not in page
    assert {"tooth_load.png", "pins.png", "life.png"} <= {each.name for each in (tmp_path / "r").iterdir()}


def test_the_solid_model_gives_the_load_along_the_rollers():
    """An overhung crank bends, and its rollers carry on one end."""
    case = cyclofem.load_case(reducer("../solid/khv120_overhung"), {"satellite.count": 1})
    solid, plane = (life_of(case, model).bearings for model in ("solid", "reduced"))
    assert (solid.edge_load, plane.edge_load) == (True, False)
    assert solid.each[0].hours == pytest.approx(plane.each[0].hours, rel=0.1)
    assert solid.each[0].reference_hours < 0.9 * plane.each[0].reference_hours
