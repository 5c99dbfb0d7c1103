import numpy as np
import pytest
from scipy.spatial import cKDTree

import cyclofem
from cyclofem.analytic.backlash import backlash
from cyclofem.arrays import dot, to_xy
from cyclofem.geometry.assembly import assemble
from cyclofem.geometry.disc import satellite_disc
from cyclofem.geometry.links import Kind
from cyclofem.geometry.profile import profile_curve
from tests.drives import LAYOUTS, changed, khv, layout

SIDES = [("epi", 1), ("hypo", -1)]


@pytest.mark.parametrize(("trochoid", "s"), SIDES)
def test_curvature_meets_the_closed_form(trochoid, s):
    t, shortening = np.linspace(0, 2 * np.pi, 997), 0.7
    c = s * np.cos((24 - s) * t)  # the closed form counts from a valley; a hypotrochoid has a tip at t = 0
    radius = s * 120 * (1 + shortening**2 - 2 * shortening * c) ** 1.5
    radius = radius / (1 + s * 24 * shortening**2 - shortening * (s * 24 + 1) * c) - 9.5
    assert profile_curve(layout("2kv", trochoid)).surface(t)[2] == pytest.approx(1 / radius, abs=1e-12)


@pytest.mark.parametrize(("trochoid", "s"), SIDES)
def test_profile_is_the_equidistant_of_the_path(trochoid, s):
    t = np.linspace(0, 2 * np.pi, 400_000)
    path = (120 - s * 0.02) * np.exp(1j * t) - 3.5 * np.exp(24j * s * t)
    case = layout("2kv", trochoid, satellite__equidistant_modification=0.05, satellite__shift_modification=0.02)
    points, normal, _ = profile_curve(case).surface(np.linspace(0, 2 * np.pi, 301))
    distance, nearest = cKDTree(to_xy(path)).query(to_xy(points))
    assert distance == pytest.approx(9.55, abs=1e-6)
    assert dot(normal, path[nearest] - points) == pytest.approx(9.55, abs=1e-6)
    assert np.all(s * dot(normal, points) > 0)


def test_undercut_begins_where_the_closed_form_says():
    limit = 240 * np.sqrt(1 - 0.9**2) / 23 / ((24**2 - 1) / (3 * 23**2)) ** 1.5
    khv(pins__diameter=0.9999 * limit, drive__eccentricity=4.5, load__torque=1)  # all but a cusp, which 600 N·m crush
    with pytest.raises(cyclofem.InputError, match="undercuts"):
        khv(pins__diameter=1.0001 * limit, drive__eccentricity=4.5)


def test_area_meets_a_fine_polygon():
    for scheme, trochoid in LAYOUTS:
        disc, area = satellite_disc(layout(scheme, trochoid)), 0
        for curve in disc.curves:
            points = curve.point(np.linspace(0, 2 * np.pi, 200_001))
            area += curve.side * np.sum((np.conj(points[:-1]) * points[1:]).imag) / 2
        assert disc.area == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
@pytest.mark.parametrize("satellites", [1, 2, 3])
@pytest.mark.parametrize("pins", [23, 24])
@pytest.mark.parametrize("odd_holes", [False, True])
def test_every_satellite_assembles(scheme, trochoid, satellites, pins, odd_holes):
    """Put the outlines into one housing by hand: every pin must touch every satellite, and none may enter it."""
    holes = {"output_pins__count": 6 + odd_holes} if scheme == "khv" else {"cranks__count": 2 + odd_holes}
    case, angle = layout(scheme, trochoid, satellite__count=satellites, pins__count=pins, **holes), 0.83
    ring_pins = 120 * np.exp(1j * (case.side * angle + 2 * np.pi * np.arange(pins)) / pins)
    on_carrier = case.holes.circle_diameter / 2 * np.exp(2j * np.pi * np.arange(case.holes.count) / case.holes.count)
    for j in range(satellites):
        throw, disc = 3.5 * np.exp(1j * (angle + 2 * np.pi * j / satellites)), satellite_disc(case, j)
        profile = disc.profile.outline(1000) + throw
        assert np.abs(profile - ring_pins[:, None]).min(axis=1) == pytest.approx(9.5, abs=1e-4)
        for axis, hole in zip(on_carrier, disc.curves[1:], strict=False):
            centre, radius = (axis, 15) if scheme == "khv" else (axis + throw, 31)
            assert np.abs(hole.point(np.linspace(0, 7, 2000)) + throw - centre).min() == pytest.approx(radius, abs=1e-4)
    assert np.abs(assemble(case, np.degrees(angle)).geometry.gap).max() < 1e-11


