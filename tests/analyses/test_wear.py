"""Archard's law on the cycle, and the plots along one tooth."""

import math
from functools import cache

import numpy as np
import pytest

import cyclofem
from cyclofem.analytic import hertz
from cyclofem.arrays import cross, from_xy
from cyclofem.geometry.profile import profile_curve
from tests.drives import changed, khv, layout

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")


def small(**changes):
    """Nine teeth, so that a cycle is quick."""
    tables = {
        "format": 1,
        "drive": {"scheme": "khv", "eccentricity": 3},
        "pins": {"count": 10, "circle_diameter": 100, "diameter": 14},
        "satellite": {"width": 12},
        "output_pins": {"count": 6, "circle_diameter": 50, "diameter": 8},
        "bearing": {"outer_diameter": 24, "stiffness": 5e5},
        "load": {"torque": 60, "speed": 600},
        "wear": {"coefficient": 1e-10, "hours": 6000},
    }
    return changed(cyclofem.load_case(tables), **changes)


@cache
def worn(steps):
    return cyclofem.wear(small(), steps=steps, angles=41, quality="draft")


def enclosed(case):
    points = profile_curve(case).point(2 * np.pi * np.arange(200_000) / 200_000)
    return cross(points, np.roll(points, -1)).sum() / 2


def force_times_sliding(case, model, steps):
    """Σ F·s on one satellite in N·m/h. A pin slides at the ring's speed times its distance from the pitch point."""
    cycle = cyclofem.sweep(case, model, steps, quality="draft", torsion=False)
    cranks = np.exp(
        1j * (np.radians(cycle.angles)[:, None] + 2 * np.pi * np.arange(case.satellite.count) / case.satellite.count)
    )
    pole = case.side * case.drive.eccentricity * case.teeth * cranks[..., None]
    distance = np.abs(from_xy(cycle.table("pins", "point")) - pole)
    work = np.sum(cycle.table("pins", "force") * distance, axis=2).mean() / 1e3
    return work * 2 * math.pi * 60 * case.load.speed / case.pins.count


@pytest.mark.parametrize(
    "case",
    [small(), small(load__torque=-60, satellite__count=2), layout("2kv", "hypo", load__speed=100)],
    ids=["a period of 120°", "two satellites, turning back", "hypotrochoid"],
)
def test_the_worn_volume_is_the_coefficient_times_force_times_sliding(case):
    """The volume is measured on the worn outline. The wear is so slight that the forces stay as they are."""
    wear = cyclofem.wear(case, "rigid", coefficient=1e-10, hours=20, steps=1, angles=121)
    expected = 1e-10 * 20 * force_times_sliding(case, "rigid", 50)
    lost = case.side * (enclosed(case) - enclosed(wear.worn_case)) * case.satellite.width
    assert (lost, wear.volume[-1]) == pytest.approx((expected, expected), rel=0.01)
    loaded = wear.depth[-1][:, (wear.flank > 0) & (wear.flank < 2 / 3 * wear.flank[-1])]
    assert loaded.sum() > 0.8 * wear.depth[-1].sum()


def test_the_volume_follows_the_forces_as_they_change():
    wear = worn(4)
    first, last = (force_times_sliding(each, "reduced", 41) for each in (wear.case, wear.worn_case))
    middle = cyclofem.wear(small(), hours=3000, steps=2, angles=41, quality="draft").worn_case
    simpson = 1e-10 * 6000 * (first + 4 * force_times_sliding(middle, "reduced", 41) + last) / 6
    assert last < 0.97 * first
    assert 12 * (enclosed(wear.case) - enclosed(wear.worn_case)) == pytest.approx(simpson, rel=0.01)


def test_a_point_wears_by_the_integral_of_pressure_over_sliding():
    """Each turn, one pin passes the point. It takes off k·(F/b)·v_slide/v_contact."""
    case = khv(load__speed=100, lubricant={"viscosity": 0.1})
    wear = cyclofem.wear(case, "rigid", coefficient=1e-10, hours=1, steps=1)
    cycle = cyclofem.sweep(case, "rigid", torsion=False)
    points = from_xy(cycle.table("pins", "point"))[:, 0]
    passing = np.abs(points[2:] - points[:-2]) / math.radians(2) * 100 * math.pi / 30
    per_turn = 1e-13 * (cycle.table("pins", "force") / 20 * cycle.table("pins", "sliding_speed"))[1:-1, 0] / passing
    assert wear.max_depth[-1] == pytest.approx(6000 * per_turn.max(), rel=0.01)


def test_halving_the_time_step_moves_the_result_by_under_two_per_cent():
    coarse, fine = worn(4), worn(8)
    assert fine.cycles > coarse.cycles
    assert coarse.max_pin_pressure[-1] < 0.95 * coarse.max_pin_pressure[0]
    assert np.abs(coarse.depth[-1] - fine.depth[-1]).max() < 0.02 * fine.max_depth[-1]
    for key in ("volume", "lost_motion", "transmission_error", "max_pin_pressure"):
        assert getattr(coarse, key) == pytest.approx(getattr(fine, key)[::2], rel=0.02), key


def test_one_long_step_is_divided_until_it_is_right():
    assert worn(1).max_depth[-1] == pytest.approx(worn(8).max_depth[-1], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, {"satellite__relief": [[0, "5 um"], [90, 0], [180, "5 um"]]}])
