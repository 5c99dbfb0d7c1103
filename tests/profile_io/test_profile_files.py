"""Profiles read from tables, and written as CSV and DXF, against the closed form."""

import subprocess
import sys
from dataclasses import replace

import ezdxf
import numpy as np
import pytest

import cyclofem
from cyclofem.parsing.csv_table import read_columns
from cyclofem.profile_io.reader import read_profile
from tests.drives import khv, layout
from tests.profiles import (
    Wheel,
    assert_on,
    assert_same,
    table_text,
    write_points,
)

WHEEL = Wheel(centre=310 - 45j, turn=0.4)
P, CENTRED = WHEEL.points(), Wheel(turn=0.4).scan()
X, Y, ROW = P.real, P.imag, np.arange(1, 1441)
RADIUS, ANGLE = abs(CENTRED), np.angle(CENTRED)
DEGREES = np.degrees(ANGLE) % 360
MIXED = np.random.default_rng(0).permutation(1440)


def table(tmp_path, text, encoding="utf-8", **options):
    (file := tmp_path / "disc.csv").write_bytes(text.encode(encoding))
    return read_profile(file, **options)


CARTESIAN = {
    "no header": (table_text(X, Y), "columns 1 and 2"),
    "title": (table_text(X, Y, header="Disc 7, side A, 2024\n1440\n\nX,Y"), "names no unit"),
    "title with two cells": (table_text(X, Y, header="Disc 7, side A"), "columns 1 and 2"),
    "decimal commas": (table_text(X, Y, header="x, mm;y, mm", delimiter=";", decimal=",", end="\r\n"), None),
    "decimal commas and spaces": (table_text(X, Y, delimiter="  ", decimal=","), "columns 1 and 2"),
    "decimal commas and commas": (table_text(X, Y, delimiter=", ", decimal=","), "columns 1 and 2"),
    "y first": (table_text(Y, X, header="Y [mm]\tX [mm]", delimiter="\t"), None),
    "y first, parted otherwise": (table_text(Y, X, header="# y, x", delimiter=" "), "names no unit"),
    "y first, over a rule": (table_text(Y, X, header="y x\n-- --", delimiter=" "), "names no unit"),
    "index": (table_text(ROW, X, Y), "columns 2 and 3"),
    "zeros": (table_text(X, Y, 0 * X), "columns 1 and 2"),
    "index and noisy z": (table_text(ROW, X, Y, 5 + 0.002 * np.sin(ROW)), "columns 2 and 3"),
    "normals": (table_text(ROW, X, Y, 0 * X, np.cos(X), np.sin(X), header="No,X,Y,Z,I,J"), "names no unit"),
    "labels": ("Name,Y,X\n" + "".join(f"P{i},{p.imag:.7f},{p.real:.7f}\n" for i, p in enumerate(P)), "no unit"),
    "an empty column": (table_text(X, Y, header="x_mm;;y_mm", delimiter=";;", decimal=","), None),
    "a count above": (table_text(X, Y, header="1440", delimiter=" "), "columns 1 and 2"),
    "x and z": (table_text(X, 0 * X, Y, header="x,y,z"), "y is constant"),
    "clockwise": (table_text(X[::-1], Y[::-1]), "clockwise"),
    "repeats": (table_text(*(np.append(np.repeat(c, 2), c[0]) for c in (X, Y))), "1441 repeated"),
    "twice the same turn": (table_text(np.tile(X, 2), np.tile(Y, 2)), "1440 repeated"),
    "shuffled": (table_text(ROW[MIXED], X[MIXED], Y[MIXED]), "no order"),
    "sorted by x": (table_text(np.sort(X), Y[np.argsort(X)]), "no order"),
    "inches, with commas in the header": (table_text(X / 25.4, Y / 25.4, header="x, in, y, in"), "declares inches"),
    "inches in the title": (table_text(X / 25.4, Y / 25.4, header="Units: inches\nx,y"), "declares inches"),
    "a row of units": (table_text(X / 10, Y / 10, header="x,y\ncm,cm"), "declares cm"),
    "microns": (table_text(X * 1e3, Y * 1e3, header="x (µm),y (µm)"), "declares um"),
    "metres": (table_text(X / 1e3, Y / 1e3, digits=10), "read in m,"),
}


@pytest.mark.parametrize("form", CARTESIAN)
def test_tables_of_x_and_y(tmp_path, form):
    text, note = CARTESIAN[form]
    profile = table(tmp_path, text)
    assert_same(profile.points, P)
    assert note in "\n".join(profile.notes) if note else not profile.notes


