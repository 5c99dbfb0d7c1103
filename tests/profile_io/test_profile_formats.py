"""SVG, STL, STEP, workbooks, scripts and single teeth, as people save them. The points come from the closed form."""

import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import cyclofem
from cyclofem.analyses.fit.compute import fit_profile
from cyclofem.profile_io.reader import read_profile
from tests import discs
from tests.field import assert_alike, drive, teeth, turn
from tests.geometry.test_drawn_discs import SMALL
from tests.profiles import Wheel, assert_same, new_drawing, write_points, xy

POINTS = teeth(turn(300))


def assert_disc(file, loops=7, width=None, within=2e-3, **options):
    found = read_profile(file, **options)
    fit = fit_profile(found.points)
    figures = fit.teeth, fit.eccentricity.value, fit.circle_diameter.value, fit.pin_diameter.value
    assert figures == pytest.approx((15, 2, 80, 6), abs=within)
    assert (len(found.outlines), found.width) == (loops, pytest.approx(width, abs=1e-3) if width else None)


def refused(file, content, message):
    file.write_bytes(content)
    with pytest.raises(cyclofem.InputError, match=message):
        read_profile(file)


@pytest.mark.parametrize(
    ("size", "scale"),
    [
        ('width="10cm" height="10cm" viewBox="-50 -50 100 100"', 1),
        ('width="4in" height="4in" viewBox="0,0,384,384"', 96 / 25.4),
        ('width="300pt" height="300pt" viewBox="0 0 300 300"', 72 / 25.4),
        ('width="400px" height="400px"', 96 / 25.4),
        ('width="100mm" height="100mm"', 96 / 25.4),
        ('viewBox="0 0 100 100"', 1),
    ],
)
def test_svg_in_its_units(tmp_path, size, scale):
    assert_disc(discs.write_svg(tmp_path / "a.svg", SMALL, 5 + 3j, 1, size, scale), within=0.01)


def test_svg_in_unnamed_pixels_takes_its_unit_from_the_case(tmp_path):
    for scale in (96 / 25.4, 72 / 25.4):
        file = discs.write_svg(tmp_path / "a.svg", replace(SMALL, loops=()), size='viewBox="0 0 400 400"', scale=scale)
        assert_alike(drive(satellite__profile=file), drive(), 0.01, "rigid")
    assert_disc(file, 0, within=0.01, unit="pt")


def test_svg_is_read_as_it_is_seen(tmp_path):
    """Its y axis points down. One tooth is used fifteen times, beside hidden and dashed shapes."""
    tooth = " ".join(f"{z.real:.6f},{-z.imag:.6f}" for z in teeth(np.linspace(0, 2 * np.pi / 15, 21)))
    uses = "".join(f'<use xlink:href="#tooth" transform="rotate({24 * k})"/>' for k in range(15))
    text = f"""<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
        width="100mm" height="100mm" viewBox="0 0 100 100"><defs><polyline id="tooth" points="{tooth}"/></defs>
        <g id="Teeth">{uses}</g><rect x="4" y="-20" width="6" height="5"/><circle r="9" style="display:none"/>
        <circle r="20" stroke-dasharray="2,1"/><text>Disc</text></svg>"""
    for encoding, end in (("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")):
        (file := tmp_path / "A.SVG").write_text(text, encoding, newline=end)
        found = read_profile(file, layer="teeth")
        assert np.abs(found.points[:, None] - POINTS).min(axis=0).max() < 1e-5
        ((corners, _),) = found.outlines
        assert corners.mean() == pytest.approx(7 + 17.5j)


@pytest.mark.parametrize("form", ["binary", "padded", "text", "capitals", "inches", "assembly"])
def test_stl_as_programs_write_it(tmp_path, form):
    corners = discs.triangles(SMALL)[..., [2, 0, 1]] / (25.4 if form == "inches" else 1)
    if form == "assembly":  # the second disc stands beside the first, with a pin
        pin = discs.triangles(discs.Disc(Wheel(4, 6, 0, 1e-9), (), 30)) + 100
        corners = np.concatenate([corners, corners + np.array([9, 4, 0]), pin])
    content = discs.stl_bytes(corners, binary=form not in ("text", "capitals"))
    content = (
        content.upper().replace(b"\n", b"\r\n\r\n") if form == "capitals" else content + b"\0" * (form == "padded")
    )
    (file := tmp_path / "a.STL").write_bytes(content)
    assert_disc(file, width=8, **({"unit": "in"} if form == "inches" else {}))


def test_a_step_solid_with_a_hub_is_cut_through_its_teeth(tmp_path):
    file = discs.write_step(tmp_path / "a.stp", replace(SMALL, loops=SMALL.loops[1:4]), 30j, 1, hub=20)
    assert_disc(file, 3, width=8, within=0.01)


