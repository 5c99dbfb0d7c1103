"""Profiles read from DXF drawings, against the closed form."""

from dataclasses import replace

import ezdxf
import numpy as np
import pytest

import cyclofem
from cyclofem.profile_io.reader import read_profile
from tests.profiles import (
    FORMS,
    Wheel,
    add_clutter,
    assert_on,
    assert_same,
    draw,
    new_drawing,
    write_drawing,
    xy,
)


def saved(tmp_path, document, **options):
    document.saveas(tmp_path / "disc.dxf")
    return read_profile(tmp_path / "disc.dxf", **options)


SMALL = Wheel(9, 90, 12, 2.5, centre=-200 + 70j, turn=1)


@pytest.mark.parametrize("form", FORMS)
def test_drawings_of_every_kind_among_other_things(tmp_path, form):
    profile = read_profile(write_drawing(tmp_path / "disc.dxf", SMALL, form, per_tooth=160))
    assert_on(SMALL, profile.points)
    if form in FORMS[:5]:
        assert_same(profile.points, SMALL.points(160 * 8))
    else:
        assert SMALL.distance((profile.points + np.roll(profile.points, 1)) / 2) < 1e-4


def petals(space, form):
    """Twelve arcs of 120°, whose chords miss them by millimetres. The value is their centres and their radius."""
    corners = 50 * np.exp(2j * np.pi * np.arange(13) / 12)
    chords = np.diff(corners)
    centres, radius = corners[:-1] + chords / 2 + 1j * chords / 2 / np.sqrt(3), abs(chords[0]) / np.sqrt(3)
    if form == "bulges":
        space.add_lwpolyline([(*p, np.tan(np.pi / 6)) for p in xy(corners[:-1])], "xyb", close=True)
    for a, b, centre in zip(corners, corners[1:], centres, strict=False):
        start = np.angle(a - centre)
        if form == "arcs":
            space.add_arc(*xy(centre), radius, np.degrees(start), np.degrees(start) + 120)
        elif form == "ellipses":
            space.add_ellipse(*xy(centre), (radius, 0), 1, start, start + 2 * np.pi / 3)
        elif form == "rational splines":
            space.add_rational_spline(xy(np.array([a, centre + 2 * (a + b - 2 * centre), b])), [1, 0.5, 1], 2)
    return centres, radius


@pytest.mark.parametrize("form", ["arcs", "bulges", "ellipses", "rational splines"])
def test_curves_are_sampled_on_themselves_to_a_twentieth_of_a_micron(tmp_path, form):
    document, space = new_drawing()
    centres, radius = petals(space, form)
    points = saved(tmp_path, document).points
    for places, tolerance in ((points, 1e-10), ((points + np.roll(points, 1)) / 2, 5e-5)):
        assert abs(abs(places[:, None] - centres).min(axis=1) - radius).max() < tolerance


@pytest.mark.parametrize("form", ["arcs", "bulges", "spline"])
def test_blocks_in_blocks_mirrored_and_scaled(tmp_path, form):
    document, space = new_drawing()
    draw(document.blocks.new("teeth", base_point=(3, 0)), replace(SMALL, centre=30, turn=0), form, scale=0.1)
    document.blocks.new("disc").add_blockref("teeth", (0, 0), {"xscale": -10, "yscale": 10})
    space.add_blockref("disc", (-200, 70), {"rotation": np.degrees(1), "layer": "Disc"})
    assert_on(SMALL, saved(tmp_path, document, layer="disc").points, 1e-4)


def test_one_tooth_put_in_many_times(tmp_path):
    document, space = new_drawing()
    tooth = replace(SMALL, centre=0, turn=0).at(np.linspace(0, np.pi / 4, 161))
    document.blocks.new("tooth").add_lwpolyline(xy(tooth))
    for i in range(8):
        space.add_blockref("tooth", (-200, 70), {"rotation": np.degrees(1) + 45 * i})
    assert_same(saved(tmp_path, document).points, SMALL.points(1280))


def test_loose_joints_and_entities_drawn_twice(tmp_path):
    document, space = new_drawing()
    points = SMALL.points(400)
    for i, (a, b) in enumerate(zip(points, np.roll(points, -1), strict=True)):
        for _ in range(1 + (i % 50 == 7)):
            space.add_line(*xy(np.array([a, b + (0.003 * (a - b) / abs(a - b) if i % 50 == 0 else 0)])))
    profile = saved(tmp_path, document)
    assert SMALL.distance(profile.points) < 1e-3
    assert "by up to 3 µm" in "".join(profile.notes)


def test_a_spline_with_its_points_and_a_rounded_window(tmp_path):
    document, space = new_drawing()
    draw(space, SMALL, "fit points")
    draw(space, SMALL, "points")
    space.add_lwpolyline(
        [(*p, 0.3) for p in xy(SMALL.centre + 15 + 8 * np.exp(2j * np.pi * np.arange(3) / 3))], "xyb", close=True
    )
    assert_on(SMALL, saved(tmp_path, document).points, 1e-4)