@pytest.mark.parametrize(
    ("columns", "header", "encoding"),
    [
        ((DEGREES, RADIUS), "", "ascii"),
        ((RADIUS, np.degrees(ANGLE)), "", "ascii"),
        ((ANGLE, RADIUS), "", "ascii"),
        ((ROW, RADIUS, ANGLE + 6 * np.pi, 0 * RADIUS), "", "ascii"),
        ((DEGREES[MIXED], RADIUS[MIXED]), "theta;r", "utf-16"),
        ((RADIUS, ANGLE), "radius_mm;phi_rad", "utf-8-sig"),
        ((DEGREES / 0.9, 2 * RADIUS), "Winkel [gon];Durchmesser [mm]", "cp1252"),
        ((DEGREES, RADIUS), "Угол, град;Радиус, мм", "cp1251"),
    ],
)
def test_polar_tables(tmp_path, columns, header, encoding):
    text = table_text(*columns, header=header, delimiter=";", decimal=",", digits=9)
    assert_same(table(tmp_path, text, encoding).points, CENTRED)


def test_whole_degrees_are_no_index(tmp_path):
    points = Wheel(12, 120, 14, 3).scan(360)
    assert_same(table(tmp_path, table_text(np.arange(360), abs(points), np.zeros(360))).points, points)


def of(points, **form):
    return table_text(points.real, points.imag, **form)


ROUND = np.exp(2j * np.pi * np.arange(360) / 360)
DOUBTFUL = {
    "empty": ("", "no rows"),
    "one row": ("1,2\n", "one point"),
    "one column": (table_text(RADIUS), "one column"),
    "half": (of(P[:720]), "part of a turn"),
    "one tooth": (of(P[:63]), "part of a turn"),
    "most of a turn": (of(P[:1350]), "has a gap"),
    "half, polar": (
        table_text(DEGREES[:720], RADIUS[:720], header="angle,r"),
        "not one full turn in degrees or in radians",
    ),
    "half, polar, no header": (table_text(DEGREES[:720], RADIUS[:720]), "angle_deg and radius"),
    "radians called degrees": (table_text(ANGLE, RADIUS, header="angle_deg,r"), "disc.csv"),
    "a flank missing": (of(np.delete(P, range(100, 135))), "has a gap"),
    "too few points": (of(Wheel().scan(92)), "5 or more"),
    "circle": (of(100 * ROUND), "equal teeth"),
    "with its bore": (of(np.append(P, WHEEL.centre + 31 * ROUND)), "without the bore"),
    "with its centre": (of(np.append(P, WHEEL.centre)), r"\(310, -45\) far off"),
    "two outlines": (of(np.append(P, replace(WHEEL, pin_diameter=19.04).points())), "more than once"),
    "two pairs of columns": (table_text(X, Y, X, Y, header="x nom,y nom,x act,y act"), "keep two"),
    "three columns": (table_text(X, Y, X + Y), "not clear which"),
    "commas for both": (of(P, decimal=",", header="x,y"), "semicolons"),
    "tilted": (table_text(X, Y, X / 20, header="x,y,z"), "not flat"),
    "deviations": (table_text(DEGREES, RADIUS - 110, header="angle,radius"), "not its deviation"),
    "two units": (of(P, header="x [mm],y [in]"), "one unit"),
    "unknown unit": (of(P, header="x [ft],y [ft]"), "not a known unit"),
    "inches or cm": (of(P / 25.4), "221 mm if the file is in inches. Give the unit"),
    "a damaged row": (of(P[:9]) + "1.5,nan\n" + of(P[9:]), "line 10"),
    **{f"first row {row}": (f"x,y\n{row}\n" + of(P), "line 2") for row in ("nan,1", ",1", "1.5,", "#N/A,1", "１,2")},
    "a spreadsheet's error": (of(P[:9]) + "#DIV/0!,1\n" + of(P[9:]), "line 10"),
    "two units in the cells": (of(P, delimiter=" in ", end=" mm\n"), "one column in inches and one in mm"),
    "huge": (of(P) + "1e300,1e300\n", "beyond"),
    "too long": ("1,2\n" * 200_001, "over the limit"),
}


@pytest.mark.parametrize("form", DOUBTFUL)
def test_doubtful_tables_are_refused(tmp_path, form):
    text, message = DOUBTFUL[form]
    with pytest.raises(cyclofem.InputError, match=message) as caught:
        table(tmp_path, text)
    assert "disc.csv: " in str(caught.value)


