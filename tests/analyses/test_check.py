"""The field's usual mistakes, through `cyclofem check` and the other commands."""

import json
import re

import pytest
from PIL import Image

import cyclofem
from cyclofem.case.reading import EXAMPLES, example_text
from tests.drives import LAYOUTS, changed, khv, layout


def edited(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")
    return file


def findings(case, **changes):
    data = case.model_dump(exclude_none=True)
    for key, value in changes.items():
        table, name = key.split("__")
        data[table][name] = value
    return cyclofem.check(data)


@pytest.mark.parametrize("case", [*map(cyclofem.example, EXAMPLES), *(layout(*each) for each in LAYOUTS)])
def test_a_sound_drive_has_no_finding(case):
    result = cyclofem.check(case)
    assert (result.ok, result.errors, result.warnings) == (True, (), ())


def test_the_command_draws_and_measures(command, drive_file, tmp_path):
    status, record, _ = command("check", drive_file, "-o", tmp_path / "out", "--json")
    assert status == 0
    # a_p − d_p ± 2e, d + 2e, and 128·sin(22.5°) − 37 between the holes.
    assert [record[key] for key in ("tip_diameter", "root_diameter", "hole_diameter")] == pytest.approx([228, 214, 37])
    assert record["least_web"] == pytest.approx(11.9835, abs=1e-4)
    assert len(Image.open(tmp_path / "out" / "check.png").getcolors(100_000)) > 100


@pytest.mark.parametrize(("eccentricity", "word"), [(7.85, "has loops"), (5, "has a cusp"), (4.8, "undercuts")])
def test_a_profile_that_cannot_be_cut(command, drive_file, tmp_path, eccentricity, word):
    edited(drive_file, "eccentricity = 3.5", f"eccentricity = {eccentricity}")
    status, out, err = command("check", drive_file, "-o", tmp_path / "out", "--json")
    assert (status, json.loads(out)["ok"]) == (2, False)
    assert word in err
    assert (tmp_path / "out" / "check.png").exists()
    # Undercut starts where the path's least radius, (a_p/2)·√(27(1 − λ²)(z_p − 1)/(z_p + 1)³), is the pin's.
    limit = 5 * (1 - (9.5 / 120) ** 2 * 25**3 / (27 * 23)) ** 0.5
    assert 0.98 * limit < float(re.search(r"works is drive.eccentricity = ([\d.]+)", err)[1]) < limit
    for other in (["solve"], ["sweep"], ["rate"], ["face"], ["mesh", "-o", tmp_path / "a.msh"]):
        assert command(other[0], drive_file, *other[1:]) == (2, "", err)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("khv240", {"drive__eccentricity": 4.8}),
        ("khv240", {"pins__diameter": 32}),
        ("khv240", {"bearing__outer_diameter": 95}),
        ("khv240", {"bearing__rollers": 30}),
        ("khv240", {"output_pins__count": 12}),
        ("khv240", {"output_pins__circle_diameter": 185}),
        ("khv240", {"satellite__equidistant_modification": -0.02, "satellite__shift_modification": 0.01}),
        ("rv155", {"cranks__circle_diameter": 130}),
        ("hypo240", {"satellite__outer_diameter": 400}),
        ("hypo240", {"drive__eccentricity": 6}),
    ],
)
def test_every_value_that_is_said_to_work_does(name, changes):
    errors = findings(cyclofem.example(name), **changes).errors
    (line,) = [each for each in errors if "The nearest value that works" in each]
    offered = re.findall(r"([\w.]+) = (-?[\d.]+)", line.partition("The nearest value that works")[2])
    assert offered
    for key, value in offered:
        case = changed(cyclofem.example(name), **{**changes, key.replace(".", "__"): float(value)})
        assert sum(each.torque for each in cyclofem.solve(case, "rigid").satellites) == pytest.approx(case.ring_torque)


SIZES = {
    **{"drive__eccentricity": 3.5, "pins__circle_diameter": 240, "pins__diameter": 19, "satellite__width": 20},
    **{"output_pins__circle_diameter": 128, "output_pins__diameter": 30},
    **{"bearing__outer_diameter": 62, "bearing__roller_diameter": 8},
}
RADII = "pins__circle_diameter", "pins__diameter", "output_pins__circle_diameter", "bearing__outer_diameter"


@pytest.mark.parametrize(
    ("key", "factor"),
    [(key, f**n) for key in SIZES for f in (10, 25.4, 1000) for n in (1, -1)] + [(key, 0.5) for key in RADII],
)
def test_a_slip_of_one_length_is_named_with_the_value_meant(key, factor):
    result = findings(khv(), **{key: SIZES[key] * factor})
    guesses = [line for line in (*result.errors, *result.warnings) if line.startswith(f"{key.replace('__', '.')}: is")]
    assert [float(re.search(r"With ([\d.]+) mm", line)[1]) for line in guesses] == [pytest.approx(SIZES[key])]
    assert not (result.ok and factor in (1000, 0.001))


