import json

import numpy as np
import pytest

import cyclofem
from cyclofem.case.reading import EXAMPLES, example_text
from cyclofem.case.table import Table
from cyclofem.parsing.units import to_number
from tests.drives import changed, khv
from validation.references import DATA


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("215 GPa", "stress", 215_000),
        ("10 um", "length", 0.01),
        ("10µm", "length", 0.01),
        ("−2 μm", "length", -0.002),
        ("0.5 in", "length", 12.7),
        ("0.6 kN·m", "torque", 600),
        ("600 N m", "torque", 600),
        ("100 lbf*ft", "torque", 135.5818),
        ("30e6 psi", "stress", 206_842.7),
        ("1000 N/um", "stiffness", 1e6),
        ("500 1/min", "speed", 500),
        ("30 arcmin", "angle", 0.5),
        ("3,5 mm", "length", 3.5),
        ("0,125 MM", "length", 0.125),
        ("3,175 мм", "length", 3.175),
        ("10 мкм", "length", 0.01),
        ('3/4"', "length", 19.05),
        ("1 1/2 inches", "length", 38.1),
        ("2 thou", "length", 0.0508),
        ("0.6 kN*m", "torque", 600),
        ("0,6 кН·м", "torque", 600),
        ("600 Нм", "torque", 600),
        ("600 N-m", "torque", 600),
        ("1 200 Nm", "torque", 1200),
        ("1,200.5 Nm", "torque", 1200.5),
        ("1.200,5 N.m", "torque", 1200.5),
        ("10 кгс·м", "torque", 98.0665),
        ("2,1e5 МПа", "stress", 210_000),
        ("215 gpa", "stress", 215_000),
        ("210\xa0000 Н/мм²", "stress", 210_000),
        ("500 об/мин", "speed", 500),
        ("500 min⁻¹", "speed", 500),
        ("30′", "angle", 0.5),
    ],
)
def test_units(text, kind, expected):
    assert to_number(text, kind) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"pins__diamter": 19}, "pins.diamter", "did you mean 'diameter'"),
        ({"gears": {}}, "gears", "unknown key"),
        ({"pins__diameter": None}, "pins.diameter", "missing"),
        ({"pins__diameter": "19 MPa"}, "pins.diameter", "unit of stress"),
        ({"pins__diameter": "19.5.1 mm"}, "pins.diameter", "cannot read"),
        ({"load__torque": "1,200 N*m"}, "load.torque", '"1.200 N*m" or "1200 N*m"'),
        ({"load__torque": "600 nm"}, "load.torque", "unit of length"),
        ({"load__torque": "600 N"}, "load.torque", "is a unit of force"),
        ({"pins__diameter": "19 Nm"}, "pins.diameter", "unit of torque"),
        ({"pins__diameter": "19 МПа"}, "pins.diameter", "unit of stress"),
        ({"pins__diameter": "nan"}, "pins.diameter", "cannot read"),
        ({"pins__diameter": "1e999 mm"}, "pins.diameter", "finite"),
        ({"pins__count": float("nan")}, "pins.count", "whole number"),
        ({"pins__radius": 9.5}, "pins.radius", "twice the radius"),
        ({"pins__eccentricity": 3}, "pins.eccentricity", "such as [drive]"),
        ({"satellite__material__youngs_modulus": "215 mPa"}, "satellite.material.youngs_modulus", "unknown unit"),
        ({"satellite__material__youngs_modulos": 1}, "satellite.material.youngs_modulos", "mean 'youngs_modulus'"),
        ({"pins__diameter": float("nan")}, "pins.diameter", "finite"),
        ({"pins__diameter": True}, "pins.diameter", "must be a number"),
        ({"pins__count": 24.5}, "pins.count", "whole number"),
        ({"satellite__width": -1}, "satellite.width", "greater than 0"),
        ({"satellite__count": 4}, "satellite.count", "less than or equal to 3"),
        ({"satellite__material": "stell"}, "satellite.material", "did you mean 'steel'"),
        ({"satellite__material__poisson_ratio": 0.5}, "satellite.material.poisson_ratio", "less than 0.5"),
        ({"satellite__material": "rigid", "pins__material": "rigid"}, "pins.material", "no finite"),
        ({"format": 2}, "format", "reads format 1"),
        ({"load__torque": 0}, "load.torque", "zero"),
        ({"drive__scheme": "2kv"}, "cranks", "missing"),
        ({"drive__trochoid": "hypo"}, "satellite.outer_diameter", "missing"),
        ({"errors__pin_radial": [0.001]}, "errors.pin_radial", "each of the 24"),
        ({"errors__pin_radial": [10] * 24}, "errors.pin_radial", "microns"),
        ({"drive__eccentricity": 5}, "drive.eccentricity", "λ ≥ 1"),
        ({"pins__diameter": 28, "drive__eccentricity": 4.5}, "pins.diameter", "undercuts"),
        ({"output_pins__count": 12}, "output_pins.count", "cut each other"),
        ({"bearing__outer_diameter": 95}, "bearing.outer_diameter", "cuts the holes"),
        ({"output_pins__circle_diameter": 185}, "output_pins.circle_diameter", "cut the profile"),
        ({"output_pins__circle_diameter": 400}, "output_pins.circle_diameter", "beyond"),
        ({"bearing__rollers": 30}, "bearing.rollers", "overlap"),
        ({"satellite__equidistant_modification": -0.01}, "satellite.equidistant_modification", "by 10 µm"),
        ({"satellite__equidistant_modification": 10}, "satellite.equidistant_modification", "undercut"),
    ],
)
def test_bad_input_names_key_and_cause(changes, key, cause):
    with pytest.raises(cyclofem.InputError) as caught:
        khv(**changes)
    assert any(key in line.split(":")[0] and cause in line for line in str(caught.value).splitlines())


