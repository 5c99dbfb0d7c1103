"""Parts, materials, mistakes and other kinds of drive that public designs have."""

import re
import tomllib

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.fit.compute import fit_profile
from cyclofem.analyses.sweep.torsion import backlash_at
from tests.drives import changed
from tests.field import drive, keys, root_relief, said, teeth, turn
from tests.geometry.test_drawn_discs import CRANKS
from tests.profiles import write_points
from validation.drives import drive_in_service

PLAY = 0.015


def figures(fit):
    return [getattr(fit, key) for key in ("eccentricity", "circle_diameter", "pin_diameter")]


def test_ordinary_slim_dowels_get_no_hint_of_a_radius(tmp_path):
    assert "radius" not in said(drive(pins__diameter=4))
    for diameter in (4, 4.1):
        file = write_points(tmp_path / "a.csv", teeth(turn(900), pin=diameter / 2))
        assert not said(drive(pins__diameter=diameter, satellite__profile=file))


def test_a_radius_typed_for_the_circle_of_slim_pins_is_named():
    hint = cyclofem.check(keys(pins__circle_diameter=40, pins__diameter=5)).errors[0]
    assert hint == "pins.circle_diameter: is 40 a radius? With 80 mm the drive works"
    assert cyclofem.check(keys(pins__diameter=5)).ok


@pytest.mark.parametrize(
    ("changes", "kind"),
    [({"satellite__teeth": 14}, "two-tooth difference"), ({"drive__ratio": 225, "output_pins": None}, "compound")],
)
def test_other_kinds_of_drive_are_named(changes, kind):
    (line,) = [each for each in cyclofem.check(keys(**changes)).errors if kind in each]
    assert "not modelled" in line and "226" not in line


def test_an_ordinary_cycloid_is_refused():
    assert "λ = 1, and at λ ≥ 1 there is no profile" in cyclofem.check(keys(drive__eccentricity=2.5)).errors[0]


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
def test_the_ring_of_a_pinless_drive_is_named(tmp_path):
    disc, angles, envelope = teeth(turn(2600), pins=14, radius=34, pin=3.5, e=1.5), turn(1400), 0
    for crank in turn(1440):
        moved = 1.5 * np.exp(1j * crank) + disc * np.exp(-1j * crank / 13)
        envelope = np.maximum(envelope, np.interp(angles, np.angle(moved), abs(moved), period=2 * np.pi))
    file = write_points(tmp_path / "ring.csv", envelope * np.exp(1j * angles))
    assert "ring of a pinless drive, which is not modelled" in cyclofem.fit(file).warnings[-1]
    data = keys(
        pins={"count": 14, "circle_diameter": 68, "diameter": 7}, drive__eccentricity=1.5, satellite__profile=file
    )
    assert "pinless" in " ".join(cyclofem.check(data).errors)


def test_a_disc_for_a_two_tooth_difference_is_named(tmp_path):
    points, angles = teeth(turn(8800), pins=12, radius=50, e=3), turn(1320)
    radii = [np.interp(angles + a, np.angle(points), abs(points), period=2 * np.pi) for a in (0, np.pi / 11)]
    file = write_points(tmp_path / "disc.csv", np.minimum(*radii) * np.exp(1j * angles))
    with pytest.raises(cyclofem.InputError, match=r"two-tooth difference .*not modelled"):
        cyclofem.fit(file)
    data = keys(
        pins={"count": 24, "circle_diameter": 100, "diameter": 6}, drive__eccentricity=1.5, satellite__profile=file
    )
    assert "two-tooth difference" in cyclofem.check(data).errors[0]


def test_a_path_of_centres_gives_its_figures():
    fit = fit_profile(teeth(turn(720), pin=0))
    assert [each.value for each in figures(fit)] == pytest.approx([2, 80, 0], abs=1e-6)
    assert fit.is_centre_path and "path of the pin centres" in fit.warnings[0]


@pytest.mark.parametrize("noise_in", ["the radius", "all directions"])
def test_a_coarse_scan_gives_its_figures_with_honest_uncertainties(noise_in):
    """0.15 mm of noise on teeth 2 mm high. Of 60 errors, about 57 should lie within two standard uncertainties."""
    exact, scores = teeth(turn(1440), 0.2, pins=31, radius=42.5, pin=2.5, e=1), []
    for seed in range(20):
        noise = np.random.default_rng(seed).normal(0, 0.15, (1440, 2)) @ [1, 1j]
        fit = fit_profile(exact + (noise.real * np.sign(exact) if noise_in == "the radius" else noise), "epi")
        scores += [
            (each.value - true) / each.uncertainty for each, true in zip(figures(fit), (1, 85, 5.4), strict=True)
        ]
        assert fit.pin_diameter.uncertainty < 0.3
    assert np.sum(np.abs(scores) < 2) >= 52


def test_relieved_valleys_are_left_out_of_the_fit():
    fit = fit_profile(teeth(turn(1800), root_relief(turn(1800))))
    assert [each.value for each in figures(fit)] == pytest.approx([2, 80, 6.2], abs=0.002)
    assert fit.relief == pytest.approx(0.2, abs=0.002)


