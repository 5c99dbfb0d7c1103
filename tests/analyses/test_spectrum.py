"""The period of a drive with errors, and the orders of its transmission error."""

import csv
import json

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.common.angles import angles_over_turn, default_steps, mesh_cycles, period
from tests.analyses.reducers import BOLTS, HOUSING, reducer, small_rv
from tests.drives import khv

UM = 1e-3
TEETH = np.arange(9)
PINS = 2 * np.pi * np.arange(10) / 10


def loads(case, angle, model="rigid"):
    """Sorted, as a period brings other parts to the same places."""
    solution = cyclofem.solve(case, model, angle, quality="draft")
    forces = [np.sort(solution.table(kind, "force")).ravel() for kind in ("pins", "output_pins")]
    bearings = np.sort(np.linalg.norm([each.bearing_forces for each in solution.satellites], axis=-1)).ravel()
    return np.concatenate([*forces, bearings])


def khv_of_24(**errors):
    """24 teeth and eight holes, which repeat after 45°."""
    return khv(pins__count=25, analysis__interference="preload", errors=errors)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (small_rv(), 120),
        (small_rv(errors={"crank_throw": [2 * UM] * 3, "crank_tangential": [2 * UM] * 3}), 120),
        (small_rv(errors={"crank_throw": [2 * UM, 0, 0]}), 360),
        (small_rv(errors={"crank_phase": [0, 0.05, 0]}), 360),
        (small_rv(errors={"crank_radial": [2 * UM, 0, 0]}), 360),
        (small_rv(errors={"hole_tangential": [0, 0, 2 * UM]}), 360),
        (small_rv(errors={"runout": 2 * UM}), 360),
        (small_rv(errors={"runout_direction": 30}), 120),
        (small_rv(errors={"pitch": [2 * UM, 0, 0] * 3}), 120),
        (small_rv(errors={"pitch": [2 * UM] + [0] * 8}), 360),
        (small_rv(satellite__count=2, errors={"crank_throw": [2 * UM] * 3 + [0] * 3}), 120),
        (small_rv(satellite__count=2, errors={"crank_throw": [2 * UM, 0, 0] * 2}), 360),
        (small_rv(errors={"runout": 2 * UM, "pin_radial": [-2 * UM] + [0] * 9}), 3600),
        (khv_of_24(crank_throw=2 * UM, crank_phase=0.05), 45),
        (khv_of_24(crank_radial=2 * UM), 360),
        (khv_of_24(hole_diameter=[4 * UM, 0] * 4), 90),
        (khv_of_24(output_pin_tangential=[2 * UM, 0, 0, 0] * 2), 180),
        (khv_of_24(output_pin_diameter=[-4 * UM, 0] * 4, pitch=([2 * UM] + [0] * 3) * 6), 180),
    ],
)
def test_errors_lengthen_the_period_as_far_as_they_break_the_symmetry(case, expected):
    assert period(case) == expected
    angles = 7, 52, 200, 290
    first = np.array([loads(case, angle) for angle in angles])

    def change(turn):
        return np.abs([loads(case, angle + turn) for angle in angles] - first).max() / first.max()

    assert change(expected) < 1e-7
    # Any shorter period would divide this one, and so also one of these.
    assert min(change(expected / prime) for prime in (2, 3, 5)) > 1e-3


@pytest.mark.filterwarnings("ignore:.*how the openings weaken")
@pytest.mark.parametrize("name", ["rv157_carrier", "khv240_shafts"])
def test_shafts_and_carrier_keep_the_period(name):
    case = reducer(name)
    assert period(case) == period(reducer(name, crankshaft=None, carrier=None))
    assert loads(case, 7 + period(case)) == pytest.approx(loads(case, 7), abs=2e-3 * loads(case, 7).max())