def test_a_hypotrochoid_rim_must_clear_its_cranks():
    with pytest.raises(cyclofem.InputError, match=r"satellite\.outer_diameter.*cuts the holes"):
        changed(cyclofem.example("hypo240"), satellite__outer_diameter=400)


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_are_the_reference_drives(name):
    """The reference for `rv157` has no spur stage."""
    file = DATA / {"rv157": "reducer/rv157_whole.toml"}.get(name, f"{name}.toml")
    example = cyclofem.example(name).model_copy(update={"spur_stage": None})
    assert example == cyclofem.load_case(file).model_copy(update={"name": name})


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "name", "unit"),
    [
        *((encoding, "привод", "мкм") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251")),
        ("cp1252", "Getriebe größer", "µm"),
        ("cp1251", "drive", "мкм"),
    ],
)
def test_files_as_editors_save_them(tmp_path, encoding, name, unit, newline):
    file = tmp_path / "привод.toml"
    text = example_text("khv240").replace('"khv240"', f'"{name}"').replace('"0 um"', f'"5 {unit}"')
    file.write_bytes(text.replace("\n", newline).encode(encoding))
    microns = {"satellite__equidistant_modification": 0.005, "satellite__shift_modification": 0.005}
    assert cyclofem.load_case(file) == khv(name=name, **microns)


def test_a_hand_typed_file_is_the_clean_one(tmp_path):
    file = tmp_path / "drive.toml"
    file.write_text(
        """
        Format = 1.0
        NAME = "khv240"
        [Drive]
        Scheme = "K-H-V"
        TROCHOID = "Epitrochoid"
        eccentricity\xa0=\xa0"3,5 mm"
        [PINS]
        Count = 24.0
        Circle-Diameter = "0,24 м"
        diameter = "19"
        Material = "Steel"
        [satellite]
        width = "2 CM"
        material = { Youngs_Modulus = "210 ГПа", POISSON_RATIO = "0,3", density = 7850 }
        [Output_Pins]
        count = "8"
        circle_diameter = 128
        diameter = 30
        material = "сталь"
        [bearing]
        outer_diameter = 62
        rollers = 18
        roller_diameter = 8
        [load]
        torque = "0.6 kN*m"
        on = " Ring"
        """,
        encoding="utf-8",
    )
    tables = "pins", "satellite", "output_pins", "bearing"
    assert cyclofem.load_case(file) == khv(**{f"{table}__material": "steel" for table in tables})


