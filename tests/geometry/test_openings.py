"""Typed openings: their shapes against closed forms, their checks, and all that follows a boundary."""

import re
import tomllib

import ezdxf
import meshio
import numpy as np
import pytest
from matplotlib.path import Path

import cyclofem
from cyclofem.analyses.common.angles import period
from cyclofem.analytic.loads import centrifugal_force
from cyclofem.arrays import cross, from_xy
from cyclofem.case.openings import Opening
from cyclofem.case.reading import example_text
from cyclofem.geometry.contour import contour_of
from cyclofem.geometry.disc import satellite_disc
from cyclofem.geometry.openings import opening_boundaries
from cyclofem.gmsh_session import gmsh_session
from tests import discs
from tests.drives import LAYOUTS, WINDOWED, changed, layout
from tests.profiles import xy
from validation.drives import drive_with_openings

RV = cyclofem.load_case(WINDOWED)
WINDOWS = RV.satellite.openings[0].model_dump(exclude_none=True)
CIRCLES = {"shape": "circle", "count": 3, "phase": 60, "circle_diameter": 90, "diameter": 24}
SMALL_RV = cyclofem.load_case(
    {
        "format": 1,
        "drive": {"scheme": "2kv", "eccentricity": 2},
        "pins": {"count": 13, "circle_diameter": 80, "diameter": 7},
        "satellite": {
            "width": 8,
            "openings": [WINDOWS | {"inner_diameter": 20, "outer_diameter": 58, "span": 50, "corner_radius": 3}],
        },
        "cranks": {"count": 3, "circle_diameter": 42},
        "bearing": {"outer_diameter": 15, "rollers": 8, "roller_diameter": 2.5},
        "load": {"torque": 40},
    }
)


def with_openings(*tables, case=RV):
    return case.model_dump(exclude_none=True) | {"satellite": {**dict(case.satellite), "openings": list(tables)}}


@pytest.mark.parametrize(("span", "corner"), [(52, 6), (52, 17), (100, 19.5), (10, 2)])
def test_a_sector_is_the_shape_that_its_keys_describe(span, corner):
    table = WINDOWS | {"count": 1, "phase": 37, "span": span, "corner_radius": corner}
    (window,) = opening_boundaries(Opening(**table))
    polygon = discs.facets(discs.window(23, 62, span, corner, 37), step=0.05)
    assert np.abs(window.depth(polygon)).max() < 1e-9
    assert window.enclosed_area == pytest.approx(cross(polygon, np.roll(polygon, -1)).sum() / 2, rel=1e-6)
    assert np.abs(window.corners[1]).max() < 1e-9


def test_distances_from_a_contour_with_corners_of_both_kinds():
    """Given clockwise, with a corner that points inward, and an arc of each sense."""
    vertices, bulges = np.array([0, 10j, 4 + 10j, 4 + 4j, 12 + 4j, 12]), np.array([0, -1, 0, 0, 0.3, 0])
    contour = contour_of(vertices, bulges)
    middles = (vertices + np.roll(vertices, -1)) / 2 - 0.5j * bulges * (np.roll(vertices, -1) - vertices)
    polygon = discs.facets(np.stack([vertices, middles, np.roll(vertices, -1)], axis=1), step=0.5)
    dense = np.linspace(polygon, np.roll(polygon, -1), 200).ravel()
    targets = np.random.default_rng(0).uniform(-4, 16, (400, 2)) @ [1, 1j]
    inside, distance = Path(xy(polygon)).contains_points(xy(targets)), np.abs(targets[:, None] - dense).min(axis=1)
    assert contour.depth(targets) == pytest.approx(np.where(inside, -distance, distance), abs=0.03)
    assert np.abs(contour.point(contour.nearest(targets)) - targets) == pytest.approx(distance, abs=0.03)