@pytest.mark.parametrize("form", ["binary", "R12", "utf-8-sig", "utf-16"])
def test_other_ways_to_save_a_drawing(tmp_path, form):
    document = ezdxf.new("R12") if form == "R12" else new_drawing()[0]
    draw(document.modelspace(), SMALL, "old polyline")
    document.saveas(file := tmp_path / "DISC.DXF", fmt="bin" if form == "binary" else "asc")
    if form.startswith("utf"):
        file.write_text(file.read_text("utf-8"), form, newline="\r\n")
    assert_on(SMALL, read_profile(file).points, 1e-4)


@pytest.mark.parametrize(
    ("units", "scale", "expected", "note"),
    [
        (6, 1, None, "declares m as its unit. It was read in mm"),
        (6, 1, 90, "declares m as its unit. It was read in mm"),
        (6, 1e-3, None, "declares m as its unit. It was read in m,"),
        (4, 1e-3, None, "declares mm as its unit. It was read in m,"),
        (1, 1 / 25.4, None, "declares inches as its unit. It was read in inches"),
        (1, 1, 90, "declares inches as its unit. It was read in mm"),
        (0, 1, None, "names no unit. It was read in mm"),
    ],
)
def test_units_of_drawings(tmp_path, units, scale, expected, note):
    file = write_drawing(tmp_path / "a.dxf", SMALL, "bulges", units, scale, per_tooth=160)
    profile = read_profile(file, expected_diameter=expected)
    assert_on(SMALL, profile.points)
    assert SMALL.distance((profile.points + np.roll(profile.points, 1)) / 2) < 1e-4
    assert note in profile.notes[-1]


def test_inches_that_may_be_millimetres_are_refused(tmp_path):
    with pytest.raises(cyclofem.InputError, match=r"78 mm if the file is in mm or .*1981 mm if the file is in inches"):
        read_profile(write_drawing(tmp_path / "a.dxf", SMALL, units=1))


@pytest.mark.parametrize("other", [{"pin_diameter": 12.004}, {"centre": 0}, {"turn": 1.3}, {"pins": 10, "side": -1}])
def test_two_outlines_need_a_layer(tmp_path, other):
    document, space = new_drawing()
    draw(space, SMALL, "arcs", "Ground")
    draw(space, replace(SMALL, **other), "spline", "Other")
    with pytest.raises(cyclofem.InputError, match=r"2 toothed outlines.*'Ground'.*name the profile's layer"):
        saved(tmp_path, document)
    assert_on(SMALL, saved(tmp_path, document, layer="ground").points, 1e-4)
    with pytest.raises(cyclofem.InputError, match="'Ground', 'Other'"):
        saved(tmp_path, document, layer="Grund")


def test_a_broken_profile_does_not_lose_to_a_toothed_bore(tmp_path):
    document, space = new_drawing()
    space.add_lwpolyline(xy(Wheel().points()[:1200]), dxfattribs={"layer": "Disc"})
    draw(space, Wheel(12, 60, 6, 1.5, -1), "spline", "Bore")
    with pytest.raises(cyclofem.InputError, match="'Disc' covers only part of a turn"):
        saved(tmp_path, document)


def test_doubtful_drawings_are_refused(tmp_path):
    def refused(document, message):
        with pytest.raises(cyclofem.InputError, match=rf"disc\.dxf: .*{message}"):
            saved(tmp_path, document)

    document, space = new_drawing()
    refused(document, "no toothed outline")
    add_clutter(space, SMALL)
    refused(document, "no toothed outline")
    draw(space, SMALL, "bulges")
    space[-1].dxf.extrusion = (0, 0.1, 1)
    refused(document, "not flat")
    document, space = new_drawing()
    draw(space, SMALL, "lines", per_tooth=30)
    space.add_line(*xy(SMALL.points(240)[[0, 5]]))
    refused(document, "branches at")


def test_damaged_and_foreign_files_are_refused(tmp_path):
    whole = write_drawing(file := tmp_path / "disc.dxf", SMALL).read_bytes()
    for raw, message in (
        (whole[: len(whole) // 2], "export it again"),
        (whole.replace(b" 10\n-200.0", b" 10\n-200,0"), "export it again"),
        (b"", "export it again"),
        (b"x,y\n1,2\n", "export it again"),
        (b"AC1032\0\0\0", "DWG"),
        (b"0\nPOINT\n" * 50_001, "over the limit"),
        (b"10\n1\n" * 200_001, "over the limit"),
        (bytes(20_000_001), "over the limit"),
    ):
        file.write_bytes(raw)
        with pytest.raises(cyclofem.InputError, match=message):
            read_profile(file)
    for name, message in (("none.dxf", "cannot be read"), ("disc.igs", "as STEP")):
        with pytest.raises(cyclofem.InputError, match=message):
            read_profile(tmp_path / name)


@pytest.mark.parametrize("kind", ["itself", "tenfold", "array"])
def test_blocks_past_the_limits_are_refused_unexpanded(tmp_path, kind):
    document, space = new_drawing()
    document.blocks.new("b0").add_line((0, 0), (1, 1))
    for level in range(1, 12):
        block = document.blocks.new(f"b{level}")
        for _ in range(10):
            block.add_blockref(f"b{level - (kind != 'itself')}", (0, 0))
    grid = {"row_count": 30_000, "column_count": 30_000, "row_spacing": 1, "column_spacing": 1}
    space.add_blockref("b0" if kind == "array" else "b11", (0, 0), grid if kind == "array" else {})
    with pytest.raises(cyclofem.InputError, match="over the limit"):
        saved(tmp_path, document)