def test_a_small_gap_is_noted(tmp_path):
    assert "gap" in table(tmp_path, of(np.delete(CENTRED, range(100, 112)), header="x_mm,y_mm")).notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,234\t5.5\n987.5\t6.5\n", "thousands"),
        ("1.234;5,5\n987,5;6,5\n", "thousands"),
        ("1.234,5;2.345,5\n987,5;6,5\n1,5;2,5\n", "line 1"),
    ],
)
def test_thousands_are_not_read_as_decimals(tmp_path, text, message):
    (file := tmp_path / "a.csv").write_text(text)
    with pytest.raises(cyclofem.InputError, match=message):
        read_columns(file)


def test_the_unit_by_name_or_by_the_expected_size(tmp_path):
    inches = of(P / 25.4, header="x_mm,y_mm")
    for options in ({"unit": "Inch"}, {"expected_diameter": 240}):
        profile = table(tmp_path, inches, **options)
        assert_same(profile.points, P)
        assert "declares mm as its unit" in profile.notes[0]
        assert "read in inches" in profile.notes[0]
    for options, message in (
        ({"unit": "mm", "expected_diameter": 240}, "would be right in inches"),
        ({"expected_diameter": 155}, "this drive's profile"),
        ({"unit": "yard"}, "unit: there is no"),
        ({"layer": "0"}, "layer: "),
    ):
        with pytest.raises(cyclofem.InputError, match=message):
            table(tmp_path, inches, **options)


def test_a_table_needs_no_ezdxf(tmp_path):
    script = "import sys, cyclofem; cyclofem.fit(sys.argv[1]); sys.exit('ezdxf' in sys.modules)"
    subprocess.run([sys.executable, "-c", script, write_points(tmp_path / "a.csv", P)], check=True)


@pytest.mark.parametrize(
    ("case", "satellite", "wheel", "circles"),
    [
        (khv(), 0, Wheel(), {"HOLES": [(64, 18.5)] * 8, "BORE": [(0, 31)]}),
        (layout("2kv", "hypo"), 0, Wheel(side=-1), {"HOLES": [(172.5, 31)] * 3, "RIM": [(0, 215)]}),
        (
            khv(satellite__count=2, satellite__equidistant_modification=0.02, satellite__shift_modification=0.01),
            1,
            Wheel(24, 239.98, 19.04, turn=np.pi / 23),
            {"HOLES": [(64, 18.5)] * 8, "BORE": [(0, 31)]},
        ),
    ],
)
def test_written_files_hold_the_profile_to_a_tenth_of_a_micron(tmp_path, case, satellite, wheel, circles):
    for name in ("a.csv", "a.dxf"):
        cyclofem.write_profile(case, tmp_path / name, satellite)
        assert_on(wheel, read_profile(tmp_path / name).points, 1e-4)
    assert (tmp_path / "a.csv").read_text().startswith("x_mm,y_mm\n")
    points = np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1) @ [1, 1j]
    assert wheel.distance((points + np.roll(points, 1)) / 2) < 1e-4
    document = ezdxf.readfile(tmp_path / "a.dxf")
    (profile,), found = (layers := document.modelspace().groupby("layer")).pop("PROFILE"), {}
    assert (document.header["$INSUNITS"], profile.closed, document.audit().has_errors) == (4, True, False)
    # ezdxf's own reading of the bulges.
    arcs = [arc for arc in profile.virtual_entities() if arc.dxftype() == "ARC"]
    assert wheel.distance(np.array([complex(p.x, p.y) for arc in arcs for p in arc.vertices(arc.angles(6))])) < 1e-4
    for layer, entities in layers.items():
        found[layer] = [(round(each.dxf.center.magnitude, 9), each.dxf.radius) for each in entities]
    assert found == circles


def test_the_export_command(command, drive_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, record, _ = command("export", drive_file, "--profile", "--json")
    assert (status, record["file"], record["teeth"]) == (0, "drive.dxf", 23)
    before = (tmp_path / "drive.dxf").read_bytes()
    for words in ((), ("-o", "a.step"), ("-o", "a.csv", "--satellite", 1), ("-o", "a.csv", "--angle", 3)):
        assert command("export", drive_file, "--profile", *words)[0] == 2
    assert command("export", drive_file, "--calculix", "--satellite", 0)[0] == 2

    def full(self, file):
        file.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(ezdxf.document.Drawing, "saveas", full)
    assert command("export", drive_file, "--profile", "-o", "drive.dxf")[0] == 1
    assert (tmp_path / "drive.dxf").read_bytes() == before
    assert sorted(each.name for each in tmp_path.iterdir()) == ["drive.dxf", "drive.toml"]
