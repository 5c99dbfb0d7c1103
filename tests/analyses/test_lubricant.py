"""The speeds at the contacts, the oil film and the losses."""

import math

import numpy as np
import pytest

import cyclofem
from cyclofem.analytic.friction import crank_sense
from cyclofem.analytic.surface_speeds import surface_speeds
from cyclofem.arrays import cross, dot, from_xy
from cyclofem.geometry.assembly import assemble, crank_directions
from cyclofem.geometry.links import Kind
from tests.drives import LAYOUTS, changed, khv, layout, reducer

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")

OIL = {"viscosity": 0.1, "pressure_coefficient": 20, "roughness": "0.2 um"}
OMEGA = 20 * math.pi  # at 600 rpm


def oiled(**changes):
    return khv(**{"load__speed": 600, "lubricant": OIL, **changes})


@pytest.mark.parametrize("torque", [600, -600])
@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_the_speeds_at_pins_are_finite_differences_of_the_geometry(scheme, trochoid, torque):
    """A surface passes the contact as fast as the point of contact moves over it, the other way."""
    case = layout(scheme, trochoid, load__torque=torque, satellite__count=2, satellite__equidistant_modification=0)
    step = 1e-3 * crank_sense(case)
    before, now, after = (assemble(case, 25 + each) for each in (-step, 0, step))
    turn = math.radians(2 * abs(step))
    pins = now.contacts.kind != Kind.ROLLERS
    tangent = 1j * now.geometry.direction
    over_satellite = dot(tangent, after.geometry.point - before.geometry.point) / turn
    # The ring turns as its pins' centres do about its axis, and the carrier does not turn.
    arms = [
        each.contacts.connections.centre + 3.5 * crank_directions(case, each.angle)[each.contacts.satellite]
        for each in (before, after)
    ]
    spin = np.angle(arms[1] / arms[0])
    over_pin = now.contacts.radius * (np.angle(after.geometry.direction / before.geometry.direction) - spin) / turn
    satellite, cylinder = surface_speeds(now)
    assert satellite[pins] == pytest.approx(-over_satellite[pins], abs=1e-4)
    assert cylinder[pins] == pytest.approx(-over_pin[pins], abs=1e-4)


@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_rollers_roll_as_in_any_bearing_with_one_race_at_rest(scheme, trochoid):
    """u = ω·D_pw·(1 − γ²)/4, whichever race turns (Harris, Rolling Bearing Analysis)."""
    case = layout(scheme, trochoid, load__speed=600, lubricant=OIL)
    rollers = cyclofem.solve(case, "rigid").satellites[0].rollers
    roller = case.bearing.roller_diameter
    circle = case.satellite.outer_diameter + roller if case.rides_on_rim else case.bearing.outer_diameter - roller
    assert rollers.entrainment_speed == pytest.approx(OMEGA * circle * (1 - (roller / circle) ** 2) / 4)
    assert not rollers.sliding_speed.any()


def test_a_sleeve_rolls_at_the_speed_of_the_contact():
    fixed, sleeved = (
        cyclofem.solve(oiled(output_pins__sleeve=each), "rigid").satellites[0].output_pins
        for each in (None, {"bore_diameter": 20})
    )
    assert (fixed.sliding_speed, fixed.entrainment_speed) == (pytest.approx(3.5 * OMEGA), pytest.approx(16.75 * OMEGA))
    assert (sleeved.sliding_speed, sleeved.entrainment_speed) == (pytest.approx(0), pytest.approx(18.5 * OMEGA))


