"""The CalculiX deck itself. The drives that set ccx against `resolved` are in validation/calculix_drives.py."""

import re
import shutil

import numpy as np
import pytest

import cyclofem
from cyclofem.errors import CyclofemError, InputError
from cyclofem.export.calculix import read_forces, write_deck
from cyclofem.export.calculix.shapes import housing_mesh
from cyclofem.geometry.housing import HousingShape
from tests.drives import changed
from validation import calculix, calculix_drives, calculix_housing
from validation.calculix_drives import ANGLE, DRIVES, RIGID, SMALL

needs_ccx = pytest.mark.skipif(shutil.which("ccx") is None, reason="ccx is not on the path")


def assert_agree(case, theirs):
    ours = cyclofem.solve(case, "resolved", ANGLE, quality="draft")
    assert not [row for row in calculix.compare("", ours, theirs) if row.verdict != "pass"]


def header(file):
    return " ".join(line[3:] for line in file.read_text().partition("*HEADING")[0].splitlines())


@needs_ccx
def test_a_satellite_that_nothing_holds_does_not_stop_ccx():
    case = changed(
        RIGID,
        satellite__count=2,
        satellite__equidistant_modification=0.05,
        output_pins__clearance=0.05,
        bearing__clearance=0.02,
        errors__pin_diameter=[0, 0, 0, 0, 0, 0, 0, 0.08],  # one satellite meets it before the other meets any
        load__torque=0.5,
    )
    forces = calculix.solve_with_ccx(case, ANGLE, "draft")
    assert sorted(forces.pins.any(axis=1)) == [False, True]
    assert_agree(case, forces)


@needs_ccx
def test_a_rigid_satellite_is_approximated_and_says_so(tmp_path):
    case, file = changed(SMALL, satellite__material="rigid", bearing__stiffness=2e5), tmp_path / "drive.inp"
    deck = write_deck(case, file, ANGLE, "draft")
    (warning,) = deck.warnings
    assert warning.startswith("satellite.material:")
    assert warning in header(file)
    assert_agree(case, calculix.run_deck(file, deck))


@needs_ccx
@pytest.mark.filterwarnings("ignore:.*stress at .* is beyond yield")
def test_the_answer_follows_the_deck_s_torque_and_not_its_start(tmp_path):
    file = tmp_path / "drive.inp"
    deck = write_deck(changed(RIGID, load__on="ring", load__torque=24), file, ANGLE, "draft")
    text, count = re.subn(r"(?m)^RING,1,8\.0+e\+02$", "RING,1,600.", file.read_text())  # T over the 30 mm radius
    assert count == 1
    file.write_text(text)
    assert_agree(changed(RIGID, load__on="ring", load__torque=18), calculix.run_deck(file, deck))


@needs_ccx
@pytest.mark.filterwarnings("ignore:.*stress at .* is beyond yield")
def test_a_hostile_name_runs_and_unfinished_results_are_refused(tmp_path):
    file, dat = tmp_path / "drive.inp", tmp_path / "drive.dat"
    deck = write_deck(changed(RIGID, name="x" * 129 + "*END STEP\n*STEP"), file, ANGLE, "draft")
    with pytest.raises(CyclofemError, match="has ccx run"):
        read_forces(dat, deck)
    assert_agree(RIGID, calculix.run_deck(file, deck))
    whole = dat.read_text()
    half_way = whole.replace("0.1000000E+01", "0.5000000E+00")
    not_a_number = re.sub(r"(mz\)\s+)\S+", r"\1NaN", whole)
    for text in ("", whole[: len(whole) // 2], half_way, not_a_number):
        dat.write_text(text)
        with pytest.raises(CyclofemError, match="end of the step"):
            read_forces(dat, deck)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("bearings with their own races", ["bearing", "crankshaft.support_bearing"]),
        ("sleeves and short rollers", ["bearing.roller_length", "pins.sleeve", "output_pins.sleeve"]),
        ("rigid pins, a housing held at its rim", []),
    ],
)
def test_the_deck_names_what_it_takes_from_our_formulas(tmp_path, name, keys):
    file = tmp_path / "drive.inp"
    own = [each for each in write_deck(DRIVES[name], file, ANGLE, "draft").warnings if ": the deck" in each]
    assert [each.partition(":")[0] for each in own] == keys
    assert all(each in header(file) for each in own)