def test_openings_take_their_mass_from_the_disc():
    solid, sharp = (
        centrifugal_force(changed(RV, load__speed=1000, satellite__openings=tables))
        for tables in ([], [WINDOWS | {"corner_radius": 0}])
    )
    mass = 7850e-9 * 12 * 3 * (52 / 360) * np.pi * (62**2 - 23**2)
    assert solid - sharp == pytest.approx(mass * (1000 * np.pi / 30) ** 2 * 1.5e-3)


def test_a_round_opening_at_the_centre_is_a_bore():
    central = {"shape": "circle", "count": 1, "circle_diameter": 0, "diameter": 14}
    bore, opening = (
        changed(SMALL_RV, satellite__openings=tables, satellite__bore_diameter=diameter)
        for tables, diameter in (([], 14), ([central], None))
    )
    assert period(opening) == period(bore) == 120
    ours, theirs = (cyclofem.solve(each, quality="draft").table("pins", "force") for each in (opening, bore))
    assert ours == pytest.approx(theirs, abs=1e-4 * theirs.max())


def test_openings_lengthen_the_period_and_the_loads_repeat_after_it():
    one = changed(SMALL_RV, satellite__openings=[dict(SMALL_RV.satellite.openings[0]) | {"count": 1}])
    assert (period(SMALL_RV), period(one)) == (120, 360)
    for case, repeats in ((SMALL_RV, True), (one, False)):
        first, later = (np.sort(cyclofem.solve(case, "reduced", angle).table("pins", "force")) for angle in (10, 130))
        assert (np.abs(first - later).max() < 0.003 * first.max()) == repeats


@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_openings_soften_every_layout_and_both_models_agree(scheme, trochoid):
    solid = layout(scheme, trochoid)
    holes = solid.holes
    middle, span = (180, 20) if (scheme, trochoid) == ("khv", "epi") else (holes.circle_diameter, 100 / holes.count)
    table = {"shape": "sector", "count": holes.count, "phase": 180 / holes.count, "span": span, "corner_radius": 4}
    case = changed(solid, satellite__openings=table | {"inner_diameter": middle - 16, "outer_diameter": middle + 16})
    resolved, reduced = cyclofem.solve(case, quality="draft"), cyclofem.solve(case, "reduced")
    assert reduced.table("pins", "force") == pytest.approx(
        resolved.table("pins", "force"), abs=0.02 * resolved.max_pin_force
    )
    # Taking material away can only add compliance.
    assert reduced.ring_rotation > 1.002 * cyclofem.solve(solid, "reduced").ring_rotation


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ([WINDOWS | {"span": 80}], "cut the holes"),
        ([WINDOWS | {"phase": 0}], "cut the holes"),
        ([WINDOWS | {"outer_diameter": 150}], "cut the profile"),
        ([WINDOWS | {"inner_diameter": 25}], "cut the bore"),
        ([WINDOWS | {"corner_radius": 25}], "corners of 25 mm overlap"),
        ([WINDOWS | {"span": 130}], "cut each other"),
        ([WINDOWS | {"inner_diameter": 130}], "must be larger than the inner"),
        ([CIRCLES | {"circle_diameter": 200, "diameter": 10}], "lie beyond"),
        ([CIRCLES | {"phase": 0, "diameter": 6}], "cut the holes"),
        ([WINDOWS, CIRCLES | {"diameter": 4}], r"cut satellite\.openings\[0\]"),
    ],
)
@pytest.mark.filterwarnings("ignore:rigid.*openings weaken")
def test_openings_that_cut_anything_are_refused_with_values_that_work(tables, words):
    (line,) = cyclofem.check(with_openings(*tables)).errors
    assert re.search(words, line)
    offered = re.findall(r"([\w.\[\]]+) = (-?[\d.]+)", line.partition("The nearest value that works")[2])
    assert offered
    for key, value in offered:
        mended = [dict(table) for table in tables]
        mended[-1][key.rpartition(".")[2]] = float(value)
        assert cyclofem.solve(with_openings(*mended), "rigid").max_pin_force > 0