def refusal(tmp_path, *replacements):
    text = example_text("khv240")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    (tmp_path / "drive.toml").write_text(text, encoding="utf-8")
    with pytest.raises(cyclofem.InputError) as caught:
        cyclofem.load_case(tmp_path / "drive.toml")
    return str(caught.value).splitlines()


def test_all_errors_come_at_once(tmp_path):
    lines = refusal(
        tmp_path,
        ("eccentricity = 3.5", "eccentricity = 4.8\nratio = 24"),
        ("width = 20", "widht = 20"),
        ("torque = 600", "torque = nan"),
        ("rollers = 18", "rollers = 30"),
        ("count = 8", "count = 8\nCOUNT = 9"),
    )
    keys = {line.split(":")[0].split(",")[0] for line in lines}
    assert len(lines) == len(keys)
    assert keys == {
        *("drive.eccentricity", "drive.ratio", "satellite.widht"),
        *("load.torque", "bearing.rollers", "output_pins.COUNT"),
    }


def test_each_line_that_is_no_toml_is_mended_in_the_message(tmp_path):
    wrong = {
        "eccentricity = 3.5": ("eccentricity = 3,5", "eccentricity = 3.5"),
        'scheme = "khv"': ("scheme = “khv”", 'scheme = "khv"'),
        "width = 20": ("width = 20 mm", 'width = "20 mm"'),
        'on = "ring"': ("on = ring", 'on = "ring"'),
        "rollers = 18": ("rollers = 18\nrollers = 19", "bearing.rollers is given twice"),
    }
    lines = refusal(tmp_path, *((old, new) for old, (new, _) in wrong.items()))
    assert len(lines) == len(wrong)
    assert all(any(line.endswith(advice) for line in lines) for _, advice in wrong.values())


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\x89PNG\r\n\x1a\n\0\0",
        b"a = " + b"[" * 5000,
        b"a = " + b"9" * 9000,
        b"#" * 300_000,
        b"[pins\n",
        b'a = """',
    ],
    ids=["empty", "picture", "deep", "digits", "large", "header", "cut short"],
)
def test_what_is_no_case_file_is_refused(tmp_path, content):
    (tmp_path / "drive.toml").write_bytes(content)
    with pytest.raises(cyclofem.InputError, match=r"drive\.toml"):
        cyclofem.load_case(tmp_path / "drive.toml")


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_no_value_of_any_key_ends_in_another_exception(name):
    case, random = cyclofem.example(name), np.random.default_rng(1)
    keys = [f"{table}.{key}" for table, keys in case if isinstance(keys, Table) for key in type(keys).model_fields]
    keys += [*cyclofem.Case.model_fields]
    values = [None, 0, -1, 3, 4, 1e-300, 1e-6, 0.7, 50, 1e9, 1e300, 10**400, "", "x", True, [], [1], {}, {"a": 1}]
    refused = 0
    for _ in range(300):
        changes = {str(key): values[random.integers(len(values))] for key in random.choice(keys, random.integers(1, 4))}
        try:
            cyclofem.load_case(case, changes)
        except cyclofem.InputError:
            refused += 1
    assert 150 < refused < 300


def test_a_case_survives_json():
    case = khv(pins__material="rigid", satellite__material="brass", errors__pin_radial=["1 um"] * 24)
    assert cyclofem.load_case(json.loads(json.dumps(case.model_dump(exclude_none=True)))) == case


def test_torque_on_the_carrier():
    assert khv(load__on="carrier").ring_torque == pytest.approx(600 * 24 / 23)
    assert changed(cyclofem.example("hypo240"), load__on="carrier").ring_torque == pytest.approx(600 * 24 / 25)
