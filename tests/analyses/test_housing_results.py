"""The housing in the results of `stress` and `run`, in their files and in their pictures."""

import csv
import json
import subprocess
import sys
from dataclasses import asdict, replace
from functools import cache

import meshio
import numpy as np
import pytest
from PIL import Image

import cyclofem
from cyclofem.analyses.stress.housing_spots import housing_spots
from cyclofem.analyses.stress.report import stress_chapter
from cyclofem.arrays import from_xy
from cyclofem.export.vtu import write_step
from cyclofem.reporting.scenes import disc_scene
from cyclofem.reporting.viewing import Request, stored_steps

ANGLE = 100
CASE = {
    "format": 1,
    "drive": {"scheme": "khv", "eccentricity": 3},
    "pins": {"count": 14, "circle_diameter": 120, "diameter": 10},
    "satellite": {"count": 2, "width": 12, "spacing": 2},
    "output_pins": {"count": 6, "circle_diameter": 68, "diameter": 12},
    "bearing": {"outer_diameter": 36, "stiffness": 5e5},
    "housing": {
        **{"outer_diameter": 150, "groove_clearance": 0.004, "bore_diameter": 122.5},
        **{"bolts": 7, "bolt_circle_diameter": 140, "bolt_diameter": 5},
    },
    "load": {"torque": 200, "on": "ring"},
}


@cache
def study():
    return cyclofem.stress(CASE, angle=ANGLE, quality="draft")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    place = tmp_path_factory.mktemp("run")
    with pytest.warns(cyclofem.RangeWarning) as caught:
        cyclofem.run(CASE, place, angle=ANGLE, steps=25, quality="draft")
    assert not any("housing" in str(each.message) for each in caught)  # the answer includes it
    return place


def distance_to_pins(points, centres):
    return np.abs(points[:, None] - centres).min(axis=0)


@pytest.mark.parametrize(
    ("place", "name", "mesh_dependent"),
    [
        (66 * np.exp(2j * np.pi * 5 / 14), "groove 5", False),
        ((60 + 5.002 * np.exp(-1j * np.radians(77.85))) * np.exp(2j * np.pi * 13 / 14), "lip of groove 13", True),
        (67.5 * np.exp(2j * np.pi * 4 / 7), "bolt hole 4", True),
        (75 * np.exp(2j * np.pi * 3 / 14), "rim, behind groove 3", False),
    ],
)
def test_a_peak_is_named_by_its_place(place, name, mesh_dependent):
    solution = study().solution
    field = solution.housing.field
    node = np.argmin(np.abs(from_xy(field.points) - place * np.exp(1j * np.radians(ANGLE / 14))))
    planted = replace(field, von_mises=np.where(np.arange(len(field.points)) == node, 1e4, field.von_mises))
    first = housing_spots(study().case, replace(solution, housing=replace(solution.housing, field=planted)))[0]
    assert (first.name, first.mesh_dependent, first.von_mises) == (name, mesh_dependent, 1e4)


def test_stress_reports_the_housing():
    chapter = stress_chapter(study())
    record = chapter.record["housing"]
    solution = study().solution
    assert record["max_von_mises"] == study().housing_spots[0].von_mises == solution.housing.field.von_mises.max()
    at = record["max_groove_pressure_at"]
    # A pin is in equilibrium, so its groove carries the tooth's force.
    tooth_force = solution.table("pins", "force")[at["satellite"], at["pin"]]
    assert record["groove_force"][at["satellite"], at["pin"]] == pytest.approx(tooth_force, rel=1e-3)
    assert record["max_groove_pressure"] > tooth_force / (10 * 12)  # the mean over the pin's projected area
    assert any("depends on the mesh" in part for part in chapter.parts if isinstance(part, str))