@pytest.mark.parametrize("model", ["ideal", "reduced", "resolved"])
def test_the_film_in_an_output_hole_is_that_of_pan_and_hamrock(command, drive_file, model):
    tables = "[lubricant]\nviscosity = '100 cP'\npressure_coefficient = '2e-8 1/Pa'\nroughness = '0.2 um'\n"
    text = drive_file.read_text().replace("# speed = 500", "speed = 600")
    drive_file.write_text(text + tables + "[friction]\ncoefficient = 0.05\n")
    record = command("solve", drive_file, "--model", model, "--quality", "draft", "--json")[1]
    pins = record["satellites"][0]["output_pins"]
    pin = max(pins, key=lambda each: each["force"])
    # In metres and pascals.
    radius, modulus, speed, load = 1e-3 / (1 / 15 - 1 / 18.5), 215e9 / 0.91, 16.75e-3 * OMEGA, pin["force"] / 0.02
    film = 1.714 * radius * (0.1 * speed / modulus / radius) ** 0.694 * (2e-8 * modulus) ** 0.568
    film *= (load / modulus / radius) ** -0.128
    roots = math.sqrt(18.5e-3 * OMEGA) - math.sqrt(15e-3 * OMEGA)
    assert (pin["film_thickness"], pin["film_ratio"]) == pytest.approx((1e3 * film, film / 0.2e-6))
    assert pin["pv"] == pytest.approx(pin["peak_pressure"] * 3.5e-3 * OMEGA)
    assert pin["flash_temperature"] == pytest.approx(
        1.11 * 0.05 * load * roots / 13.6e3 / math.sqrt(2e-3 * pin["half_width"])
    )
    assert all(each["film_thickness"] == 0 for each in pins if each["force"] == 0)
    # The film goes as R^0.434, and the raceways have radii of 23 and 31 mm.
    on_crank, in_bore = (record["lubricant"][key]["min_film_thickness"] for key in ("rollers_on_crank", "rollers"))
    assert on_crank / in_bore == pytest.approx(((1 / 4 - 1 / 31) / (1 / 4 + 1 / 23)) ** 0.434)


def test_a_short_roller_has_the_film_of_its_own_line_load():
    whole, half = (
        cyclofem.solve(oiled(bearing__roller_length=each), "ideal").satellites[0].rollers for each in (20, 10)
    )
    assert half.film_thickness == pytest.approx(whole.film_thickness * 2**-0.128)


def test_the_steady_formula_fails_around_each_reversal_of_the_entrainment(tmp_path):
    cycle = cyclofem.sweep(oiled(), "rigid", 120, torsion=False, folder=tmp_path)
    entrainment = np.array([np.mean(surface_speeds(assemble(cycle.case, each)), axis=0)[:24] for each in cycle.angles])
    loaded = cycle.table("pins", "force")[1:, 0] > 100
    reverses = (entrainment[1:] * entrainment[:-1] < 0) & loaded
    steady = cycle.table("pins", "steady_film")[1:, 0]
    assert reverses.any()
    assert not steady[reverses].any()
    assert steady[np.abs(entrainment[1:]) > 5].all()
    assert cycle.table("output_pins", "steady_film").all()
    assert any("the entrainment speed reverses" in text for text in cycle.warnings)
    along = np.genfromtxt(tmp_path / "film.csv", delimiter=",", names=True)
    # A pin slides at ω/z_p times its distance from the pitch point, which grows from the valley to the tip.
    flank = (along["flank"] > 0) & (along["flank"] < 17)
    assert np.all(np.diff(along["sliding_speed"][flank]) > -1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"load__speed": None}, "the oil film needs load.speed"),
        ({"satellite__material": "pom", "load__torque": 20}, "too low to raise the viscosity"),
        ({"satellite__material": "bronze"}, "thermal constants of steel"),
        ({"load__speed": 60}, "too slow for Blok's formula"),
        ({"lubricant": {"grade": "ISO VG 22", "temperature": "180 °C"}}, "the oil thins to 2 mm²/s"),
        ({"lubricant__viscosity": 150}, "thicker than any gear oil"),
        ({"lubricant__temperature": 60}, "lubricant.temperature: this value is not used"),
    ],
)
def test_the_film_warns_outside_its_range(changes, message):
    fast = oiled(load__speed=4000, load__torque=3000, lubricant__viscosity=0.01, friction={"coefficient": 0.05})
    assert not any(message in text for text in cyclofem.solve(fast, "rigid").warnings)
    assert any(message in text for text in cyclofem.solve(changed(fast, **changes), "rigid").warnings)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"roughness": "1 um"}, "lubricant: viscosity is missing"),
        ({"grade": 150}, "lubricant: temperature is missing"),
        ({"grade": 140, "temperature": 40}, "lubricant.grade: must be one of the ISO VG grades"),
        ({**OIL, "grade": 150, "temperature": 40}, "give one or the other"),
        ({**OIL, "pressure_coefficient": 2e-8}, "without a unit are in 1/GPa"),
        ({**OIL, "roughness": 0.4}, 'microns are written "0.4 um"'),
        ({**OIL, "viscosity": "100 MPa s"}, "lubricant.viscosity: unknown unit"),
    ],
)
def test_bad_keys_are_named(table, message):
    with pytest.raises(cyclofem.InputError, match=message):
        khv(lubricant=table)