def test_a_step_face_in_cm_with_windows_line_ends(tmp_path):
    file = discs.write_step(tmp_path / "a.step", SMALL, 30j, 1, solid=False)
    assert_disc(file, within=0.01)
    file.write_text(file.read_text().replace(".MILLI.,.METRE.", ".CENTI.,.METRE."), newline="\r\n")
    assert fit_profile(read_profile(file).points).circle_diameter.value == pytest.approx(800, abs=0.1)


def workbook(file, rows, first=()):
    book = openpyxl.Workbook()
    for row in first:
        book.active.append(row)
    sheet = book.create_sheet("Профиль")
    for row in rows:
        sheet.append(row)
    book.save(file)
    return file


def design_sheet():
    """Parameters beside the table, as in a calculator."""
    rows = [[None, None, None, t, z.real, z.imag] for t, z in zip(turn(300), POINTS, strict=True)]
    for row, parameter in zip(rows, (("R", 40), ("e", 2), ("N", 16)), strict=False):
        row[:2] = parameter
    return [["Cycloid disc, rev. 2"], [], ["Name", "Value", None, "t", "X", "Y"], *rows]


@pytest.mark.parametrize(
    "rows",
    [
        xy(POINTS),
        [["Disc"], [], ["X, in", "Y, in"], *(row for pair in xy(POINTS / 25.4) for row in (pair, []))],
        [["x", "y"], ["cm", "cm"], *([f"{value:.7f}".replace(".", ",") for value in pair] for pair in xy(POINTS / 10))],
        [["R", 40], ["e", 2], [], [None, "x", "y"], *([None, *pair] for pair in xy(POINTS))],
        design_sheet(),
    ],
    ids=["bare", "title, inches and empty rows", "text with a row of units", "parameters above", "parameters beside"],
)
def test_workbooks(tmp_path, rows):
    found = read_profile(workbook(tmp_path / "a.XLSX", rows, first=[["Notes"], ["pins", 16]]))
    assert_same(found.points, POINTS)


def test_a_workbook_with_two_profiles_a_damaged_row_or_no_stored_values(tmp_path):
    file = workbook(tmp_path / "a.xlsx", xy(POINTS), first=xy(teeth(turn(300), 0.1)))
    with pytest.raises(cyclofem.InputError, match="name one as the layer"):
        read_profile(file)
    assert_same(read_profile(file, layer="ПРОФИЛЬ").points, POINTS)
    with pytest.raises(cyclofem.InputError, match="line 101 "):
        read_profile(workbook(file, [*xy(POINTS[:100]), ["#DIV/0!", 3], *xy(POINTS[101:])]))
    with pytest.raises(cyclofem.InputError, match="open and save it"):
        read_profile(workbook(file, [["=COS(ROW())", "=SIN(ROW())"]] * 300))


ROWS = [f"{z.real:.6f},{z.imag:.6f}" for z in POINTS]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.scr", "spline " + "\n".join(ROWS) + "\n"),
        ("a.SCR", "; disc\r\n_CIRCLE 0,0 12\r\n_.PLINE\r\n" + " ".join(ROWS) + " _C\r\n\r\nZOOM E\r\n"),
        ("a.txt", "".join(f"POINT {row},0\n" for row in ROWS)),
        ("a.csv", "\n".join(f"{z.real:.6f} mm,{z.imag:.6f} mm" for z in POINTS)),
        ("a.csv", "X;Y\n" + "\n".join(f"{z.real:.7f}cm;{z.imag:.7f}cm".replace(".", ",") for z in POINTS / 10)),
        ("a.csv", "\n".join(f"{np.angle(z, deg=True):.7f}°\t{abs(z):.6f} mm" for z in POINTS)),
    ],
    ids=["script", "script with other commands", "points", "mm in each cell", "cm in each cell", "polar cells"],
)
def test_scripts_and_units_in_cells(tmp_path, name, text):
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert_same(read_profile(tmp_path / name).points, POINTS)


def test_a_cell_in_another_unit_and_a_relative_point_are_refused(tmp_path):
    rows = [f"{z.real:.6f} mm,{z.imag:.6f} {'in' if k == 40 else 'mm'}" for k, z in enumerate(POINTS)]
    refused(tmp_path / "a.csv", "\n".join(rows).encode(), "line 41 ")
    refused(tmp_path / "a.scr", ("PLINE " + " ".join([*ROWS, "@1,2"])).encode(), "only absolute points")