def test_an_opening_that_cuts_the_rim_is_refused_and_drawn(tmp_path):
    table = CIRCLES | {"circle_diameter": 420, "diameter": 40}
    result = cyclofem.check(with_openings(table, case=cyclofem.example("hypo240")), tmp_path)
    assert "cut the rim" in result.errors[0]
    assert (tmp_path / "check.png").exists()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (WINDOWS | {"diameter": 3}, r"openings\[0\]: diameter belongs to the other shape"),
        ({"shape": "circle", "count": 3, "diameter": 3}, r"openings\[0\]: circle_diameter is missing"),
        (WINDOWS | {"spann": 3}, r"openings\[0\].spann: unknown key; did you mean 'span'"),
        (WINDOWS | {"shape": "slot"}, "must be 'circle' or 'sector'"),
    ],
)
def test_a_faulty_table_is_named(table, message):
    with pytest.raises(cyclofem.InputError, match=message):
        cyclofem.load_case(with_openings(table))


def test_the_table_as_people_type_it():
    typed = """
        [Satellite.Openings]
        Shape = "Sector"
        COUNT = 3.0
        phase = "60°"
        inner-diameter = "4,6 cm"
        "outer diameter" = "0.124 m"
        span = "3120 arcmin"
        corner_radius = "6 мм"
    """
    text = re.sub(r"(?s)\[\[satellite.openings\]\].*", "", WINDOWED.read_text())
    data = tomllib.loads(text)
    data["satellite"] |= tomllib.loads(typed)["Satellite"]
    assert cyclofem.load_case(data).satellite.openings[0].model_dump(exclude_none=True) == pytest.approx(WINDOWS)


@pytest.mark.filterwarnings("ignore:study. 1 of 3 rows")
def test_a_key_of_an_opening_can_be_changed_and_studied():
    assert cyclofem.load_case(RV, {"satellite.openings[0].span": 40}).satellite.openings[0].span == 40
    assert cyclofem.load_case(RV, {"satellite.openings.0": None}).satellite.openings == ()
    with pytest.raises(cyclofem.InputError, match="no such entry"):
        cyclofem.load_case(RV, {"satellite.openings[1].span": 40})
    plan = {"case": SMALL_RV, "model": "reduced", "quality": "draft", "angle": 10}
    columns = cyclofem.study(plan | {"grid": {"satellite.openings[0].span": [45, "50 deg", 110]}}, jobs=1).columns
    assert list(columns["status"]) == ["ok", "ok", "invalid"]
    assert columns["max_pin_force"][1] == cyclofem.solve(SMALL_RV, "reduced", 10, quality="draft").max_pin_force


def test_stress_names_the_windows_and_a_sharp_corner_is_singular():
    """A rounded corner's stress converges as the mesh gets finer, and a sharp one's does not."""

    def peaks(corner):
        case = cyclofem.load_case(SMALL_RV, {"satellite.openings[0].corner_radius": corner})
        studies = [cyclofem.stress(case, angle=10, quality=quality) for quality in ("draft", "fine")]
        spots = [next(spot for spot in study.hot_spots if spot.region == "window") for study in studies]
        return " ".join(cyclofem.check(case).warnings), spots[1].name, spots[1].von_mises / spots[0].von_mises

    warnings, name, growth = peaks(3)
    assert re.fullmatch(r"window opening_\d, towards \w+", name) and not warnings
    assert growth == pytest.approx(1, abs=0.05)
    warnings, name, growth = peaks(0)
    assert "singular" in warnings and "singular" in name
    assert growth > 1.2


def test_a_2kv_disc_without_openings_gets_a_note(command, tmp_path):
    for name, noted in (("rv155", True), ("rv157", False), ("khv240", False)):
        (file := tmp_path / "drive.toml").write_text(example_text(name))
        for words in (["solve", "--model", "rigid"], ["sweep", "--model", "rigid", "--steps", 29, "--no-torsion"]):
            _, record, err = command(words[0], file, *words[1:], "--json")
            assert ("real RV disc has windows" in err) == any("windows" in n for n in record.get("notes", ())) == noted


