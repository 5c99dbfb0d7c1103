import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.common.angles import period
from cyclofem.parsing.units import ARCMIN
from tests.drives import changed, khv

UNEVEN = {
    "satellite__equidistant_modification": 0.01,
    "errors__pin_diameter": list(np.random.default_rng(0).uniform(0, 0.01, 25)),
}


@pytest.mark.parametrize("model", ["rigid", "reduced"])
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 360),
        ({"pins__count": 25}, 45),
        ({"pins__count": 21, "output_pins__count": 6, "satellite__count": 2}, 180),
        ({"pins__count": 25, **UNEVEN}, 45 * 25),
    ],
)
def test_results_repeat_with_the_period_and_no_sooner(model, changes, expected):
    case = khv(**changes)
    assert period(case) == expected

    def loads(angle):
        solution = cyclofem.solve(case, model, angle, quality="draft")
        return np.concatenate([np.sort(solution.table(kind, "force")).ravel() for kind in ("pins", "output_pins")])

    first = loads(3)
    assert loads(3 + expected) == pytest.approx(first, abs=2e-3 * first.max())
    for sooner in (360 / case.teeth, expected / 5):
        assert np.abs(loads(3 + sooner) - first).max() > 4e-3 * first.max()


@pytest.fixture(scope="module")
def cycle():
    return cyclofem.sweep(khv(satellite__equidistant_modification=0.01, load__on="carrier"), steps=30, quality="draft")


def test_a_sweep_holds_the_single_solutions(cycle):
    assert cycle.angles == pytest.approx(np.arange(0, 360, 12))
    single = cyclofem.solve(cycle.case, "reduced", cycle.worst_angle, quality="draft")
    assert cycle.max_pin_pressure == pytest.approx(single.max_pin_pressure, rel=1e-6)
    step, satellite = round(cycle.worst_angle / 12), single.satellites[0]
    assert cycle.loaded_pins[step, 0] == np.count_nonzero(satellite.pins.force)
    reaction = satellite.pins.force @ satellite.pins.direction
    reaction += satellite.output_pins.force @ satellite.output_pins.direction
    assert cycle.bearing_forces[step, 0, 0] == pytest.approx(np.hypot(*reaction), rel=1e-6)


def test_play_is_measured_on_the_loaded_member(cycle):
    torsion = cycle.torsion
    assert torsion.backlash == pytest.approx(0.02 / (3.5 * 23), rel=0.01)
    light = [changed(cycle.case, load__torque=torque) for torque in (18, -18)]
    ends = [cyclofem.solve(case, "reduced", torsion.angles[3], quality="draft").ring_rotation for case in light]
    assert torsion.lost_motion[3] == pytest.approx((ends[0] - ends[1]) * 24 / 23, rel=1e-6)
    assert np.all(torsion.lost_motion > torsion.backlash)


def test_the_twist_curve_rises_through_a_flat_of_backlash(cycle):
    torque, twist = cycle.torsion.torque, cycle.torsion.twist
    assert (torque[0], torque[-1]) == (-600, 600)
    assert np.all(np.diff(twist) > 0)
    assert np.ptp(twist[torque == 0]) == pytest.approx(0.02 / (3.5 * 23), rel=0.01)
    assert twist[-1] == pytest.approx(cycle.twist[round(cycle.worst_angle / 12)], rel=1e-6)


def test_the_textbook_drive_has_the_textbook_stiffness():
    """On cranks, k = c_p·Σl², and Σl² = z_p·(e·z_p)²/4 over half the pins; it does not ripple."""
    cycle = cyclofem.sweep(cyclofem.example("rv155"), "ideal", 50)
    stiffness = np.pi / 4 * 206_000 / 1.82 * 14 * 40 * 60**2 / 4
    assert cycle.torsional_stiffness.mean() == pytest.approx(stiffness * ARCMIN / 1e3, rel=1e-3)
    assert cycle.torsion.lost_motion.mean() == pytest.approx(2 * 12e3 / stiffness, rel=1e-3)
    assert not cycle.torsion.backlash.any()


def test_preload_leaves_no_flat():
    case = khv(satellite__equidistant_modification=-0.002, analysis__interference="preload")
    torsion = cyclofem.sweep(case, "rigid", 10).torsion
    assert not torsion.backlash.any()
    assert torsion.torque.all()


def test_steps_in_step_with_the_teeth_warn():
    with pytest.warns(cyclofem.RangeWarning, match="only 2 place"):
        cyclofem.sweep(khv(), "ideal", 46, torsion=False)


def test_resolved_sweeps_too():
    with pytest.warns(cyclofem.RangeWarning, match="may miss the peaks"):
        resolved, reduced = (
            cyclofem.sweep(khv(), m, 2, quality="draft", torsion=False) for m in ("resolved", "reduced")
        )
    assert resolved.max_pin_force == pytest.approx(reduced.max_pin_force, rel=0.01)


@pytest.mark.slow
def test_modify_beats_a_search_by_hand():
    """For each shift, bisect the equidistant to the backlash; no such pair may have less pressure."""
    case = khv(load__on="carrier")
    study = cyclofem.modify(case, "60 arcsec", "rigid", 25)

    def cycle(equidistant, shift):
        modified = changed(case, satellite__equidistant_modification=equidistant, satellite__shift_modification=shift)
        return cyclofem.sweep(modified, "rigid", 25)

    best = cycle(study.best.equidistant_modification, study.best.shift_modification)
    assert best.torsion.backlash.mean() == pytest.approx(ARCMIN, rel=2e-3)
    assert best.max_pin_pressure == pytest.approx(study.best.max_pin_pressure)
    for shift in (-0.02, -0.008, 0.0, 0.01):
        low, high = max(-shift, -0.7 * shift) + 1e-6, 0.05
        for _ in range(11):
            found = cycle(middle := (low + high) / 2, shift)
            low, high = (middle, high) if found.torsion.backlash.mean() < ARCMIN else (low, middle)
        assert found.max_pin_pressure > 0.997 * study.best.max_pin_pressure
    assert study.trade_off[0] is study.best
    assert study.trade_off[-1].transmission_error == min(each.transmission_error for each in study.candidates)


def test_modify_refuses_a_backlash_that_the_clearances_exceed():
    with pytest.raises(cyclofem.InputError, match=r"backlash: must be over 1\.\d+ arcmin"):
        cyclofem.modify(khv(output_pins__clearance=0.02), 0.5, "rigid")


def test_satellites_that_rattle_at_light_load():
    """With these clearances one or two of the three carry nothing, and have no definite place."""
    case = cyclofem.load_case(
        {
            "format": 1,
            "drive": {"scheme": "khv", "eccentricity": 2},
            "pins": {"count": 21, "circle_diameter": 130, "diameter": 9},
            "satellite": {"count": 3, "width": 8, "shift_modification": 0.02},
            "output_pins": {"count": 8, "circle_diameter": 80, "diameter": 12, "clearance": 0.02},
            "bearing": {"outer_diameter": 46, "rollers": 14, "roller_diameter": 6, "clearance": 0.01},
            "load": {"torque": 0.3},
        }
    )
    share = cyclofem.sweep(case, steps=23, quality="draft", torsion=False).torque_share
    assert share.sum(axis=1) == pytest.approx(1)
    assert share.min() == pytest.approx(0, abs=1e-6)