@pytest.mark.parametrize("trochoid", ["epi", "hypo"])
def test_gaps_of_the_modifications(trochoid):
    """To first order the gap is Δr + Δs·cos γ, with γ between the normal and the pin's radius."""
    case = layout("2kv", trochoid, satellite__equidistant_modification=3e-4, satellite__shift_modification=-2e-4)
    assembly = assemble(case, 40)
    c = case.side * np.cos(case.teeth * assembly.contacts.t[:24])
    expected = 3e-4 - 2e-4 * (1 - 0.7 * c) / np.sqrt(1.49 - 1.4 * c)
    assert assembly.geometry.gap[:24] == pytest.approx(expected, abs=1e-8)


def test_gaps_of_errors_and_clearances():
    diameter, radial, tangential = np.random.default_rng(1).uniform(-0.002, 0.002, (3, 24))
    errors = {"pin_diameter": list(diameter), "pin_radial": list(radial), "pin_tangential": list(tangential)}
    nominal = assemble(khv(), 40)
    case = khv(errors={**errors, "eccentricity": 0.001}, output_pins__clearance=0.02, bearing__clearance=0.01)
    gap, kind, t = assemble(case, 40).geometry.gap, nominal.contacts.kind, nominal.contacts.t
    closing = dot(nominal.geometry.direction[:24], (radial + 1j * tangential) * np.exp(1j * t[:24]))
    assert gap[:24] == pytest.approx(-diameter / 2 - closing, abs=3e-6)
    assert gap[kind == Kind.OUTPUT_PINS] == pytest.approx(0.01)
    assert gap[kind == Kind.ROLLERS] == pytest.approx(0.005 - 0.001 * np.cos(np.arange(18) * np.pi / 9), abs=1e-7)


@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_backlash_of_an_equidistant(scheme, trochoid):
    """The pin with the longest lever, e·z_p, closes first; the nearest pin to that place has nearly all of it."""
    case = layout(scheme, trochoid, satellite__equidistant_modification=0.01)
    ratios = [backlash(assemble(case, angle)) * 84 / 0.02 for angle in np.arange(0, 15, 0.5)]
    assert min(ratios) == pytest.approx(1, abs=1e-3)
    assert max(ratios) < 1.01


def test_backlash_of_the_output_pins():
    """With a hole on the longest lever, the satellite turns by half the clearance over that lever, each way."""
    expected = 0.02 / 64 * 23 / 24
    assert backlash(assemble(khv(output_pins__clearance=0.02), 0)) == pytest.approx(expected, rel=2e-3)


def test_interference_is_refused_only_where_the_parts_cannot_give_way():
    fat = [0.0] * 5 + [0.03] + [0.0] * 18
    with pytest.raises(cyclofem.InputError, match=r"errors\.pin_diameter.*interfere"):
        cyclofem.solve(khv(errors__pin_diameter=fat), "rigid")
    loose = khv(errors__pin_diameter=fat, satellite__equidistant_modification=0.01)
    assert assemble(loose, 0).geometry.gap.min() < 0
    assert cyclofem.solve(loose, "rigid").max_pin_force > 0
    with pytest.raises(cyclofem.InputError, match=r"errors\.eccentricity.*interfere"):
        cyclofem.solve(changed(khv(), errors__eccentricity=0.005), "rigid")
