"""The checks of the housing, the shafts, the spur stage and the errors of the other parts."""

import math
import re

import numpy as np
import pytest

import cyclofem
from cyclofem.api.cases import read_source
from cyclofem.errors import InputError
from cyclofem.geometry.assembly import assemble
from cyclofem.geometry.checks.findings import check_geometry, geometry_doubts
from cyclofem.geometry.checks.housing_rules import housing_webs, steepest_load, swept_diameter
from cyclofem.geometry.housing import housing_shape
from cyclofem.geometry.links import Kind
from tests.unchecked_drives import KHV_PARTS, RV_PARTS, reducer

NO_BOLTS = dict.fromkeys(("housing.bolts", "housing.bolt_diameter", "housing.bolt_circle_diameter"))
DEFAULT_BORE = {"housing.bore_diameter": None}
LONG_TEETH = {"satellite.shift_modification": -0.2, "analysis.interference": "preload"}


def refusal(changes, parts=RV_PARTS):
    with pytest.raises(InputError) as caught:
        check_geometry(reducer(changes, parts))
    return str(caught.value)


@pytest.mark.parametrize(("parts", "changes"), [(RV_PARTS, {}), (RV_PARTS, DEFAULT_BORE | NO_BOLTS), (KHV_PARTS, {})])
def test_a_sound_reducer_has_no_finding(parts, changes):
    assert geometry_doubts(check_geometry(reducer(changes, parts))) == []


def test_the_steepest_load_is_that_of_the_contact_normals():
    case = reducer()
    steepest = 0
    for angle in np.linspace(0, 9, 7):
        assembly = assemble(case, angle)
        pins = (assembly.contacts.kind == Kind.PINS) & (assembly.contacts.satellite == 0)
        centres = assembly.contacts.connections.centre[pins]
        steepest = max(
            steepest, np.abs(np.angle(-assembly.geometry.direction[pins] / (centres - centres.mean()))).max()
        )
    assert steepest == pytest.approx(steepest_load(case), abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "more"),
    [({}, 0), (LONG_TEETH, 0.4), ({"satellite.relief": [[0, 0], [180, -0.1]]}, 0.2)],
)
def test_the_teeth_sweep_more_where_material_is_added(changes, more):
    assert swept_diameter(reducer(changes)) == pytest.approx(157 + 4 * 1.5 - 6 + more, abs=1e-3)


def test_the_bore_is_refused_just_outside_its_range():
    # The lip lies asin(λ) + 3° off the axis of a groove of radius 3.002 mm; the law of cosines gives its diameter.
    lip = math.asin(2 * 1.5 * 40 / 157) + math.radians(3)
    most = 2 * math.sqrt(78.5**2 + 3.002**2 + 2 * 78.5 * 3.002 * math.cos(lip))
    for bore in (157, most - 0.01):
        check_geometry(reducer({"housing.bore_diameter": bore}))
    assert "cuts the teeth" in refusal({"housing.bore_diameter": 156.99})
    assert "pushed out" in refusal({"housing.bore_diameter": most + 0.01})


@pytest.mark.parametrize("changes", [{}, {"drive.eccentricity": 0.8, "housing.bore_diameter": 154.5}])
def test_the_webs_are_the_distances_between_points_on_the_outline(changes):
    shape = housing_shape(reducer(changes))
    grooves = shape.inner_boundary(np.linspace(0, 1, 801), np.empty(0)).reshape(40, -1)
    found = housing_webs(shape)
    assert found["grooves", "each other"] == pytest.approx(np.abs(grooves[0, :, None] - grooves[1]).min(), abs=1e-4)
    assert found["grooves", "the rim"] == pytest.approx(95 - np.abs(grooves).max())
    to_bolts = np.abs(grooves[..., None] - shape.bolt_centres).min() - 4.5
    assert found["bolt holes", "the grooves or the bore"] == pytest.approx(to_bolts)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"housing.bore_diameter": 150}, "cuts the teeth"),
        ({"housing.bore_diameter": 170}, "leaves no grooves"),
        (DEFAULT_BORE | LONG_TEETH, "the default bore"),
        (DEFAULT_BORE | {"pins.diameter": 3.5}, "no housing.bore_diameter fits"),
        (NO_BOLTS | {"pins.diameter": 12.25, "drive.eccentricity": 0.8}, "of each other"),
        (NO_BOLTS | {"housing.outer_diameter": 163}, "grooves cut the rim"),
        ({"housing.bolt_circle_diameter": 168}, "cut the grooves"),
        ({"housing.bolt_circle_diameter": 88}, "cut the grooves or the bore"),
        ({"housing.bolt_circle_diameter": 183}, "bolt holes cut the rim"),
        ({"housing.bolts": 100}, "cut each other"),
        ({"spur_stage.position": -5}, "inside satellite 0"),
    ],
)
def test_every_value_that_is_said_to_work_does(changes, words):
    (line,) = [each for each in refusal(changes).splitlines() if words in each]
    offered = re.findall(r"([\w.]+) = (-?[\d.]+)", line.partition("The nearest value that works")[2])
    assert offered
    for key, value in offered:
        check_geometry(reducer(changes | {key: float(value)}))