@pytest.mark.parametrize(("bolts", "expected"), [({}, 120), (BOLTS, 600), (BOLTS | {"bolts": 5}, 240)])
def test_bolts_lengthen_the_period_and_a_held_rim_does_not(bolts, expected):
    """The meshes are not quite symmetric, so the loads repeat only as closely as these allow."""
    case = small_rv(housing=HOUSING | bolts)
    assert period(case) == expected
    first = loads(case, 7, "reduced")

    def change(turn):
        return np.abs(loads(case, 7 + turn, "reduced") - first).max() / first.max()

    assert change(expected) < 5e-4
    assert all(change(turn) > 5e-3 for turn in range(120, expected, 120))


def test_bolts_show_at_multiples_of_the_teeth():
    """The load goes nine times round a ring whose four bolts and ten grooves repeat twice."""
    cycle = cyclofem.sweep(small_rv(housing=HOUSING | BOLTS), "reduced", 101, quality="draft", torsion=False)
    largest = list(cycle.spectrum.largest)[:4]
    assert 4 * 9 in largest
    assert all(order % (2 * 9) == 0 for order in largest)


def test_the_default_steps_with_bolts_are_few_and_resolve_the_mesh():
    case = reducer("rv157_whole")
    assert period(case) == 120 * 40 / 4
    assert period(reducer("rv157_whole", housing={"outer_diameter": 190})) == 120
    for each, most in ((case, 370), (reducer("rv157_whole", errors__runout=UM), 1000)):
        steps = default_steps(each)
        assert 2 * mesh_cycles(each) < steps < most
        in_short_period = np.arange(steps) * 10 % steps
        assert len(set(in_short_period)) == steps


def spectrum(case):
    found = cyclofem.sweep(case, "rigid", torsion=False, steps=4 * round(period(case) / 40) + 31).spectrum
    return dict(zip(found.orders.tolist(), found.amplitudes, strict=True))


@pytest.mark.parametrize("errors", [{"crank_throw": [UM, 0, 0]}, {"crank_phase": [0, np.degrees(UM / 3), 0]}])
@pytest.mark.parametrize(("on", "ratio"), [("ring", 9 / 10), ("carrier", 1)])
def test_one_eccentric_rocks_the_satellite_once_in_a_turn_of_the_crank(errors, on, ratio):
    """An offset δ at one of n equal bearings on the radius R turns the satellite by δ·sin φ/(n·R)."""
    found = spectrum(small_rv(errors=errors, load__on=on))
    assert found[10] == pytest.approx(ratio * UM / (3 * 24), rel=0.01)
    assert max(found[order] for order in range(20, 80, 10)) < 0.02 * found[10]


@pytest.mark.parametrize(
    ("errors", "order", "offset"),
    [
        ({"runout": UM / 10, "runout_direction": 70}, 10, UM / 10),
        ({"crank_radial": [UM / 10, 0, 0]}, 10, UM / 30),
        ({"hole_tangential": [0, UM / 10, 0]}, 10, UM / 30),
        ({"pin_radial": list(UM / 10 * np.cos(PINS)), "pin_tangential": list(-UM / 10 * np.sin(PINS))}, 9, UM / 10),
    ],
)
def test_an_offset_shows_at_the_order_at_which_the_load_goes_round_it(errors, order, offset):
    """By virtual work, an offset d between teeth and pins turns the ring by F·d/T, with the pins' resultant F."""
    perfect = cyclofem.sweep(small_rv(), "rigid", 37, torsion=False)
    resultants = [each.satellites[0].pins.force @ each.satellites[0].pins.direction for each in perfect.solutions]
    found = spectrum(small_rv(errors=errors))
    assert found[order] == pytest.approx(np.linalg.norm(resultants, axis=1).mean() * offset / 1e5, rel=0.02)
    assert max(value for other, value in found.items() if other < 25 and other != order) < 0.05 * found[order]