@pytest.mark.parametrize("factor", [0.001, 1 / 25.4, 0.1, 1000])
def test_a_whole_drive_in_another_unit_is_refused(factor):
    result = findings(khv(), **{key: value * factor for key, value in SIZES.items()})
    assert any("are mm" in line or "are in mm" in line for line in result.errors)


def test_a_torque_in_newton_millimetres_is_refused():
    (line,) = findings(khv(), load__torque=600_000).errors
    assert line.startswith("load.torque") and "N·mm" in line


def test_ratio_and_teeth_must_agree_with_the_pins():
    hypo = cyclofem.example("hypo240")
    assert findings(khv(), drive__ratio=23, satellite__teeth=23.0).ok
    assert findings(khv(), drive__ratio="23:1").ok and findings(khv(), drive__ratio=-23).ok
    assert findings(hypo, drive__ratio=25, satellite__teeth=25).ok
    assert "drive.ratio = 23, or pins.count = 25" in findings(khv(), drive__ratio=24).errors[0]
    assert "satellite.teeth = 25, or pins.count = 22" in findings(hypo, satellite__teeth=23).errors[0]
    assert khv(pins__count=None, drive__ratio=23).pins == khv().pins
    assert changed(hypo, pins__count=None, satellite__teeth=25).pins == hypo.pins


def test_a_hole_is_the_pin_plus_twice_the_eccentricity():
    (line,) = findings(khv(), output_pins__hole_diameter=33.5).errors
    assert line.startswith("output_pins.hole_diameter: 33.5 mm is too small, as it adds the eccentricity")
    assert "only once" in line and "37 mm works" in line
    assert "disagrees" in findings(khv(), output_pins__hole_diameter=37.1, output_pins__clearance=0.2).errors[0]
    for model, hole in (("ideal", 37), ("rigid", 37), ("rigid", 37.05)):
        given = cyclofem.solve(khv(output_pins__hole_diameter=hole), model)
        expected = cyclofem.solve(khv(output_pins__clearance=hole - 37), model)
        assert given.ring_rotation == pytest.approx(expected.ring_rotation, rel=1e-9)


def test_yield_starts_at_a_pressure_of_1_79_times_the_strength():
    pressure = cyclofem.check(khv()).pressures["pins"]
    for share, yields in ((0.97, True), (1.03, False)):
        lines = cyclofem.check(khv(pins__material__yield_strength=share * pressure / 1.79)).warnings
        assert ["pins.material yields" in line for line in lines] == [True] * yields


def test_an_elastic_model_warns_of_yield_that_the_rigid_one_misses():
    case = khv(pins__material__yield_strength=820 / 1.79)  # between 760 and 880 MPa
    assert not cyclofem.check(case).warnings
    with pytest.warns(cyclofem.RangeWarning, match="ring pins is beyond yield"):
        cyclofem.solve(case, "reduced", quality="draft")


def test_wide_contacts_are_a_finding():
    assert any(
        "too wide for Hertz" in line
        for line in findings(khv(), satellite__material="plastic", load__torque=3000).warnings
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("torque = 600", "torque = 6000", "beyond yield"),
        ("outer_diameter = 62", "outer_diameter = 89", "within 1 mm of the bore"),
        ("diameter = 19", "diameter = 9.5", "is 9.5 a radius"),
        ('youngs_modulus = "215 GPa"', "youngs_modulus = 2.15e11", '"2.15e+11 Pa"'),
    ],
)
@pytest.mark.filterwarnings("ignore:.*stress at .* is beyond yield")
def test_every_command_gives_the_warnings(command, drive_file, tmp_path, old, new, words):
    edited(drive_file, old, new)
    for name, *more in (["check", "-o", tmp_path], ["solve", "--model", "ideal"], ["rate", "--model", "rigid"]):
        status, record, err = command(name, drive_file, *more, "--json")
        assert status == 0 and words in err
        assert any(words in line for line in record["warnings"])
    with pytest.warns(cyclofem.DesignWarning) as caught:
        cyclofem.solve(drive_file, "ideal")
    assert any(words in str(each.message) and each.filename == __file__ for each in caught)


def test_a_file_that_cannot_be_read_leaves_no_old_drawing(command, drive_file, tmp_path):
    assert command("check", drive_file, "-o", tmp_path / "out")[0] == 0
    drive_file.write_text(example_text("khv240").replace("count = 24", "cuont = 24"), encoding="utf-8")
    status, _, err = command("check", drive_file, "-o", tmp_path / "out")
    assert (status, err) == (2, "error: pins.cuont: unknown key; did you mean 'count'?\n")
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["check.json"]