@pytest.mark.parametrize("form", ["half between radii", "half off the origin", "whole in a table", "sector of a solid"])
def test_one_tooth_or_half_a_tooth_is_patterned(tmp_path, form):
    half = teeth(np.linspace(0, np.pi / 15, 40))
    if form == "whole in a table":
        file = write_points(tmp_path / "a.csv", teeth(0.1 + turn(60) / 15))
    elif form == "sector of a solid":
        loop = np.append(teeth(np.linspace(0, 2 * np.pi / 15, 60)), 0)
        fan, walls = (
            np.stack([0 * loop[:-2], loop[:-2], loop[1:-1]], axis=1),
            np.stack([loop, np.roll(loop, -1)], axis=1),
        )
        parts = (fan, 0), (fan, 8), (walls[:, [0, 1, 1]], [0, 0, 8]), (walls[:, [0, 1, 0]], [0, 8, 8])
        corners = np.concatenate([np.dstack([z.real, z.imag, 0 * z.real + np.array(up)]) for z, up in parts])
        (file := tmp_path / "a.stl").write_bytes(discs.stl_bytes(corners + 20))
    else:
        document, space = new_drawing()
        centre, angle = (0, 0) if form == "half between radii" else (70 - 20j, 2)
        space.add_spline(xy(discs.placed(half, centre, angle)))
        for end in discs.placed(half[[0, -1]], centre, angle):
            space.add_line(*xy(np.array([centre, end])))
        document.saveas(file := tmp_path / "a.dxf")
    assert_alike(drive(satellite__profile=file), drive(), 0.01)
    assert_disc(file, 0, width=8 if "solid" in form else None, teeth=15)


def test_a_piece_that_is_no_half_tooth_is_refused_with_no_false_angle(tmp_path):
    with pytest.raises(cyclofem.InputError, match=r"only part of a turn. Give the whole profile, one tooth"):
        read_profile(write_points(tmp_path / "a.csv", teeth(np.linspace(0, 0.8 * np.pi / 15, 40))), teeth=15)


def test_layers_with_escaped_names_and_outlines_that_are_not_shown(tmp_path):
    document, space = new_drawing(version="R2000")
    document.layers.add("Old").freeze()
    document.layers.add("Off").off()
    space.add_lwpolyline(xy(POINTS), close=True, dxfattribs={"layer": "Профиль"})
    for number, style in enumerate(({"layer": "Old"}, {"layer": "Off"}, {"invisible": 1}), 1):
        space.add_lwpolyline(xy(teeth(turn(300), 0.1 * number)), close=True, dxfattribs=style)
    document.saveas(file := tmp_path / "a.dxf")
    assert b"\\U+041f" in file.read_bytes()
    for layer in (None, "профиль"):
        assert_same(read_profile(file, layer=layer).points, POINTS)
    assert_same(read_profile(file, layer="Old").points, teeth(turn(300), 0.1))


def test_a_round_hole_has_no_teeth(tmp_path):
    """Four Bézier curves leave a ripple of 0.03 % of the radius."""
    document, space = new_drawing()
    quarter = np.array([1, 1 + 0.5523j, 0.5523 + 1j, 1j])
    for k in range(4):
        space.add_open_spline(xy(30 * quarter * 1j**k))
    document.saveas(tmp_path / "a.dxf")
    with pytest.raises(cyclofem.InputError, match="is a circle of diameter 60"):
        read_profile(tmp_path / "a.dxf")


def test_damaged_foreign_and_oversize_files_are_refused(tmp_path):
    whole = {suffix: write(tmp_path / f"whole.{suffix}", SMALL).read_bytes() for suffix, write in discs.WRITERS.items()}
    whole["xlsx"] = workbook(tmp_path / "whole.xlsx", xy(POINTS)).read_bytes()
    for suffix, content in whole.items():
        for bad in (content[: len(content) // 2], b"", b"x,y\n1,2\n"):
            refused(tmp_path / f"a.{suffix}", bad, "export it again")
        refused(tmp_path / f"a.{suffix}", bytes(20_000_001), "over the limit")
    refused(tmp_path / "a.dwg", b"AC1032", "DWG files are not read. Save it as DXF")
    refused(
        tmp_path / "a.stl", discs.stl_bytes(discs.triangles(discs.Disc(Wheel(40, 60, 0, 1e-9), ()))), "no solid with"
    )
    groups = "".join(f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * 10 + "</g>" for n in range(9))
    refused(tmp_path / "a.svg", f'<svg><circle id="g0" r="1"/>{groups}</svg>'.encode(), "over the limit")
    refused(tmp_path / "a.svg", b'<svg><g id="a"><use href="#a"/></g></svg>', "over the limit")
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(100_000_001))
    refused(tmp_path / "a.xlsx", (tmp_path / "a.xlsx").read_bytes(), "over the limit")