@pytest.mark.parametrize(
    ("case", "base", "largest"),
    [
        (small_rv(errors={"pin_diameter": [-UM] + [0] * 9}), 9, 9),
        (small_rv(errors={"pitch": list(UM * np.cos(2 * np.pi * 2 * TEETH / 9))}), 10, 20),
        (small_rv(errors={"pitch": list(UM * np.cos(2 * np.pi * 3 * TEETH / 9).round(9))}), 30, 30),
        (khv_of_24(hole_diameter=[UM] + [0] * 7), 25, 25),
    ],
)
def test_an_error_of_the_ring_has_orders_of_the_teeth_and_one_of_the_satellite_those_of_the_pins(case, base, largest):
    """The load goes z_c times round the ring in a turn of the output, and z_p times round the satellite."""
    found = spectrum(case)
    low = {order: value for order, value in found.items() if order < 6 * case.pins.count}
    assert max(low, key=low.get) == largest
    assert max((value for order, value in low.items() if order % base), default=0) < 0.1 * found[largest]


@pytest.mark.parametrize(("pins", "satellites", "order"), [(24, 1, 24 * 23), (24, 2, 24 * 23), (25, 2, 2 * 25 * 24)])
def test_the_mesh_of_a_perfect_drive_has_the_order_of_its_pins_times_its_teeth(pins, satellites, order):
    cranks = {"count": 3, "circle_diameter": 120}
    case = khv(drive__scheme="2kv", output_pins=None, cranks=cranks, bearing={"outer_diameter": 62, "stiffness": 1e6})
    changes = {"pins.count": pins, "satellite.count": satellites, "satellite.equidistant_modification": 0.02}
    found = cyclofem.sweep(cyclofem.load_case(case, changes), "rigid", 181, torsion=False).spectrum
    assert next(iter(found.largest)) == found.mesh_order == order


def test_the_turn_and_its_spectrum_hold_the_single_solutions(tmp_path):
    case = small_rv(errors={"pitch": [UM, 0, 0] * 3}, load__on="carrier")
    cycle = cyclofem.sweep(case, "rigid", 31, torsion=False, folder=tmp_path)
    record = json.loads((tmp_path / "sweep.json").read_text())
    rows = list(csv.DictReader((tmp_path / "transmission_error.csv").open()))
    assert len(rows) == 31 * record["output_turn"]["periods"] == 31 * 30
    order, amplitude, phase = (np.array(record["spectrum"][key]) for key in ("order", "amplitude", "phase"))
    for row in (rows[5], rows[700]):
        output = float(row["output_angle_deg"])
        error = cyclofem.solve(case, "rigid", 10 * output).ring_rotation * 10 / 9 - cycle.twist.mean()
        assert float(row["error"]) == pytest.approx(error, abs=1e-4 * cycle.transmission_error)
        series = amplitude @ np.cos(order * np.radians(output) + phase)
        assert series == pytest.approx(error, abs=1e-4 * cycle.transmission_error)
    assert {"spectrum.csv", "transmission_error.png", "compliance.png"} <= set(record["files"])


def test_too_few_steps_for_the_mesh_warn_of_aliasing_and_the_advice_works():
    case = small_rv(errors={"runout": UM})
    with pytest.warns(cyclofem.RangeWarning, match=r"up to order 80\. The tooth mesh has order 90.*Use 46 steps"):
        cyclofem.sweep(case, "rigid", 17, torsion=False)
    assert not cyclofem.sweep(case, "rigid", 46, torsion=False).warnings
    assert cyclofem.sweep(khv(), "rigid", 17, torsion=False).spectrum.warnings


@pytest.mark.parametrize("pins", [12, 21, 34, 40, 56, 89])
def test_the_angles_over_a_turn_go_round_both_satellite_and_ring(pins):
    case = khv().model_copy(update={"pins": khv().pins.model_copy(update={"count": pins})})
    output = np.radians(angles_over_turn(case, 36)) / pins
    for order in (pins, pins - 1, 2 * pins):
        assert np.ptp(np.cos(order * output + 1)) > 0.95 * 2
