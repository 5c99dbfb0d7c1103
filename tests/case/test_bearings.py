"""The keys of bought bearings."""

import re

import pytest

import cyclofem
from cyclofem.case.bearing_sizes import SIZES
from tests.drives import changed, khv, layout

BALLS = {"outer_diameter": 62, "balls": 9, "ball_diameter": 9.5}
OPEN = {"outer_diameter": 62, "rollers": 18, "roller_diameter": 8}
SHAFT = {"diameter": 30, "supports": [-20, 20]}


@pytest.mark.parametrize(
    ("size", "diameter"),
    [
        *((each, 47) for each in (6204, 6204.0, "6204", "6204-2RS", "6204 zz", "62042RS", "6204-2Z/C3", "61906")),
        *(("6202RS", 35), ("6082RS", 22), ("6002Z", 32), ("61805-2RS1", 37)),
    ],
)
def test_a_size_gives_the_bore(size, diameter):
    case = khv(bearing={"size": size}, load__torque=10)
    assert (case.bearing.outer_diameter, case.roller_count) == (diameter, 0)


def test_the_bore_follows_a_change_of_the_size():
    assert changed(khv(bearing={"size": 6204}), bearing__size=6206).bearing.outer_diameter == 62
    printed = khv(bearing={"size": 6206, "outer_diameter": 62.2})
    assert changed(printed, load__torque=1).bearing.outer_diameter == 62.2


def test_each_bore_is_that_of_its_number_and_each_series_grows():
    for name, size in SIZES.items():
        code = int(name[2:])
        assert size.bore_diameter == (code if len(name) == 3 else (10, 12, 15, 17)[code] if code < 4 else 5 * code)
    for series in ("60", "62", "63", "68", "69"):
        diameters = [size.outer_diameter for name, size in SIZES.items() if len(name) == 4 and name[:2] == series]
        assert diameters == sorted(set(diameters))


@pytest.mark.parametrize(
    ("bearing", "message"),
    [
        *(({"size": each}, "size: .* not in the table") for each in (6230, "62/22", "62204-2RS", True, [6204], "")),
        ({"size": 6206, "outer_diameter": 60}, "outer_diameter: 60 mm does not fit a 6206 bearing; write 62"),
        ({"size": 6206, "stiffness": 1e5}, "stiffness: .*remove the key"),
        (OPEN | {"size": 6206}, "rollers: .*ball bearing; remove the key"),
        ({"size": 6206, "balls": 20}, "balls: .*overlap"),
        ({"size": 6206, "balls": 3, "ball_diameter": 17}, "ball_diameter: .*do not lie between"),
        ({"size": 6206, "material": "rigid"}, "material: .*must be elastic"),
        ({"size": 6206, "clearance": 0.01, "preload": 0.01}, "preload: cannot be combined with bearing.clearance"),
        ({"size": 6206, "preload": 500}, "preload: .*bearing.axial_preload"),
        ({"size": 6206, "preload": "500 N"}, "preload: 'N' is a unit of force"),
        ({"size": 6206, "clearance": 10}, 'clearance: .*"10 um"'),
        ({"size": 6206, "axial_preload": 100}, "axial_preload: needs a bearing.contact_angle"),
        ({"size": 6206, "contact_angle": 80}, "contact_angle: must be less"),
        ({"outer_diameter": 62, "balls": 9}, "ball_diameter: missing"),
        ({"balls": 9, "ball_diameter": 9.5}, "outer_diameter: missing"),
        (BALLS | {"balls": 20}, "balls: .*do not fit"),
        (BALLS | {"pitch_diameter": 55}, "pitch_diameter: must be under 52.5"),
        (OPEN | {"own_races": True}, "roller_length: missing"),
        (OPEN | {"preload": 0.002}, "preload: applies only to a bearing with its own races"),
    ],
)
def test_bad_input(bearing, message):
    with pytest.raises(cyclofem.InputError) as caught:
        khv(bearing=bearing)
    assert re.search(f"(?m)^bearing.{message}", str(caught.value))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "support_stiffness is missing"),
        ({"support_stiffness": 1e5, "support_bearing": {"size": 6206}}, "give one or the other"),
        ({"support_bearing": {"rollers": 13}}, "crankshaft.support_bearing.roller_length: missing"),
        ({"support_bearing": {"size": 1}}, "crankshaft.support_bearing.size: 1 is not in the table"),
    ],
)
def test_bad_supports(keys, message):
    with pytest.raises(cyclofem.InputError, match=message):
        khv(crankshaft=SHAFT | keys)


def test_a_ring_satellite_sits_in_the_bore_of_its_bearing():
    with pytest.raises(
        cyclofem.InputError, match=r"satellite\.outer_diameter: .* does not fit a 6210 bearing; write 50"
    ):
        layout("khv", "hypo", bearing={"size": 6210})


def test_a_bearing_that_cuts_the_holes_is_told_to_change_its_size():
    with pytest.raises(cyclofem.InputError, match=r"bearing\.size") as caught:
        khv(bearing={"size": 6210}, output_pins__circle_diameter=120)
    assert "bearing.outer_diameter =" not in str(caught.value)


def test_a_sleeve_is_what_meets_a_rigid_satellite():
    khv(satellite__material="rigid", pins__material="rigid", pins__sleeve={"bore_diameter": 13})
    with pytest.raises(cyclofem.InputError, match=r"pins\.sleeve\.material: a rigid part on a rigid satellite"):
        khv(satellite__material="rigid", pins__sleeve={"bore_diameter": 13, "material": "rigid"})
