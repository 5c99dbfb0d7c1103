"""The housing, and the pins that lie loose in it."""

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.sweep.torsion import backlash_at
from cyclofem.analytic.stress import turned
from cyclofem.arrays import cross, from_xy
from cyclofem.fem.contact.grooves import GrooveConstants, Grooves
from cyclofem.fem.housing import condensed_housing
from cyclofem.geometry.housing import HousingShape
from cyclofem.models.reduced import Reduced
from tests.drives import changed, of_modulus, reducer
from tests.models.test_whole_reducer import assert_alike, solve
from validation.real_dimensions import RV_160N

CASE = reducer("khv120_housing")
RIM_HELD = dict.fromkeys(("housing__bolts", "housing__bolt_circle_diameter", "housing__bolt_diameter"))


@pytest.mark.parametrize(("model", "satellites"), [("reduced", 1), ("reduced", 3), ("resolved", 2)])
def test_a_housing_tends_to_a_rigid_ring(model, satellites):
    """The pins are rigid, as an elastic one that is loose is compressed over its whole diameter."""
    plain = changed(CASE, housing=None, pins__material="rigid", satellite__count=satellites)
    stiff = {"outer_diameter": 150, "material": of_modulus(2e10)}
    assert_alike(solve(changed(plain, housing=stiff), model), solve(plain, model), 1e-3)


def one_pin(clearance, load, cells=180):
    """A steel pin of radius 5 and unit width in a rigid groove, and its equations."""
    shape = HousingShape(6, 30, 5 + clearance, 31, 45, 1, 0, 0, 0)
    grooves = Grooves(condensed_housing(shape, cells, 0.3), GrooveConstants(1, 0.0, 1 / 2e5, 0.3, 1e-6))
    return grooves, grooves.seat(np.full((6, 1), load, complex), np.full(6, clearance), None)


@pytest.mark.parametrize("degrees", [0, 40])
def test_a_pin_in_a_wide_groove_follows_hertz(degrees):
    """Between two line contacts, each half of a disc is compressed by q·(2·ln(4r/a) − 1)/(π·E′).

    That is the limit of a narrow contact. The next term is the mean of q·(1 − ν′)·|θ|/(2E′) under Hertz's pressure.
    """
    load = 400 * np.exp(1j * np.radians(degrees))
    grooves, seating = one_pin(0.25, load)
    half_width = np.sqrt(4 * 400 * 5**2 / 0.25 / (np.pi * 2e5))
    compression = 400 * (2 * np.log(4 * 5 / half_width) - 1) / (np.pi * 2e5)
    further = 400 * 0.7 / (2 * 2e5) * 4 * half_width / (3 * np.pi * 5)
    assert (seating.shift[0, 0] * 400 / load).real - 0.25 == pytest.approx(compression + further, rel=0.01)
    assert grooves.tangent(seating)[0, 0, 0, 0] == pytest.approx(
        (compression + 1.5 * further) / 400 - 1 / (np.pi * 2e5), rel=0.03
    )
    assert seating.force.max() / (5 * grooves.housing.span) == pytest.approx(2 * 400 / (np.pi * half_width), rel=0.02)


def test_a_load_past_the_lip_raises():
    with pytest.raises(cyclofem.ConvergenceError, match="pushed out of its groove"):
        one_pin(0.01, 400j, cells=12)


def test_the_tangent_stiffness_is_the_slope_of_the_twist():
    case = changed(CASE, housing__material="aluminium", satellite__count=2, housing__width=24)
    below, above = (solve(changed(case, load__torque=torque)).ring_rotation for torque in (149.9, 150.1))
    solution = solve(case)
    assert solution.compliance_shares["housing"] > 0.1
    assert solution.torsional_stiffness == pytest.approx(0.2 / np.degrees(above - below) / 60, rel=0.005)


@pytest.mark.filterwarnings("ignore:reduced. the stress field")
@pytest.mark.parametrize("model", ["reduced", "resolved"])
def test_the_stress_at_a_held_rim_carries_the_torque(model):
    case = changed(CASE, **RIM_HELD)
    solution = solve(case, Reduced("draft", fields=True) if model == "reduced" else model)
    field = solution.housing.field
    rim = field.boundaries["rim"]
    outward = from_xy(field.points[rim]) / 75
    shear = turned(field.stress[rim], outward)[:, 3]
    assert shear.mean() * 2 * np.pi * 75**2 * 12 == pytest.approx(150e3, rel=0.02)
    assert np.abs(field.displacement[rim]).max() < 1e-6 * np.abs(field.displacement).max()