@pytest.mark.parametrize("satellite", [0, 1])
def test_the_scene_has_the_grooves_around_the_pins(satellite):
    solution = study().solution
    scene = disc_scene(solution, satellite)
    centres = from_xy(solution.satellites[satellite].pins.centre)
    assert distance_to_pins(from_xy(scene["housing_points"]), centres) == pytest.approx(np.full(14, 5), abs=0.03)
    assert scene["housing_top"] < scene["top"]


@pytest.mark.parametrize("in_carrier", [False, True])
def test_the_files_have_the_grooves_around_the_pins(tmp_path, in_carrier):
    solution = study().solution
    files = write_step(study().case, solution, tmp_path, "", in_carrier)
    housing = meshio.read(tmp_path / files["housing" if in_carrier else "housing_1"])
    cylinders = meshio.read(tmp_path / files["cylinders_1"])
    centres = from_xy(cylinders.points[: 14 * 64, :2]).reshape(14, 64).mean(axis=1)
    points = from_xy(housing.points[:, :2])
    assert distance_to_pins(points, centres) == pytest.approx(np.full(14, 5), abs=0.01)
    assert cylinders.points[0, 2] == 14 * in_carrier
    # A bolt hole is held in the ring, and so moves by the ring's rotation alone.
    bolt = solution.housing.field.boundaries["bolt_0"]
    assert np.abs(housing.point_data["deformation"][bolt]).max() < 1e-12
    moved = from_xy(housing.point_data["displacement"][bolt, :2])
    assert abs(moved.mean()) == pytest.approx(70 * abs(solution.ring_rotation), rel=1e-3)


def share_of(file, colour):
    red, green, blue = np.asarray(Image.open(file).convert("RGB"), int).T
    return np.mean(colour(red, green, blue))


def yellow_to_brown(red, green, blue):
    return (red > 240) & (green > 150) & (blue < 232) & (red >= green)


def test_run_shows_the_housing_and_the_section(folder):
    record = json.loads((folder / "results.json").read_text())
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert ">The housing</h2>" in page and ">The whole reducer</h2>" in page
    assert {"housing.png", "grooves.png", "section.png", "housing_1.vtu"} <= set(record["files"])
    with (folder / "grooves.csv").open() as file:
        row = list(csv.DictReader(file))[14 + 3]
    assert (int(row["satellite"]), int(row["pin"])) == (1, 3)
    assert float(row["groove_force"]) == pytest.approx(
        record["models"]["resolved"]["satellites"][1]["pins"][3]["force"], abs=1
    )
    assert share_of(folder / "satellite_0.png", yellow_to_brown) > 0.08
    assert share_of(folder / "cycle.gif", lambda r, g, b: (abs(r - 220) < 8) & (abs(b - 198) < 8)) > 0.1


def test_view_gives_the_housing_its_own_scale(folder, tmp_path):
    picture = tmp_path / "view.png"
    request = asdict(Request(stored_steps(folder, 1), 0, "von_mises", 0, 500, "Satellite 1", picture=str(picture)))
    script = f"""
from cyclofem.reporting.view_process import Viewer
viewer = Viewer({request!r})
viewer.plotter.screenshot({str(picture)!r})
print([high for _, high, _ in viewer.scales.values()])
viewer.change(field=2)
assert len(viewer.plotter.scalar_bars) == 2 and "<div>housing, principal" in viewer.page().replace("\\\\u003c", "<")
"""
    child = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert child.returncode == 0, child.stderr
    satellite, housing = json.loads(child.stdout)
    assert satellite == 500 and housing < study().solution.housing.field.von_mises.max()
    assert share_of(picture, yellow_to_brown) > 0.08


def test_history_follows_one_turn_where_bolts_lengthen_the_period():
    with pytest.warns(cyclofem.RangeWarning, match="housing.bolts: the history follows the turn"):
        result = cyclofem.history(cyclofem.load_case(CASE, {"satellite.count": 1}), steps=36, quality="draft")
    angles = result.worst["dang_van"].angles
    assert (angles[-1] - angles[0], angles[0] % 360) == (360, 0)