@pytest.mark.parametrize("suffix", [".vtu", ".geo"])
def test_meshes_have_the_sharp_corners_as_nodes_and_the_area_of_the_disc(tmp_path, suffix):
    case = cyclofem.load_case(SMALL_RV, {"satellite.openings[0].corner_radius": 0})
    cyclofem.write_mesh(case, file := tmp_path / f"disc{suffix}", quality="draft")
    if suffix == ".geo":
        with gmsh_session() as gmsh:
            gmsh.open(str(file))
            gmsh.model.mesh.generate(2)
            gmsh.write(str(file := tmp_path / "disc.msh"))
    mesh = meshio.read(file)
    nodes = from_xy(mesh.points)[mesh.cells_dict["triangle6"]]
    corners = np.outer([10, 29], np.exp(1j * np.radians(np.add.outer([60, 180, 300], [-25, 25])))).ravel()
    assert np.abs(nodes[:, :3].ravel() - corners[:, None]).min(axis=1).max() < 1e-7
    # A parabolic side adds 4/3 of the triangle that it spans.
    start, end = nodes[:, :3], nodes[:, [1, 2, 0]]
    area = np.abs((cross(start, end) / 2 + cross(nodes[:, 3:] - start, end - start) * 2 / 3).sum(axis=1)).sum()
    teeth = discs.Wheel(13, 80, 7, 2).points(100_000)
    expected = cross(teeth, np.roll(teeth, -1)).sum() / 2 - 3 * np.pi * (7.5**2 + 50 / 360 * (29**2 - 10**2))
    assert area == pytest.approx(expected, rel=1e-4)


def test_the_drawing_has_the_windows_as_exact_arcs(tmp_path):
    cyclofem.write_profile(
        changed(RV, satellite__openings=[WINDOWS, CIRCLES | {"phase": 30, "diameter": 4}]), tmp_path / "a.dxf"
    )
    entities = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query('*[layer=="OPENINGS"]')
    assert [each.dxftype() for each in entities] == ["LWPOLYLINE"] * 3 + ["CIRCLE"] * 3
    radii = sorted(each.dxf.radius for each in entities[0].virtual_entities() if each.dxftype() == "ARC")
    assert radii == pytest.approx([6, 6, 6, 6, 23, 62])


def test_webs_of_the_windows(command, tmp_path):
    """From a radial side at 34° to the centre of crank 0 it is 42·sin 34°."""
    (file := tmp_path / "drive.toml").write_text(example_text("rv157"))
    out = command("check", file, "-o", tmp_path)[1]
    webs = dict(re.findall(r"Web from (.*), mm +([\d.]+)", out))
    assert float(webs["the holes to the openings"]) == pytest.approx(42 * np.sin(np.radians(34)) - 18, abs=0.006)
    assert (webs["the openings to the bore"], webs["the openings to the profile"]) == ("8", "12")
    assert (
        "come within 1 mm of the profile"
        in cyclofem.check(with_openings(WINDOWS | {"outer_diameter": 146})).warnings[0]
    )


def test_the_face_keeps_its_slot_clear_of_the_windows():
    with pytest.raises(cyclofem.InputError, match="openings lie 12 mm under the valleys"):
        cyclofem.face(changed(RV, face={"slot_offset": 7, "slot_width": 6}), "analytic", angle=0, quality="draft")


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
@pytest.mark.parametrize(
    ("seed", "model"), [*((seed, "reduced") for seed in range(8)), (8, "resolved"), (9, "resolved")]
)
def test_random_drives_with_openings_converge(seed, model):
    case, angle = drive_with_openings(seed, most_pins=20, most_satellites=2)
    assert any(name.startswith("opening") for name in satellite_disc(case).names)
    solution = cyclofem.solve(case, model, angle, quality="draft")
    assert solution.moment_residual < 1e-5 * solution.table("pins", "force").sum() * case.pins.circle_diameter / 2
