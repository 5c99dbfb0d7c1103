"""Bearings with their own races, short rollers and sleeves, in the models."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import simpson

import cyclofem
from cyclofem.arrays import cross, from_xy
from cyclofem.geometry.assembly import assemble
from cyclofem.models.batch_solvers import advanced
from cyclofem.models.reduced import Reduced
from cyclofem.parsing.units import ARCMIN
from tests.drives import changed, khv, layout
from tests.models.test_plugins import Springs
from validation.drives import drive_with_bought_parts

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")

BALLS = {"outer_diameter": 62, "balls": 9, "ball_diameter": 9.525}
ROLLERS = {"rollers": 13, "roller_diameter": 7, "roller_length": 10}
OWN = {"outer_diameter": 62, "own_races": True, **ROLLERS}
STEEL = {"youngs_modulus": 215e3, "poisson_ratio": 0.3}  # as in khv240
STEEL_COMPLIANCE = 0.91 / 215e3


def solve(case, model="reduced"):
    return cyclofem.solve(case, model, 20, quality="draft")


def on_supports(support, **changes):
    return khv(crankshaft={"diameter": 40, "supports": [-20, 20], "support_bearing": support}, **changes)


def said(case, model="rigid"):
    return "\n".join(solve(case, model).warnings)


DRIVES = {
    "balls": lambda: khv(bearing=BALLS),
    "clearance": lambda: layout("2kv", "epi", bearing=BALLS | {"clearance": 0.02}, satellite__count=2),
    "preload": lambda: khv(bearing=OWN | {"preload": 0.01}),
    "supports": lambda: on_supports(ROLLERS | {"contact_angle": 15, "axial_preload": 500}),
    "sleeves": lambda: khv(
        pins__sleeve={"bore_diameter": 15, "material": "bronze"},
        output_pins__sleeve={"bore_diameter": 20},
        bearing__roller_length=12,
    ),
}


@pytest.mark.parametrize("model", ["rigid", "reduced"])
@pytest.mark.parametrize("name", DRIVES)
def test_the_work_is_stored_and_the_stiffness_is_the_slope(name, model):
    case = changed(DRIVES[name](), load__on="ring")
    root = np.linspace(0, 1, 13)
    rotation = np.array([0] + [solve(changed(case, load__torque=600 * x**3), model).ring_rotation for x in root[1:]])
    work = 600e3 * (rotation[-1] - simpson(rotation * 3 * root**2, x=root))
    full = solve(case, model)
    assert full.stored_energy == pytest.approx(work, rel=0.002 if model == "rigid" else 0.01)
    low, high = (solve(changed(case, load__torque=torque), model).ring_rotation for torque in (597, 603))
    assert full.torsional_stiffness == pytest.approx(6 * ARCMIN / (high - low), rel=0.002 if model == "rigid" else 0.03)


@pytest.mark.parametrize("model", ["rigid", "reduced", "resolved"])
def test_one_bearing_acts_as_the_spring_of_palmgrens_secant(model):
    bought = solve(khv(bearing=OWN), model)
    force = np.linalg.norm(bought.satellites[0].bearing_forces)
    deflection = 7.68e-5 * (4.085 * force / 13) ** 0.9 / 10**0.8
    spring = solve(khv(bearing={"outer_diameter": 62, "stiffness": force / deflection}), model)
    assert bought.ring_rotation == pytest.approx(spring.ring_rotation, rel=2e-4)
    assert bought.table("pins", "force") == pytest.approx(spring.table("pins", "force"), abs=0.5)


def test_supports_act_as_the_springs_of_palmgrens_secant_and_take_their_share():
    bought = solve(on_supports(ROLLERS), "rigid")
    force = np.linalg.norm(bought.support_forces[0, 0])
    deflection = 7.68e-5 * (4.085 * force / 13) ** 0.9 / 10**0.8
    shaft = {"diameter": 40, "supports": [-20, 20], "support_stiffness": force / deflection}
    spring = solve(khv(crankshaft=shaft), "rigid")
    assert bought.ring_rotation == pytest.approx(spring.ring_rotation, rel=1e-4)
    # The tangent compliance is 0.9 of the secant along the force, whose direction stays the same.
    ours, linear = (each.compliance_shares["crank_supports"] / each.torsional_stiffness for each in (bought, spring))
    assert ours == pytest.approx(0.9 * linear, rel=1e-3)


@pytest.mark.parametrize("clearance", [0, 0.02])
def test_ever_stiffer_balls_tend_to_a_stiff_spring(clearance):
    hard = {"clearance": clearance, "material": {"youngs_modulus": 2e14, "poisson_ratio": 0.3}}
    bought = solve(khv(bearing=BALLS | hard), "rigid")
    spring = solve(khv(bearing={"outer_diameter": 62, "stiffness": 1e12, "clearance": clearance}), "rigid")
    assert bought.ring_rotation == pytest.approx(spring.ring_rotation, rel=1e-3)


def test_ideal_keeps_its_equal_springs():
    bought, spring = (
        solve(layout("2kv", "epi", bearing=each), "ideal") for each in (BALLS, {"outer_diameter": 62, "stiffness": 1e5})
    )
    assert bought.satellites[0].bearing_forces == pytest.approx(spring.satellites[0].bearing_forces)


def test_a_plugin_gets_the_curve_through_solve():
    case = on_supports({"size": 6208, "clearance": 0.01}, bearing=OWN)
    assert solve(case, Springs).ring_rotation == pytest.approx(solve(case, "rigid").ring_rotation)
    assert "unless this model solves through SpringLinks.solve" in said(case, Springs)
    links = cyclofem.SpringLinks.of(assemble(case, 0))
    fewer = replace(links, **{key: getattr(links, key)[:-1] for key in ("closing", "stiffness", "gap", "two_way")})
    with pytest.raises(cyclofem.InputError, match="two_way"):
        fewer.solve(links.load)


@pytest.mark.parametrize("name", ["clearance", "preload", "supports", "sleeves"])
def test_a_batch_agrees_with_single_solutions(name):
    case = DRIVES[name]()
    assembly = assemble(case, 20)
    errors = np.random.default_rng(1).normal(-0.004, 0.001, (3, case.pins.count * case.satellite.count))
    model = Reduced("draft")
    single = [model.solve(advanced(assembly, each)).max_pin_pressure for each in errors]
    assert model.batch(assembly, errors.mean(axis=0))(errors) == pytest.approx(single, rel=0.002)


@pytest.mark.parametrize("seed", range(32))
def test_random_drives_converge(seed):
    case, angle = drive_with_bought_parts(seed, most_pins=20)
    for model in ("rigid", "reduced"):
        solution = cyclofem.solve(case, model, angle, quality="draft")
        assert solution.force_residual < 1e-4 * solution.max_pin_force
        assert min(solution.compliance_shares.values()) > -1e-9


@pytest.mark.parametrize("model", ["rigid", "reduced"])
@pytest.mark.parametrize("setting", [{}, {"clearance": 0.02}, {"preload": 0.004}])
def test_an_idle_satellite_finds_its_place(model, setting):
    errors = {"runout": [0, 0], "hole_diameter": [0] * 8 + [0.4] * 8}
    case = khv(bearing=BALLS | setting, satellite__count=2, satellite__equidistant_modification=0.02, errors=errors)
    working, idle = solve(changed(case, load__torque=5), model).satellites
    assert (working.torque, idle.torque) == pytest.approx((5, 0), abs=1e-3)


def test_estimated_balls_and_an_overload_are_warned_of():
    assert "9 balls of 9.28 mm in a 6206 are an estimate" in said(khv(bearing={"size": 6206}))
    assert not said(khv(bearing={"size": 6206, "balls": 9, "ball_diameter": 9.525}))
    # SKF rates a 6300 at 3400 N, and the bearing carries about 14 N for each N·m.
    assert "static rating" not in said(khv(bearing={"size": 6300}, load__torque=200))
    assert "bearing: the bearing is loaded beyond" in said(khv(bearing={"size": 6300}, load__torque=500))
    assert "crankshaft.support_bearing: the bearing is loaded beyond" in said(on_supports({"size": 608}))


def hertz_of(loads, length, compliance):
    line_load = loads.force / length
    pressure = np.sqrt(line_load * loads.curvature / (np.pi * compliance))
    top = np.argmax(pressure)
    return top, pressure[top], 2 * line_load[top] / (np.pi * pressure[top])


@pytest.mark.parametrize("model", ["ideal", "rigid", "reduced", "resolved"])
def test_short_rollers_and_sleeves_press_as_hertz_says(model):
    sleeve = {"bore_diameter": 13, "material": "brass"}
    solution = solve(khv(bearing__roller_length=8, pins__sleeve=sleeve, satellite__material="aluminium"), model)
    satellite = solution.satellites[0]
    aluminium = (1 - 0.33**2) / 70e3
    for loads, length, own in ((satellite.rollers, 8, STEEL_COMPLIANCE), (satellite.pins, 20, (1 - 0.35**2) / 110e3)):
        top, pressure, half_width = hertz_of(loads, length, aluminium + own)
        allowed = 0.02 if model == "resolved" else 1e-9
        assert (loads.peak_pressure[top], loads.half_width[top]) == pytest.approx((pressure, half_width), rel=allowed)
    assert any("too low just under a roller" in each for each in solution.warnings) == (model == "resolved")


@pytest.mark.parametrize("model", ["rigid", "reduced"])
def test_half_as_long_rollers_deflect_as_rollers_of_half_the_modulus(model):
    short = solve(khv(satellite__material="rigid", bearing__roller_length=10), model)
    soft = solve(khv(satellite__material="rigid", bearing__material=STEEL | {"youngs_modulus": 107.5e3}), model)
    assert short.ring_rotation == pytest.approx(soft.ring_rotation, rel=1e-9)
    assert solve(khv(bearing__roller_length=20), model).ring_rotation == solve(khv(), model).ring_rotation


@pytest.mark.parametrize("model", ["rigid", "reduced", "resolved"])
def test_a_soft_sleeve_on_steel_lies_between_its_two_solid_pins(model):
    def rotation(**changes):
        return solve(khv(load__torque=100, **changes), model).ring_rotation

    thin, thick = (rotation(pins__sleeve={"bore_diameter": bore, "material": "pom"}) for bore in (18, 14))
    assert rotation() < thin < thick < rotation(pins__material="pom")


def test_sleeves_are_checked_for_yield_and_range():
    weak = {"bore_diameter": 13, "material": STEEL | {"yield_strength": 200}}
    assert "pins.sleeve.material" in "".join(cyclofem.check(khv(pins__sleeve=weak)).warnings)
    assert not cyclofem.check(khv(pins__material=weak["material"], pins__sleeve={"bore_diameter": 13})).warnings
    assert "outside the range" in said(khv(pins__sleeve={"bore_diameter": 8}))
    assert "times the sleeve's wall" in said(khv(output_pins__sleeve={"bore_diameter": 29.5, "material": "pom"}))


def test_a_sleeve_slides_in_its_bore_and_the_crank_pays_for_it():
    sleeves = {"pins__sleeve": {"bore_diameter": 9.5}, "output_pins__sleeve": {"bore_diameter": 24}}
    plain, sleeved = (solve(khv(friction={"coefficient": 0.1}, **each)) for each in ({}, sleeves))
    satellite = sleeved.satellites[0]
    assert np.abs(satellite.pins.friction) == pytest.approx(0.05 * satellite.pins.force)
    assert satellite.pins.slip == pytest.approx(0.5 * plain.satellites[0].pins.slip)
    # The sleeve of an output pin turns by e/r for each rad of the crank.
    assert np.abs(satellite.output_pins.slip) == pytest.approx(3.5 / 15 * 12)
    in_bores = sum(0.1 * each.force @ np.abs(each.slip) for each in (satellite.pins, satellite.output_pins))
    assert sleeved.friction.loss_torque == pytest.approx(in_bores / 1e3)
    crank = abs(cross(3.5 * np.exp(1j * np.radians(20)), from_xy(satellite.bearing_forces[0]))) / 1e3
    assert crank - 600 / 24 == pytest.approx(sleeved.friction.loss_torque, rel=0.02)


@pytest.mark.parametrize("driver", ["crank", "output"])
def test_torques_and_power_balance_with_a_spur_stage(driver):
    stage = {"pinion_teeth": 20, "gear_teeth": 40, "module": 2, "width": 10}
    friction = {"coefficient": 0.2, "driver": driver}
    solution = solve(layout("2kv", "epi", spur_stage=stage, friction=friction, load__on="carrier"))
    on_input = abs(solution.spur_forces.sum()) * 20 * np.cos(np.radians(20)) / 1e3
    on_ring = sum(each.torque for each in solution.satellites)
    loss_on_input = solution.friction.loss_torque / 2
    assert on_ring + on_input == pytest.approx(600, abs=0.03 * loss_on_input)
    ratio = on_input * (1 + 24 * 2) / 600
    assert solution.friction.efficiency == pytest.approx(1 / ratio if driver == "crank" else ratio, abs=0.003)