@pytest.mark.parametrize("driver", ["crank", "output"])
@pytest.mark.parametrize(
    ("scheme", "on", "sleeve"),
    [("khv", "ring", None), ("khv", "carrier", {"bore_diameter": 10}), ("2kv", "carrier", None)],
)
def test_input_power_is_output_power_plus_the_losses(scheme, on, sleeve, driver):
    """The input's power comes from the moment of the bearings' forces on the eccentrics, and not from the losses."""
    friction = {"coefficient": 0.05, "bearings": 0.003, "no_load_torque": 0.4, "driver": driver}
    case = layout(scheme, "epi", load__on=on, load__speed=600, pins__sleeve=sleeve, friction=friction)
    cycle = cyclofem.sweep(case, steps=25, quality="draft", torsion=False)
    forces = from_xy(np.array([each.satellites[0].bearing_forces for each in cycle.solutions]))
    throw = 3.5e-3 * np.exp(1j * np.radians(cycle.angles))[:, None]
    on_cranks = crank_sense(case) * cross(throw, forces).sum(axis=1).mean()
    sign = 1 if driver == "crank" else -1
    inner_raceway = (case.bearing.outer_diameter / 2 - 8) / 1e3
    in_bearings = 0.003 * inner_raceway * np.abs(forces).sum(axis=1).mean()
    turning = 1 if on == "ring" else 23 / 24  # the input against the held member
    # A bearing's friction acts between crank and carrier, so a carrier that turns takes its reaction from the teeth.
    torque = sign * (on_cranks + in_bearings / turning + 0.4)
    found = cycle.efficiency
    assert found.output_power == pytest.approx(600 * OMEGA / 24)
    assert found.input_power == pytest.approx(torque * turning * OMEGA, rel=1e-3)
    assert found.input_torque == pytest.approx(torque, rel=1e-3)
    assert found.efficiency == pytest.approx((found.output_power / found.input_power) ** sign)


def test_the_no_load_torque_acts_at_the_pinion_and_the_supports_lose_too():
    stage = {"pinion_teeth": 10, "gear_teeth": 38, "module": 1.75, "width": 8}
    friction = {"bearings": 0.002, "no_load_torque": [[0, 0], [4000, "200 N*cm"]]}
    case = changed(
        reducer("rv157_carrier"), carrier=None, spur_stage=stage, friction=friction, load__on="carrier", load__speed=600
    )
    cycle = cyclofem.sweep(case, steps=5, quality="draft", torsion=False)
    losses = cycle.efficiency.losses
    pinion = 15 * 153  # rpm: the output's speed times the total ratio
    assert OMEGA * losses["no_load"] == pytest.approx(pinion / 2000 * pinion * math.pi / 30)
    assert losses["crank_supports"] == pytest.approx(0.002 * 0.010 * cycle.support_forces.sum() / 5)
    fast = cyclofem.sweep(changed(case, load__speed=2000), steps=1, quality="draft", torsion=False)
    assert any("outside the table" in text for text in fast.warnings)


def test_a_point_of_the_map_is_the_efficiency_of_a_sweep_there(tmp_path):
    case = khv(load__speed=3000, friction={"coefficient": 0.03, "no_load_torque": [[0, 0.2], [3000, 1]]})
    chart = cyclofem.sweep(case, steps=25, quality="draft", folder=tmp_path).efficiency.map
    for row, column in ((0, 0), (3, 1), (3, 4)):
        there = changed(case, load__speed=chart.speeds[row], load__torque=chart.torques[column])
        expected = cyclofem.sweep(there, steps=25, quality="draft", torsion=False).efficiency.efficiency
        assert chart.efficiency[row, column] == pytest.approx(expected, abs=0.002)
    assert (tmp_path / "efficiency.png").exists()


def test_a_study_follows_the_oil_and_the_no_load_torque():
    grid = {"lubricant.viscosity": [0.1, 0.2], "friction.no_load_torque": [0, 5]}
    plan = {"format": 1, "case": oiled(), "model": "reduced", "quality": "draft", "angle": 0, "grid": grid}
    columns = cyclofem.study(plan, jobs=1).columns
    assert columns["min_film_thickness"][2] >= 2**0.694 * columns["min_film_thickness"][0] * (1 - 1e-9)
    inverse = 1 / np.array(columns["total_efficiency"])
    assert inverse[1] - inverse[0] == pytest.approx(5 / (600 / 24))