def test_the_grooves_carry_the_pins_forces_and_turn_with_the_ring():
    solution = cyclofem.solve(CASE, "resolved", 250, quality="draft")
    housing, pins = solution.housing, solution.satellites[0].pins
    assert housing.groove_force[0] == pytest.approx(pins.force, rel=1e-6)
    assert np.array_equal(housing.groove_pressure[0] > 0, pins.force > 0)
    assert cross(60, housing.groove_force * np.exp(1j * np.radians(housing.groove_angle))).sum() == pytest.approx(
        -150e3, rel=0.002
    )
    bolt = from_xy(housing.field.points[housing.field.boundaries["bolt_0"]]).mean()
    assert np.angle(bolt, deg=True) == pytest.approx(250 / 14)


@pytest.mark.filterwarnings("ignore:.*under this light load")
def test_the_grooves_clearance_is_backlash_as_the_same_clearance_on_the_teeth_is():
    loose = changed(CASE, housing__groove_clearance=0.02)
    relieved = changed(CASE, housing=None, satellite__equidistant_modification=0.01)
    angles = np.array([3.0, 25.0])
    assert backlash_at(loose, angles) == pytest.approx(backlash_at(relieved, angles), rel=1e-3)
    light = [solve(changed(each, load__torque=0.01)).ring_rotation for each in (loose, relieved)]
    assert light[0] == pytest.approx(light[1], rel=0.01)


def test_a_pin_that_is_too_large_stands_higher_by_its_whole_error():
    """In a groove with room, the pin's centre rises by half the error, and its radius adds the other half."""
    errors = np.zeros(14)
    errors[11] = 0.004
    loose = changed(CASE, housing__groove_clearance=0.05)
    larger = solve(changed(loose, errors__pin_diameter=errors.tolist()))
    before = solve(loose)
    direction = from_xy(before.satellites[0].pins.direction[11]) / np.exp(1j * np.radians(17 + 360 * 11) / 14)
    shifts = {"errors__pin_radial": (errors * direction.real).tolist()}
    shifts["errors__pin_tangential"] = (errors * direction.imag).tolist()
    assert_alike(larger, solve(changed(loose, **shifts)), 0.01)
    assert larger.table("pins", "force")[0, 11] > 1.1 * before.table("pins", "force")[0, 11]


def test_rigid_says_that_it_leaves_the_housing_out():
    with pytest.warns(cyclofem.RangeWarning, match="housing and its grooves as rigid"):
        assert solve(CASE, "rigid").housing is None


def test_lightly_loaded_pins_in_tight_valleys_find_their_places():
    """Left to themselves, two pins of this drive swing between two places in their grooves for ever."""
    case = changed(RV_160N.case(RV_160N.draws(32)[0]), load__torque=100)
    solutions = [cyclofem.solve(case, "reduced", angle) for angle in (132.99, 133, 133.01)]
    before, at, after = (each.ring_rotation for each in solutions)
    assert at == pytest.approx((before + after) / 2, rel=1e-4)


@pytest.mark.parametrize("width", [12, 48])
@pytest.mark.parametrize(("quality", "torque"), [("normal", 150), ("draft", 30)])
def test_the_groove_pressure_is_hertzs_on_the_width_of_the_satellite(width, quality, torque):
    """The housing's own distortion changes the clearance a little."""
    wide = {"housing__material": "aluminium", "housing__groove_clearance": 0.08, "housing__width": width}
    housing = cyclofem.solve(changed(CASE, load__torque=torque, **wide), "reduced", 17, quality=quality).housing
    pair = 0.91 / 206e3 + (1 - 0.33**2) / 70e3
    by_hertz = np.sqrt(housing.groove_force.max() / 12 * (1 / 5 - 1 / 5.04) / (np.pi * pair))
    assert housing.groove_pressure.max() == pytest.approx(by_hertz, rel=0.05)


def test_a_groove_that_yields_is_warned_of():
    with pytest.warns(cyclofem.RangeWarning, match="grooves of the housing is beyond yield"):
        solve(changed(CASE, housing__material=of_modulus(206e3) | {"yield_strength": 10}))


def test_a_field_of_seat_diameters_replaces_the_grooves_clearance():
    field = {"tolerances__seat_diameter": [0.0199, 0.0201], "rating__allowed_stress": 1500}
    pressures = [
        cyclofem.reliability(changed(CASE, housing__groove_clearance=each, **field), "reduced", samples=4, angle=17)
        for each in (0.02, 0.018)
    ]
    alone = cyclofem.solve(changed(CASE, housing__groove_clearance=0.02), "reduced", 17).max_pin_pressure
    assert [each.peak_pressure.mean() for each in pressures] == pytest.approx([alone] * 2, rel=0.005)


def test_a_contact_within_one_element_of_its_groove_is_warned_of():
    loose = changed(CASE, housing__groove_clearance=0.1)
    with pytest.warns(cyclofem.RangeWarning, match="contacts in the grooves are narrower"):
        cyclofem.solve(changed(loose, load__torque=0.5), "reduced")
    assert not cyclofem.sweep(changed(loose, **RIM_HELD), steps=9).warnings
