"""Measures of stress, probes, hot spots and histories."""

import csv
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.optimize import minimize

import cyclofem
from cyclofem.analytic import stress as measures
from cyclofem.analytic.dang_van import dang_van, enclosing_centres
from cyclofem.analytic.half_plane import mcewen, under_spline
from cyclofem.arrays import from_xy
from cyclofem.fem.probing import interpolation
from cyclofem.geometry.disc import satellite_disc
from tests.drives import changed, khv
from validation.drives import random_drive


@cache
def study():
    return cyclofem.stress(khv(), angle=184)


def test_measures_against_the_tensor():
    stress = np.random.default_rng(0).normal(size=(50, 4))
    tensors = np.array([[[xx, xy, 0], [xy, yy, 0], [0, 0, zz]] for xx, yy, zz, xy in stress])
    values = np.linalg.eigvalsh(tensors)[:, ::-1]
    assert measures.principal(stress) == pytest.approx(values)
    assert measures.max_shear(stress) == pytest.approx((values[:, 0] - values[:, 2]) / 2)
    assert measures.von_mises(stress) == pytest.approx(np.sqrt(4.5 * values.var(axis=1)))
    axes = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
    turned = (axes @ tensors @ axes.T)[:, [0, 1, 2, 0], [0, 1, 2, 1]]
    assert measures.turned(stress, 0.6 + 0.8j) == pytest.approx(turned)


def test_half_plane_fields_are_sums_of_flamants_loads():
    from scipy.interpolate import BSpline

    t, knots, (x, z) = np.linspace(-2, 2, 40001), np.array([-1, -0.2, 0.3, 1.5]), np.array([[0.4, -1.7], [0.3, 0.8]])
    spline = np.nan_to_num(BSpline.basis_element(knots, extrapolate=False)(t))
    for pressure, ours in (
        (np.sqrt(np.maximum(1 - t**2, 0)), mcewen(x, z, 1, 1, 0.3)),
        (spline, under_spline(x, z, np.ones(2), knots, 0.3)),
    ):
        u, depth = x[:, None] - t, z[:, None]
        radial = -2 / np.pi * (depth + 0.3 * u) / (u**2 + depth**2) ** 2 * pressure / pressure.sum()
        assert ours == pytest.approx(np.sum(radial * [u * u, depth**2 + 0 * u, u * depth], axis=2).T, abs=1e-5)


def test_probes_meet_a_linear_field_anywhere_and_know_the_holes():
    field, disc = study().field(), satellite_disc(khv())
    nodes, random = from_xy(field.points), np.random.default_rng(1)
    under = from_xy(study().solution.satellites[0].pins.point[3]) + from_xy(random.normal(0, 0.3, (150, 2)))
    points = np.concatenate([from_xy(random.uniform(-115, 115, (150, 2))), under])
    matrix, inside = interpolation(nodes, field.triangles, points)
    depth = np.array([disc.locate(point)[2] for point in points])
    clear = np.abs(depth) > 0.02 * np.where(np.arange(300) < 150, 4, 0.3)
    assert inside[clear].tolist() == (depth[clear] > 0).tolist()
    assert (matrix @ nodes)[inside] == pytest.approx(points[inside], abs=1e-6)


def test_a_cut_through_the_disc_balances_the_contacts_on_one_side():
    satellite, y = study().solution.satellites[0], 88.0  # between the holes and the teeth
    x, field = np.linspace(-80, 80, 3201), study().field()
    inside = interpolation(from_xy(field.points), field.triangles, x + 1j * y)[1]
    stress = study().at(np.stack([x[inside], y + 0 * x[inside]], axis=1)).stress
    traction = 20 * 0.05 * np.sum(stress[:, 3] + 1j * stress[:, 1])
    above = satellite.pins.point[:, 1] > y
    expected = np.sum((satellite.pins.force * from_xy(satellite.pins.direction))[above])
    assert abs(traction - expected) < 0.01 * abs(expected)


def test_the_normal_stress_on_a_boundary_sums_to_its_contact_force():
    hole, loads = study().along("hole_2"), study().solution.satellites[0].output_pins
    assert -20 * np.trapezoid(hole.stress[:, 1], hole.position) == pytest.approx(loads.force[2], rel=0.01)
    assert hole.position[-1] == pytest.approx(np.pi * 37, rel=0.02)
    assert hole.points[0] == pytest.approx([18.5, 64], abs=2)