def test_advice_does_not_move_the_cranks_away_from_their_gears():
    line = refusal({"satellite.bore_diameter": 56})
    assert "satellite.bore_diameter =" in line
    assert "cranks.circle_diameter =" not in line


def test_gears_that_overlap_get_teeth_that_fit():
    line = refusal({"spur_stage.pinion_teeth": 6, "spur_stage.gear_teeth": 42})
    teeth = {f"spur_stage.{key}": int(value) for key, value in re.findall(r"(\w+_teeth) = (\d+)", line)}
    assert geometry_doubts(check_geometry(reducer(teeth))) == []
    assert 1.75 * (teeth["spur_stage.gear_teeth"] + 2) < 84 * math.sin(math.pi / 3)


@pytest.mark.parametrize(
    ("key", "value", "meant"),
    [
        ("housing.groove_clearance", 4, "4 um"),
        ("spur_stage.backlash", 50, "50 um"),
        ("errors.crank_phase", [0, -40, 0], "40 arcmin"),
        ("errors.crank_throw", [0, 3, 0], "3 um"),
        ("crankshaft.support_stiffness", 330, "330 N/um"),
        ("errors.runout", 5, "5 um"),
        ("pins.sleeve.clearance", 20, "20 um"),
    ],
)
def test_a_bare_number_in_a_small_unit_is_refused(key, value, meant):
    line = refusal({key: value}, KHV_PARTS if "sleeve" in key else RV_PARTS)
    assert line.startswith(key) and f'"{meant}"' in line


def test_angles_among_the_errors_are_no_lengths():
    errors = {"errors.runout": 0.002, "errors.runout_direction": 270, "errors.crank_phase": ["2 arcmin", 0, 0]}
    assert geometry_doubts(check_geometry(reducer(errors))) == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"errors.crank_phase": [2, 0, 0]}, '"2 arcmin"'),
        ({"crankshaft.support_stiffness": 3300}, '"3300 N/um"'),
        ({"carrier": {"torsional_stiffness": 10}}, "twists by about 1.3°"),
        ({"crankshaft.steps": [[100, 120, 26]]}, "has no effect"),
        ({"spur_stage.pinion_teeth": 38, "spur_stage.gear_teeth": 10}, "swapped"),
        ({"spur_stage.mesh_stiffness": 160}, '"160 N/um"'),
        ({"crankshaft.diameter": 200}, "With 20 mm"),
        ({"housing.outer_diameter": 186}, "bolt holes come within 0.5 mm of the rim"),
        ({"spur_stage.position": 14}, "at 16 mm the gear is clear"),
        ({"spur_stage.pinion_teeth": 8, "spur_stage.gear_teeth": 40}, "negative profile shift"),
    ],
)
def test_doubtful_parts_warn(changes, words):
    assert any(words in line for line in geometry_doubts(check_geometry(reducer(changes))))


@pytest.mark.parametrize("factor", [1e-200, 1e3, 1e200])
@pytest.mark.parametrize(
    "key",
    [
        *("housing.outer_diameter", "housing.bore_diameter", "housing.bolt_circle_diameter", "housing.bolt_diameter"),
        *("housing.width", "crankshaft.diameter", "crankshaft.supports", "spur_stage.width"),
    ],
)
def test_an_absurd_size_is_refused_by_its_key(key, factor):
    table, name = key.split(".")
    data = reducer().model_dump(exclude_none=True)
    data[table][name] = (np.array(data[table][name]) * factor).tolist()
    assert any(line.startswith(key) for line in cyclofem.check(data).errors)


@pytest.mark.parametrize("key", ["satellite.spacing", "output_pins.supports", "pins.supports"])
def test_an_absurd_place_on_the_axis_is_refused(key):
    assert any(line.startswith(f"{key}:") for line in refusal({key: 1e9}, KHV_PARTS).splitlines())


def test_check_names_the_odd_proportion_where_the_solver_fails():
    errors = cyclofem.check(reducer({"output_pins.supports": 4000}, KHV_PARTS)).errors
    assert any(line.startswith("output_pins.supports: with 4000 mm") for line in errors)


def test_the_housing_is_checked_beside_a_key_that_cannot_be_read():
    data = reducer({"housing.bore_diameter": 150}).model_dump(exclude_none=True)
    data["load"]["torque"] = "much"
    with pytest.raises(InputError, match=r"(?s)load\.torque.*cuts the teeth"):
        read_source(data)