def test_a_case_reads_the_worn_profile(command, tmp_path, changes):
    """The wear on one flank must not be taken for a turned disc with an error of the export."""
    wear = cyclofem.wear(small(**changes), "rigid", steps=2, angles=61, folder=tmp_path)
    for name in ("worn_profile.csv", "worn_profile.dxf"):
        case = changed(wear.case, satellite__profile=str(tmp_path / name))
        cycle = cyclofem.sweep(case, "rigid", 183)
        assert cycle.max_pin_pressure == pytest.approx(wear.max_pin_pressure[-1], rel=0.01)
        assert cycle.torsion.lost_motion.mean() == pytest.approx(wear.lost_motion[-1], rel=0.05)
    assert abs(wear.max_pin_pressure[-1] / wear.max_pin_pressure[0] - 1) > 0.03
    further = command("wear", tmp_path / "wear.json", "--model", "rigid", "--steps", 2, "--angles", 61, "--json")[1]
    assert further["by_time"]["max_depth"] == pytest.approx(wear.max_depth)


@pytest.mark.slow
def test_a_worn_file_wears_on_as_the_drive_would(tmp_path):
    options = {"model": "rigid", "steps": 2, "hours": 3000}
    first = cyclofem.wear(small(), **options, angles=61, folder=tmp_path)
    second = cyclofem.wear(small(satellite__profile=str(tmp_path / "worn_profile.csv")), **options, angles=183)
    whole = cyclofem.wear(small(), "rigid", steps=4, angles=61)
    assert np.abs(first.depth[-1] + second.depth[-1] - whole.depth[-1]).max() < 0.02 * whole.max_depth[-1]


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"wear": None}, {}, "wear.coefficient: missing.*\nwear.hours: missing"),
        ({"load__speed": None}, {}, "load.speed"),
        ({}, {"coefficient": "1 mm"}, "wear.coefficient: 'mm' is a unit of length"),
        ({}, {"model": "ideal"}, "cannot follow wear"),
        ({}, {"model": "resolved"}, "too slow"),
        ({}, {"angles": 11}, "Give at least 12"),
        ({}, {"steps": 0}, "steps"),
        ({"pins__sleeve": {"bore_diameter": 8}}, {}, "sleeves roll on the teeth"),
        ({}, {"coefficient": "5e-16 m2/N", "model": "rigid"}, "over 0.375 mm deep"),
    ],
)
def test_what_cannot_be_worn_is_refused(changes, options, message):
    with pytest.raises(cyclofem.InputError, match=message):
        cyclofem.wear(small(**changes), **options)


def test_wear_warns_of_what_it_leaves_out():
    shaft = {"diameter": 12, "supports": [-60, -30], "support_stiffness": 1e5}
    case = small(satellite__count=2, crankshaft=shaft, life={"spectrum": [[1, 1], [0.5, 1]]})
    found = " ".join(cyclofem.wear(case, "rigid", hours=1, steps=1, angles=13).warnings)
    for message in ("satellite 0 wears", "life.spectrum: the wear analysis ignores", "leave ripples"):
        assert message in found


@pytest.mark.parametrize("case", [small(), small(load__torque=-60), layout("2kv", "hypo")])
def test_the_load_on_one_tooth_of_the_textbook_drive(case, tmp_path):
    """Each tooth carries once a turn, so its mean force is that of all pins over the number of teeth."""
    cycle = cyclofem.sweep(case, "ideal", 121, torsion=False, folder=tmp_path)
    tooth = np.genfromtxt(tmp_path / "tooth_load.csv", delimiter=",", names=True)
    assert np.ptp(tooth["angle_deg"]) == pytest.approx(360, abs=3)
    assert tooth["peak_pressure"].max() == pytest.approx(cycle.max_pin_pressure)
    assert tooth["force"].mean() == pytest.approx(
        cycle.table("pins", "force").sum(axis=2).mean() / case.teeth, rel=0.01
    )
    assert np.count_nonzero(np.diff(tooth["force"] > 1e-6 * tooth["force"].max())) <= 2


def test_the_curvature_and_the_stiffness_by_pin(tmp_path):
    """The radius is that of Medovshchikov and Sinitsyna (2025), and the stiffness a slope of Johnson's approach."""
    cyclofem.solve(khv(), "ideal", 10, folder=tmp_path)
    pins = np.genfromtxt(tmp_path / "solve_pins.csv", delimiter=",", names=True)
    cosine = np.cos(23 * (math.radians(10) + 2 * np.pi * np.arange(24)) / 24)
    radius = 120 * (1.49 - 1.4 * cosine) ** 1.5 / (1 + 24 * 0.49 - 0.7 * 25 * cosine) - 9.5
    assert pins["profile_curvature"] == pytest.approx(1 / radius)
    assert pins["force"] @ pins["lever"] == pytest.approx(600e3)
    loaded = pins[pins["force"] > 1]
    compliance = 0.91 / 215e3

    def approach(force):
        width = hertz.half_width(force / 20, 1 / loaded["reduced_radius"], 2 * compliance)
        return force / 20 * compliance / math.pi * (2 * np.log(38 / width) - 1 + 2 * np.log(14 / width) - 0.3 / 0.7)

    slope = 0.002 * loaded["force"] / (approach(1.001 * loaded["force"]) - approach(0.999 * loaded["force"]))
    assert loaded["contact_stiffness"] == pytest.approx(slope, rel=1e-5)
