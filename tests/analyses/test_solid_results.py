"""What a user sees of the model `solid`, in each command. The model's own accuracy is tested elsewhere."""

import csv
import json
import math
from dataclasses import replace

import meshio
import numpy as np
import pytest
import pyvista as pv

import cyclofem
from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.face.fillet import worst_fillet
from cyclofem.analyses.run.solid_report import solid_answer
from cyclofem.analyses.sweep.contact_pattern import contact_pattern
from cyclofem.arrays import from_xy
from cyclofem.geometry.disc import satellite_disc
from cyclofem.models.reduced import Reduced
from cyclofem.models.solid import Solid
from cyclofem.parsing import limits
from tests.drives import changed

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")

WIDTH = 12
MISALIGNMENT = math.radians(1 / 60)
DRIVE = """
format = 1
drive = { scheme = "khv", trochoid = "epi", eccentricity = 3 }
pins = { count = 10, circle_diameter = 100, diameter = 14 }
satellite = { width = 12 }
output_pins = { count = 3, circle_diameter = 52, diameter = 10 }
bearing = { outer_diameter = 24, stiffness = 5e5 }
load = { torque = 40, on = "ring", speed = 100 }
life = { hardness_hb = 320 }
face = { misalignment = "1 arcmin" }
"""


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("solid") / "drive.toml"
    path.write_text(DRIVE, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def case(file):
    return cyclofem.load_case(file)


@pytest.fixture(scope="module")
def job(case, file):
    """The main job, and its folder."""
    folder = file.with_name("results")
    return cyclofem.run(case, folder, steps=8, quality="draft"), folder


def solid(case, angle=25):
    return cyclofem.solve(case, "solid", angle, quality="draft")


def test_the_json_of_a_contact_follows_from_its_line_load(command, file):
    status, record, _ = command("solve", file, "--model", "solid", "--quality", "draft", "--angle", 25, "--json")
    assert status == 0
    (satellite,) = record["satellites"]
    for contact in satellite["pins"] + satellite["output_pins"]:
        z = np.array(contact["slice_edges"])
        force = contact["line_load"] * np.diff(z)
        assert (z[0], z[-1]) == (-WIDTH / 2, WIDTH / 2)
        assert force.sum() == pytest.approx(contact["force"])
        assert contact["load_factor"] * contact["force"] == pytest.approx(max(contact["line_load"]) * WIDTH)
        assert contact["load_centre"] * contact["force"] == pytest.approx(force @ (z[1:] + z[:-1]) / 2 / WIDTH)
    peak = max(max(pin["line_load"]) for pin in satellite["pins"])
    assert record["K_Hbeta"] == pytest.approx(peak * WIDTH / record["max_pin_force"])
    assert record["max_tilt"] == satellite["tilt"] > 0
    assert "K_Hbeta_rollers" not in record


def test_a_plane_model_has_no_line_loads_and_says_so(case, command, file):
    solution = cyclofem.solve(case, "rigid")
    assert (solution.face_load_factor, solution.max_tilt) == (None, None)
    with pytest.raises(cyclofem.InputError, match=r"quantity: .* rigid model has no line_load.*the model solid"):
        solution.table("pins", "line_load")
    printed = json.dumps(command("sweep", file, "--model", "rigid", "--steps", 8, "--json")[1])
    assert not any(key in printed for key in ("K_Hbeta", "tilt", "line_load"))


def test_a_rigid_pin_is_misaligned_by_the_given_angle_less_the_satellites_tilt(case):
    (satellite,) = solid(case).satellites
    lean = satellite.tilt * np.exp(1j * np.radians(satellite.tilt_direction))
    pins = satellite.pins
    loaded = pins.force > 0
    expected = MISALIGNMENT - (lean * np.conj(from_xy(pins.direction))).real
    assert pins.misalignment[loaded] == pytest.approx(expected[loaded], abs=0.01 * MISALIGNMENT)


def test_solve_writes_a_field_that_fills_the_disc_and_that_view_opens(case, command, file, tmp_path):
    even = changed(case, face=None, analysis__plane="stress")
    solution = cyclofem.solve(even, "solid", 25, quality="draft", folder=tmp_path)
    assert json.loads((tmp_path / "solve.json").read_text())["max_pin_force"] == solution.max_pin_force
    grid = pv.read(tmp_path / "solve_satellite_0.vtu")
    assert set(grid.celltypes) == {pv.CellType.BIQUADRATIC_QUADRATIC_WEDGE}
    volumes = grid.compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(satellite_disc(case).area * WIDTH, rel=0.005)

    # Without a tilt, the stress between the contacts is that of plane stress.
    study = cyclofem.stress(even, angle=25, quality="draft")
    loads = study.solution.satellites[0]
    contacts = np.concatenate([from_xy(each.point[each.force > 0]) for each in (loads.pins, loads.output_pins)])
    nodes = np.flatnonzero(grid.points[:, 2] == 0)[::10]
    around = from_xy(np.array(grid.points[nodes]))
    depth = np.min([curve.depth(around) for curve in satellite_disc(case).curves], axis=0)
    nodes = nodes[(depth > 2) & (np.abs(around[:, None] - contacts).min(axis=1) > 12)]
    plane = study.at(np.array(grid.points[nodes, :2])).stress[:, [0, 1, 3]]
    assert len(nodes) > 15
    assert np.array(grid["stress"])[nodes][:, [0, 1, 3]] == pytest.approx(plane, abs=0.1 * np.abs(plane).max())

    assert command("view", tmp_path, "--field", "max_shear", "--html", tmp_path / "scene.html")[0] == 0
    assert f"up to {grid['max_shear'].max():.4g} MPa" in (tmp_path / "scene.html").read_text("utf-8")
    assert command("solve", file, "--model", "rigid", "-o", tmp_path)[0] == 0
    assert not [*tmp_path.glob("solve_satellite*"), *tmp_path.glob("solve_line_load*")]


def test_the_field_holds_the_tilt(job):
    (satellite,) = job[0].solid.solution.satellites
    field = satellite.solid_field
    slope = np.linalg.lstsq(np.insert(field.points[:, :2], 0, 1, axis=1), field.displacement[:, 2])[0][1:]
    # Where the upper face leans to, the rim goes down.
    lean = satellite.tilt * np.exp(1j * np.radians(satellite.tilt_direction))
    assert -complex(*slope) == pytest.approx(lean, rel=0.05)


def test_a_series_keeps_no_field_and_paraview_gets_it(case, job, tmp_path):
    class Stored:
        name = "stored"

        def solve(self, assembly):
            return job[0].solid.solution

    assert solve_series(Stored(), [(case, 0)], "one")[0].satellites[0].solid_field is None
    cyclofem.write_series(case, tmp_path, "solid", steps=1, quality="draft")
    assert meshio.read(tmp_path / "step_0000_satellite_0.vtu").cells[0].type == "wedge18"
    assert "no stress field" not in (tmp_path / "series.json").read_text()


def test_stress_refuses_it(command, file):
    status, _, err = command("stress", file, "--model", "solid")
    assert status == 2
    assert "solve --model solid -o" in err
    assert "condensing" not in err


def test_the_cycle_has_its_factor_and_its_pattern(job):
    cycle = job[0].solid.cycle
    line_load = cycle.table("pins", "line_load")
    assert cycle.face_load_factor == pytest.approx(line_load.max() * WIDTH / cycle.max_pin_force)
    assert cycle.max_tilt == max(each.satellites[0].tilt for each in cycle.solutions)
    pattern = cycle.contact_pattern
    assert (pattern.line_load.max(), pattern.pressure.max()) == (line_load.max(), cycle.max_pin_pressure)
    # A positive misalignment presses the upper end.
    _, strip, number = np.unravel_index(pattern.pressure.argmax(), pattern.pressure.shape)
    assert pattern.flank_edges[strip] > 0
    assert pattern.slice_edges[number] > 0
    outline = satellite_disc(cycle.case).profile.point(np.linspace(0, 2 * np.pi, 20001))
    assert np.ptp(pattern.flank_edges) == pytest.approx(np.abs(np.diff(outline)).sum() / 9, rel=1e-3)


def test_the_pattern_of_the_opposite_torque_is_the_same(case):
    """The drive is then its own mirror image at the opposite angle."""
    one, other = (
        contact_pattern(case, [solid(changed(case, load__torque=sign * 40), sign * 25)]).pressure for sign in (1, -1)
    )
    assert one.max(axis=2) == pytest.approx(other.max(axis=2), abs=0.03 * one.max())


def test_run_answers_rates_and_lives_by_the_solid_and_keeps_its_keys(job):
    result, folder = job
    record = json.loads((folder / "results.json").read_text())
    peak = result.solid.cycle.max_pin_pressure
    assert list(result.solutions) == ["ideal", "rigid", "reduced", "resolved", "solid"]
    assert {each.angle for each in result.solutions.values()} == {result.angle}
    assert record["max_pin_pressure"] == result.resolved.max_pin_pressure < peak
    assert record["solid"]["solution"]["max_pin_pressure"] == pytest.approx(peak)
    assert record["life"]["stress"] == record["rating"]["stresses"]["solid"]["stress"] == peak
    assert record["rating"]["load_factors"]["K_Hbeta"] == record["solid"]["sweep"]["K_Hbeta"]
    page = (folder / "report.html").read_text("utf-8")
    assert f"peak pin pressure is {peak:.4g} MPa" in page.partition('class="answer"')[2].partition("</p>")[0]
    assert all(text in page for text in ("as a marking test", "its tilt magnified", "The line loads at a crank angle"))
    with (folder / "contact_pattern.csv").open() as stream:
        assert max(float(row["pressure"]) for row in csv.DictReader(stream)) == pytest.approx(peak)
    assert pv.read(folder / "solid.pvd")[0].bounds[4:] == (-WIDTH / 2, WIDTH / 2)


def test_the_answer_starts_with_the_largest_force_of_the_cycle(job):
    solid = job[0].solid
    lighter = cyclofem.solve(changed(solid.cycle.case, load__torque=30), "solid", 1, quality="draft")
    text = solid_answer(replace(solid, solution=lighter))
    assert text.startswith(f"Over the cycle, the peak pin force is {solid.cycle.max_pin_force:.4g} N")
    assert f"chosen crank angle of 1°, the solid model gives {lighter.max_pin_force:.4g} N" in text
    assert "chosen crank angle" not in solid_answer(solid)


@pytest.fixture
def quick_plane_models(monkeypatch):
    """For tests of which models take part, `reduced` may stand for the slow reference."""
    monkeypatch.setattr(
        "cyclofem.models.resolved.Resolved.solve",
        lambda self, drive: replace(Reduced("draft").solve(drive), model="resolved"),
    )
    monkeypatch.setattr("cyclofem.analyses.face.in_run.plan", lambda case: None)


@pytest.mark.parametrize(
    ("changes", "further", "solved"),
    [
        ({"face": None}, [], False),
        ({"analysis__solid": False}, [], False),
        ({"face": None, "analysis__solid": True}, [], True),
        ({"face": None}, ["solid"], True),
    ],
)
def test_when_run_and_compare_take_the_solid(case, quick_plane_models, monkeypatch, changes, further, solved):
    monkeypatch.setattr(Solid, "with_fields", lambda self: self)
    drive = changed(case, life=None, **changes)
    result = cyclofem.run(drive, steps=1, quality="draft", models=further)
    assert ("solid" in result.solutions) == ("solid" in result.sweeps) == (result.solid is not None) == solved
    if not further:
        compared = cyclofem.compare(drive, split=False, quality="draft")
        assert ("solid" in compared.columns, compared.referee) == (solved, "resolved")


def fail(self, assembly):
    raise cyclofem.ConvergenceError("no answer")


@pytest.mark.parametrize(
    ("patch", "cause"), [((limits, "SLICES", 10), "over the limit of 10"), ((Solid, "solve", fail), "no answer")]
)
def test_run_and_compare_go_on_without_it(case, quick_plane_models, monkeypatch, patch, cause):
    monkeypatch.setattr(*patch)
    drive = changed(case, load__torque=41, rating__face_load_factor=1.2)
    result = cyclofem.run(drive, steps=1, quality="draft")
    assert (result.solid, result.life.model) == (None, "resolved")
    assert any("solid model is left out" in each and cause in each for each in result.warnings)
    assert cause in cyclofem.compare(drive, split=False, quality="draft").failed["solid"]


def test_a_named_solid_is_the_reference_and_no_end_of_the_split(case):
    result = cyclofem.compare(case, ["ideal", "solid", "reduced"], quality="draft")
    assert (result.referee, result.split_to) == ("solid", "reduced")


@pytest.fixture
def short_cycles(monkeypatch):
    monkeypatch.setattr("cyclofem.analyses.sweep.compute.usual_steps", lambda case, model: 8)


@pytest.mark.parametrize("given", [None, 1.01, 3.0])
def test_the_rating_counts_the_face_once(case, job, short_cycles, given):
    cycle = job[0].solid.cycle
    drive = changed(case, rating={"application_factor": 1.5, "face_load_factor": given})
    rated = cyclofem.rate(drive, "solid", quality="draft")
    rest = 3 / cycle.face_load_factor if given == 3 else 1
    assert rated.stresses["solid"].stress == pytest.approx(cycle.max_pin_pressure * math.sqrt(1.5 * rest))
    assert rated.stresses["ideal"].load_factor == pytest.approx(1.5 * (given or cycle.face_load_factor))
    assert any("below the solved K_Hβ" in each for each in rated.warnings) == (given == 1.01)


def test_the_rating_counts_uneven_satellites_once(case, short_cycles):
    drive = changed(case, satellite__count=2, output_pins__supports=[15], load__torque=80)
    rated = cyclofem.rate(drive, "solid", quality="draft")
    assert rated.load_factors["K_Hs"] > 1.01
    assert rated.stresses["solid"].load_factor == pytest.approx(1)
    assert cyclofem.life(drive, "solid", quality="draft").stress == pytest.approx(rated.stresses["solid"].stress)


def test_a_study_has_the_factor_and_warns_only_where_no_model_reads_the_face(file, tmp_path):
    plan = {"case": file, "quality": "draft", "angle": 25, "grid": {"face.misalignment": ["1 arcmin", "-1 arcmin", 0]}}
    result = cyclofem.study({**plan, "models": ["solid", "rigid"]}, tmp_path, jobs=1)
    up, down, even = result.columns["K_Hbeta"][::2]
    assert up == pytest.approx(down)  # the drive is symmetric about its middle plane
    assert up > even >= 1
    assert result.columns["max_tilt"][4:] == [pytest.approx(0, abs=1e-9), None]
    assert not any("do not read" in each for each in result.warnings)
    assert "Add the model solid" in cyclofem.study({**plan, "model": "rigid"}, jobs=1).warnings[0]


def test_reliability_samples_it_with_its_face(case):
    drive = changed(case, tolerances={"pin_diameter": [0, 0]})
    result = cyclofem.reliability(drive, "solid", samples=2, angle=25, quality="draft", jobs=1)
    assert result.peak_pressure == pytest.approx(solid(case).max_pin_pressure, rel=1e-4)
    assert not any("[face]" in each for each in result.warnings)


@pytest.mark.parametrize(
    ("change", "fault"),
    [({}, None), ({"slice_edges": None}, "a line_load at the pins"), ({"force": None}, "a force at the pins")],
)
def test_the_line_loads_of_a_users_model_are_vetted(case, change, fault):
    class Own:
        name = "own"

        def solve(self, assembly):
            found = Solid("draft").solve(assembly)
            (satellite,) = found.satellites
            return replace(found, satellites=(replace(satellite, pins=replace(satellite.pins, **change)),))

    if fault is None:
        assert cyclofem.solve(case, Own(), 25).face_load_factor == solid(case).face_load_factor
    else:
        with pytest.raises(cyclofem.PluginError, match=fault):
            cyclofem.solve(case, Own(), 25)


@pytest.mark.parametrize("changes", [{"face__misalignment": "-1 arcmin"}, {"face": None, "pins__supports": [-8]}])
def test_one_tooth_leans_as_its_pin_does_in_the_solid(case, changes):
    """The second drive has no misalignment but the bending of its pins."""
    drive = changed(case, **changes)
    face = cyclofem.face(drive, "analytic", sharing="solid", angle=25, quality="draft")
    pins = solid(drive).satellites[0].pins
    load = face.load
    centre = np.trapezoid(load.line_load * load.position, load.position) / load.force / WIDTH - 0.5
    assert load.force == pins.force.max()
    assert pins.load_centre[face.pin] < -0.02
    assert centre == pytest.approx(pins.load_centre[face.pin], abs=0.02)
    assert not any("slope of the elastic shafts" in each for each in face.warnings)


@pytest.fixture(scope="module")
def optimised(case):
    return cyclofem.face(case, "analytic", angle=25, optimise=True, quality="draft")


def with_relief(case, load):
    relief = load.relief
    return changed(case, **{f"face__{key}": getattr(relief, key) for key in vars(relief)})


def test_the_best_designs_are_confirmed_as_a_user_would_solve_them(case, optimised):
    assert list(optimised.confirmed) == list(optimised.designs)
    for name, load in optimised.designs.items():
        solution = solid(with_relief(case, load))
        design = optimised.confirmed[name]
        assert design.load_factor == pytest.approx(solution.face_load_factor)
        assert design.peak_pressure == pytest.approx(solution.max_pin_pressure)
    assert not cyclofem.face(case, "analytic", angle=25, optimise=True, confirm=False, quality="draft").confirmed


def test_the_fillet_of_a_cycle_is_the_worst_of_its_angles(case, optimised):
    drive = with_relief(case, optimised.designs["freed"])
    cycle = cyclofem.sweep(drive, "solid", 2, quality="draft", torsion=False)
    each = {solution.angle: worst_fillet(drive, solution, "draft") for solution in cycle.solutions}
    assert cycle.fillet == each[cycle.fillet_angle] == max(each.values(), key=lambda fillet: fillet.von_mises)