def test_no_element_of_the_housing_folds_over_in_a_thin_web():
    """A bolt hole comes within 0.2 mm of the rim, where the elements are otherwise 6 mm long."""
    shape = HousingShape(8, 30, 4, 32, 46, width=8, bolts=5, bolt_circle_radius=42.8, bolt_radius=3)
    mesh, grooves = housing_mesh(shape, np.full(8, 0.01 + 0.02j), [[]] * 8, growth=0.5)
    nodes = mesh.points[mesh.triangles]
    for k in range(3):  # at a corner, a parabola leaves along 4·middle − 3·corner − other corner
        ahead = 4 * nodes[:, 3 + k] - 3 * nodes[:, k] - nodes[:, (k + 1) % 3]
        behind = 4 * nodes[:, 3 + (k - 1) % 3] - 3 * nodes[:, k] - nodes[:, (k - 1) % 3]
        assert np.angle(behind / ahead, deg=True).min() > 5
    for axis, groove in zip(shape.groove_axes, grooves, strict=True):
        assert np.abs(mesh.points[groove] / axis - (30.01 + 0.02j)) == pytest.approx(4)


def test_a_name_stays_in_one_comment_line(tmp_path):
    def lines(name):
        write_deck(changed(RIGID, name=name), tmp_path / "drive.inp", ANGLE, "draft")
        return (tmp_path / "drive.inp").read_bytes().decode("ascii").splitlines()

    plain = lines("plain")
    assert plain[0] == "** Case: plain"
    assert max(map(len, plain)) <= 132  # what ccx keeps of a line
    for name in ("a\n*INCLUDE,INPUT=other\r*STEP", "редуктор\u2028\x85\x0c\x00\x1a*NODE", "y" * 500 + ","):
        first, *rest = lines(name)
        assert re.fullmatch(r"\*\* Case: [ -)+-~]{1,123}", first)
        assert rest == plain[1:]


def test_the_deck_holds_the_mesh_of_resolved(tmp_path):
    file = tmp_path / "drive.inp"
    deck = write_deck(SMALL, file, ANGLE, "draft")
    rows = {"*NODE": {}, "*ELEMENT": {}}
    for keyword, name, block in re.findall(r"(?m)^(\*NODE|\*ELEMENT),.*SET=(\w+)\n([^*]*)", file.read_text()):
        rows[keyword][name] = np.array([line.split(",") for line in block.split()], float)
    assert [sum(map(len, sets.values())) for sets in rows.values()] == [deck.nodes, deck.elements]
    field = cyclofem.solve(SMALL, "resolved", ANGLE, quality="draft").satellites[0].field
    nodes, elements = rows["*NODE"]["SATELLITE_0"], rows["*ELEMENT"]["SATELLITE_0"]
    assert np.array_equal(elements[:, 1:] - nodes[0, 0], field.triangles)
    for k in (0, 100):  # it is moved as a rigid body, so distances stay
        distances = [np.linalg.norm(points - points[k], axis=1) for points in (nodes[:, 1:], field.points)]
        assert distances[0] == pytest.approx(distances[1], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "angle", "quality", "key"),
    [
        ("drive.txt", 0, "draft", "output"),
        ("drive.INP", 0, "draft", "output"),
        ("drive.inp", "3 mm", "draft", "angle"),
        ("drive.inp", 0, "best", "quality"),
    ],
)
def test_bad_input_is_refused_and_leaves_the_old_file(tmp_path, name, angle, quality, key):
    file = tmp_path / name
    file.write_text("old")
    with pytest.raises(InputError, match=f"^{key}:"):
        write_deck(SMALL, file, angle, quality)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_without_ccx_every_row_is_skipped(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    rows = calculix.checks() + calculix_drives.checks() + calculix_housing.checks()
    assert any("pin force" in row.name for row in rows)
    assert {(row.verdict, row.value, row.tolerance) for row in rows} == {("skipped", None, 0.01)}


def test_the_command_writes_a_deck_and_refuses_friction(command, drive_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, record, _ = command("export", drive_file, "--calculix", "--quality", "draft", "--json")
    assert (status, record["file"]) == (0, "drive.inp")
    assert "*CONTACT PAIR" in (tmp_path / "drive.inp").read_text()
    drive_file.write_text(drive_file.read_text() + "[friction]\npins = 0.1\n")
    status, _, err = command("export", drive_file, "--calculix")
    assert status == 2 and "friction" in err