def test_hot_spots_lie_where_their_names_say():
    spots = {(spot.region, spot.name.split()[-1]): spot for spot in study().hot_spots}
    pin, pins = study().hot_spots[0], study().solution.satellites[0].pins
    assert pin.name == f"under ring pin {pins.peak_pressure.argmax()}"
    assert pin.von_mises == pytest.approx(0.557 * pins.peak_pressure.max(), rel=0.02)  # Hertz, for ν = 0.3
    assert pin.depth == pytest.approx(0.70 * pins.half_width[pins.peak_pressure.argmax()], rel=0.25)
    assert np.hypot(*spots["root", "tension"].point) < 120 - 9.5
    assert spots["root", "tension"].principal[0] > 0 > spots["root", "compression"].principal[2]
    for spot in (each for each in study().hot_spots if each.region == "web"):
        _, _, name, _, _ = spot.name.split()
        centre, radius = (0, 31) if name == "bore" else (64 * np.exp(0.25j * np.pi * int(name[-1])), 18.5)
        assert abs(complex(*spot.point) - centre) == pytest.approx(radius)


def test_a_thinner_web_is_hotter():
    thin = cyclofem.stress(khv(output_pins__diameter=39), angle=184, quality="draft")
    worst = [max(spot.von_mises for spot in each.hot_spots if spot.region == "web") for each in (study(), thin)]
    assert worst[1] > 2 * worst[0]


@pytest.mark.parametrize("seed", range(2000, 2004))
def test_every_layout_meets_mcewen_under_its_worst_pin(seed):
    case, angle = random_drive(seed, most_pins=20, most_satellites=2)
    found = cyclofem.stress(changed(case, friction={"coefficient": 0.1}), angle=angle)
    probe = found.into_depth()
    assert probe.stress[15:] == pytest.approx(probe.mcewen.stress[15:], abs=0.05 * probe.peak_pressure)
    assert abs(probe.mcewen.stress[15, 3]) > 0.04 * probe.peak_pressure
    assert {spot.region for spot in found.hot_spots} == {"contact", "root", "web"}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.at((0, 0)), "not in the satellite"),
        (lambda s: s.at((1, 2, 3)), "pairs"),
        (lambda s: s.at((np.nan, 2)), "finite"),
        (lambda s: s.along("hole_9"), "boundary"),
        (lambda s: s.into_depth("pins", 12), "carries no load"),
        (lambda s: s.field(1), "satellite"),
        (lambda s: cyclofem.stress(s.case, "rigid", 0), "no stress field"),
        (lambda s: cyclofem.history(s.case, tooth=23), "tooth"),
        (lambda s: cyclofem.history(s.case, (0, 0), quality="draft"), "not in the satellite"),
    ],
)
def test_bad_probes_are_refused(call, message):
    with pytest.raises(cyclofem.InputError, match=message):
        call(study())