FORM_ERRORS = {
    "waves": lambda t: 0.004 * np.cos(45 * t) + 0.003 * np.cos(60 * t),
    "wide root relief": lambda t: 0.03 * np.cos(7.5 * t) ** 8,
    "wide tip relief": lambda t: 0.03 * np.sin(7.5 * t) ** 8,
    "thinner flanks": lambda t: 0.02 * np.abs(np.sin(15 * t)),
    "lobed": lambda t: 0.06 * np.cos(3 * t),
}


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
@pytest.mark.parametrize("kind", FORM_ERRORS)
def test_the_stated_effect_of_a_form_error_holds_and_the_printed_lines_take_the_file(command, tmp_path, kind):
    file = write_points(tmp_path / "a.csv", teeth(turn(1800), FORM_ERRORS[kind](turn(1800))))
    record = command("fit", file, "--json")[1]
    found = re.findall(r"by about ([\d.]+) (.m)", " ".join(record["warnings"]))
    stated = [float(number) * {"µm": 1, "mm": 1e3}[unit] for number, unit in found]
    assert 1e3 * abs(record["eccentricity"]["value"] - 2) < stated[0]
    assert 1e3 * abs(record["pin_diameter"]["value"] - 6) < stated[1]
    lines = tomllib.loads(record["case_lines"])
    assert cyclofem.check(
        keys(drive={"scheme": "khv", **lines["drive"]}, pins=lines["pins"], satellite__profile=file)
    ).ok


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [("PETG", 1.9, 2.3), ("PLA", 3, 4), ("abs", 1.8, 3.2), ("Nylon", 1.6, 3.8), ("POM", 2.5, 3.2), ("PEEK", 3.6, 4.1)],
)
def test_common_polymers_solve_and_lie_in_the_range_of_their_data_sheets(name, low, high):
    case = drive(satellite__material=name)
    assert low <= case.satellite.material.youngs_modulus / 1e3 <= high
    assert cyclofem.solve(case, "rigid").max_pin_pressure < 0.2 * cyclofem.solve(drive(), "rigid").max_pin_pressure


@pytest.mark.parametrize("model", ["rigid", "reduced", "resolved"])
def test_a_spring_with_play_acts_as_a_softer_one_with_the_same_deflection(model):
    """Under the force F the bearing deflects by F/k plus half its clearance, as does a plain spring of F over that."""
    loose = cyclofem.solve(drive(bearing__clearance=PLAY), model, 7)
    force = np.hypot(*loose.satellites[0].bearing_forces[0])
    plain = cyclofem.solve(drive(bearing__stiffness=force / (force / 1e5 + PLAY / 2)), model, 7)
    assert loose.table("pins", "force") == pytest.approx(plain.table("pins", "force"), abs=1e-3 * plain.max_pin_force)
    assert loose.ring_rotation == pytest.approx(plain.ring_rotation, rel=1e-3)
    assert loose.ring_rotation > 1.1 * cyclofem.solve(drive(), model, 7).ring_rotation


@pytest.mark.parametrize("model", ["rigid", "reduced"])
def test_the_stiffness_with_play_is_the_slope_of_the_twist(model):
    case = drive(**CRANKS, satellite__count=2, bearing__clearance=PLAY, load__on="ring")
    low, high = (cyclofem.solve(changed(case, load__torque=torque), model, 7).ring_rotation for torque in (9.95, 10.05))
    assert cyclofem.solve(case, model, 7).torsional_stiffness == pytest.approx(
        0.1 / np.degrees(high - low) / 60, rel=0.02
    )


@pytest.mark.parametrize("changes", [{}, CRANKS], ids=["khv", "2kv"])
def test_the_backlash_of_a_spring_with_play_is_that_of_many_rollers(changes):
    spring = drive(**changes, bearing__clearance=PLAY, satellite__equidistant_modification=0.01)
    rollers = changed(spring, bearing__stiffness=None, bearing__rollers=50, bearing__roller_diameter=0.7)
    angles = np.array([0, 7, 100.0])
    assert backlash_at(spring, angles) == pytest.approx(backlash_at(rollers, angles), rel=5e-3)


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
@pytest.mark.parametrize("model", ["rigid", "reduced"])
def test_samples_with_play_are_solved_with_it(model):
    case = drive(bearing__clearance=0.1, tolerances={"pin_diameter": [-1e-8, 0]}, rating={"allowed_stress": 900})
    sampled = cyclofem.reliability(case, model, 5, angle=7).peak_pressure
    assert sampled == pytest.approx(cyclofem.solve(case, model, 7).max_pin_pressure, rel=1e-3)


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
@pytest.mark.parametrize("seed, clearance", [(129, 0.0030178908449264388), (273, 0.06467523683913363)])
def test_three_satellites_that_rattle_find_their_stops_and_more_play_gives_more_backlash(seed, clearance):
    case, angle = drive_in_service(seed, 20)
    angles = np.array([angle, angle + 50])
    tight, loose = (
        backlash_at(changed(case, bearing__stiffness=1e6, bearing__clearance=play), angles) for play in (0, clearance)
    )
    assert np.all(loose > tight)