def test_the_command_writes_probes_and_plots_for_a_paper(command, drive_file, tmp_path):
    out, options = tmp_path / "out", ("--angle", 0, "--quality", "draft", "--json")
    probes = "--at", -40, 10, "--along", "hole_1", "--under", "rollers"
    status, record, _ = command("stress", drive_file, "-o", out, "--formats", "svg,pdf", *probes, *options)
    assert status == 0
    assert (record["points"][0]["x"], record["depth"]["kind"]) == (-40, "rollers")
    rows = list(csv.DictReader((out / "stress_depth.csv").read_text().splitlines()))
    assert float(rows[0]["mcewen_yy"]) == pytest.approx(-record["depth"]["peak_pressure"])
    assert "Depth, mm" in "".join(ElementTree.parse(out / "stress_depth.svg").getroot().itertext())
    pdf = (out / "stress_hole_1.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Subtype /Image" not in pdf
    command("stress", drive_file, "-o", out, *options)
    assert not [*out.glob("*.pdf"), *out.glob("*hole_1*"), *out.glob("*points*")], "stale files beside new numbers"


def test_dang_van_on_textbook_cycles():
    t, alpha = np.linspace(0, 2 * np.pi, 721), np.sqrt(3) - 1.5
    wave, zero = np.sin(t), 0 * t
    cycles = {
        (100, 100): (zero, zero, zero, 100 * wave + 70),  # torsion, whose mean does not count
        (100 / np.sqrt(3),) * 2: (100 * wave, zero, zero, zero),  # tension at its limit equals torsion at its
        (50 + 200 * alpha / 3,) * 2: (100 * wave + 100, zero, zero, zero),
        (100 - 300 * alpha, 100): (100 * np.cos(t) - 300, -100 * np.cos(t) - 300, zero - 300, 100 * wave),
    }
    found = dang_van(np.array(list(cycles.values())).transpose(0, 2, 1))
    assert np.transpose(found) == pytest.approx(np.array(list(cycles)), rel=1e-4)


def test_least_spheres_against_a_general_optimiser():
    paths = np.random.default_rng(2).normal(size=(12, 40, 3)) * [1, 3, 0.5]
    paths[0], paths[1, :, 2], paths[2, :, 1:] = 7, 0, 0
    for path, centre in zip(paths, enclosing_centres(paths), strict=True):
        outside = {"type": "ineq", "fun": lambda v, path=path: v[3] - np.sum((path - v[:3]) ** 2, axis=1)}
        best = minimize(lambda v: v[3], [0, 0, 0, 400], constraints=outside, tol=1e-10)
        assert centre == pytest.approx(best.x[:3], abs=1e-3)


@pytest.mark.parametrize("seed", [2001, 2002])
def test_histories_meet_resolved_under_a_bearing_and_in_the_body(seed):
    case = changed(random_drive(seed, most_pins=14, most_satellites=1)[0], friction={"coefficient": 0.1})
    disc = satellite_disc(case)
    raceway, hole = disc.curves[disc.bearings[0]], disc.curves[1]
    depth, t = 0.01 * case.bearing.roller_diameter, np.array(1.0)
    places = [(raceway, depth), (hole, depth), (hole, 0.15 * hole.radius)]
    points = [curve.point(t) - deep * curve.surface(t)[1] for curve, deep in places]
    history = cyclofem.history(case, [(z.real, z.imag) for z in points], steps=72)
    for point, (curve, _) in zip(history.points, places, strict=True):
        i = np.argmax(measures.von_mises(point.stress))
        solved = cyclofem.stress(case, angle=point.angles[i]).at(point.point).stress[0]
        expected = measures.turned(solved, 1j * curve.surface(t)[1])
        assert point.stress[i] == pytest.approx(expected, abs=0.06 * np.abs(expected).max())
        assert point.stress[0] == pytest.approx(point.stress[-1], abs=0.01 * np.abs(expected).max())


def test_a_history_follows_every_pin_when_they_differ():
    case = changed(random_drive(2000, most_pins=10, most_satellites=1)[0], analysis__interference="preload")
    errors = [1e-4 * case.pins.circle_diameter] + [0] * 9
    with_error = cyclofem.history(changed(case, errors__pin_diameter=errors), steps=36, quality="draft")
    perfect = cyclofem.history(case, tooth=with_error.tooth, steps=36, quality="draft")
    assert with_error.worst["dang_van"].angles[-1] == 3600
    assert np.nanmax(with_error.orthogonal_shear_range) > 1.05 * np.nanmax(perfect.orthogonal_shear_range)


def test_the_history_command_maps_the_worst_tooth(command, drive_file, tmp_path):
    options = "--quality", "draft", "--json"
    _, record, _ = command("history", drive_file, "--steps", 48, "-o", tmp_path / "out", *options)
    _, cycle, _ = command("sweep", drive_file, "--no-torsion", *options)
    ranges = np.array(record["map"]["orthogonal_shear_range"])
    assert ranges.max() == pytest.approx(0.5 * cycle["max_pin_pressure"], rel=0.02)
    assert ranges[100:].max() < 0.02 * ranges.max()  # the other flank carries nothing
    assert {"history.png", "history.csv", "history_worst.png"} <= {file.name for file in (tmp_path / "out").iterdir()}
