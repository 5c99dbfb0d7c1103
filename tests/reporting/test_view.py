"""Stored fields: the series for ParaView, the window's controls, and the scene in a browser."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest
from PIL import Image

import cyclofem
from cyclofem.reporting.scenes import disc_scene
from cyclofem.reporting.viewing import Request, stored_steps
from tests.drives import khv

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    with pytest.warns(cyclofem.RangeWarning, match="away from the contacts"):
        case = khv(satellite__count=2)
        return cyclofem.write_series(case, tmp_path_factory.mktemp("series"), "reduced", 4, quality="draft")


def browse(page, folder, *options):
    flags = "headless use-angle=swiftshader enable-unsafe-swiftshader disable-quic no-first-run disable-sync"
    flags += " disable-background-networking disable-component-update virtual-time-budget=20000"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    words = [BROWSER, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={folder / 'profile'}", *options]
    return subprocess.run([*words, page.as_uri()], capture_output=True, timeout=300, check=True).stdout.decode()


def painted(file):
    """The share of a picture in the dark violet of low stress."""
    red, green, blue = np.asarray(Image.open(file).convert("RGB"), int).T
    return np.mean((blue > green + 30) & (red < 110))


def test_vtk_plays_the_series_and_the_satellites_orbit(series):
    import pyvista

    reader = pyvista.PVDReader(series)
    assert reader.time_values == [0, 90, 180, 270]
    reader.set_active_time_value(90)
    first, cylinders, second, _ = reader.read()
    for satellite, centre in ((first, [0, 3.5, 0]), (second, [0, -3.5, 20])):
        distance = np.linalg.norm(satellite.points - centre, axis=1)
        assert (distance.min(), distance.max()) == pytest.approx((31, 114), abs=0.05)
    assert first["principal"].sum(axis=1) == pytest.approx(first["stress"][:, :3].sum(axis=1))
    assert np.abs(cylinders["force"].sum(axis=0)).max() < 1e-5 * np.abs(cylinders["force"]).max()


def test_a_shorter_series_leaves_no_old_steps(command, drive_file, tmp_path):
    for steps in (3, 2):
        assert (
            command("export", drive_file, "--paraview", "--model", "rigid", "--steps", steps, "-o", tmp_path / "s")[0]
            == 0
        )
    assert len(list((tmp_path / "s").glob("*.vtu"))) == 2
    assert cyclofem.view(tmp_path / "s", angle=170, picture=tmp_path / "forces.png") == 180


def test_the_keys_step_through_angles_and_fields(series):
    request = asdict(Request(stored_steps(series, 1), 0, "von_mises", 0, None, "Satellite 1", picture="unused.png"))
    script = f"""
from cyclofem.reporting.view_process import Viewer
viewer = Viewer({request!r})
viewer.add_controls()
viewer.plotter.show(auto_close=False)
events = viewer.plotter.iren.interactor
for key in ("Left", "Up"):
    events.SetKeySym(key)
    events.InvokeEvent("KeyPressEvent")
before = viewer.plotter.actors["satellite"].bounds
viewer.change(warp=1000)
assert before != viewer.plotter.actors["satellite"].bounds
assert viewer.plotter.scalar_bars["maximum shear stress, MPa"].GetDrawAboveRangeSwatch()
print(ascii(viewer.caption))
"""
    child = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert child.returncode == 0, child.stderr
    assert "angle of 270" in child.stdout and "maximum shear" in child.stdout and "smooths" in child.stdout
    assert "magnified 1000 times" in child.stdout and "e-0" not in child.stdout


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
def test_the_scene_draws_in_a_browser(command, series, tmp_path):
    page, shot = tmp_path / "scene.html", tmp_path / "shot.png"
    assert command("view", series.parent, "--html", page, "--png", tmp_path / "own.png", "--angle", 90)[0] == 0
    browse(page, tmp_path, "--window-size=1280,960", f"--screenshot={shot}")
    assert painted(shot) > 0.08 and painted(tmp_path / "own.png") > 0.08
    # Each angle has the satellite, its cylinders and its forces.
    move = """<script>const timer = setInterval(() => {
      if (!document.getElementById("caption").dataset.shown) return;
      clearInterval(timer);
      const slider = document.getElementById("angle");
      const shown = () => global.renderWindow.getRenderers().flatMap((each) => each.getActors())
        .map((each) => +each.getVisibility());
      const before = shown().join("") + document.getElementById("words").textContent.split("\\n")[0];
      slider.value = 3;
      slider.dispatchEvent(new Event("input"));
      document.title = before + ";" + shown().join("") + document.getElementById("words").textContent.split("\\n")[0];
    }, 50)</script>"""
    page.write_text(page.read_text("utf-8") + move, "utf-8")
    dom = browse(page, tmp_path, "--dump-dom")
    assert "<canvas" in dom
    assert re.search("000111000000Satellite 0 at a crank angle of 90°.*;000000000111Satellite 0 [a-z ]*270°", dom)


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium")
@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
def test_nothing_in_the_report_scrolls_sideways_on_a_phone(tmp_path):
    tables = {"life": {"steel": "case_hardened"}, "lubricant": {"viscosity": 0.1}, "friction": {"coefficient": 0.05}}
    cyclofem.run(khv(satellite__count=2, load__speed=500, **tables), tmp_path, steps=4, quality="draft")
    # A frame, as the browser's own window cannot be so narrow.
    measure = """<script>onload = () => {
      const all = [...document.querySelectorAll("html, .table, figure, p")];
      const wide = all.filter((each) => each.scrollWidth > each.clientWidth + 1);
      parent.postMessage("too wide: " + wide.map((each) => each.textContent.slice(0, 30)) + ".", "*");
    }</script>"""
    report = tmp_path / "report.html"
    report.write_text(report.read_text("utf-8") + measure, "utf-8")
    frame = '<script>onmessage = (event) => document.title = event.data</script><iframe width="360" src="report.html">'
    (tmp_path / "phone.html").write_text(frame)
    assert "<title>too wide: .</title>" in browse(tmp_path / "phone.html", tmp_path, "--dump-dom", "--hide-scrollbars")


def test_no_arrow_covers_the_number_of_a_small_pin():
    scene = disc_scene(cyclofem.solve(cyclofem.example("rv155"), quality="draft"), 0)
    corners = scene["arrows"]
    along = corners + np.linspace(0, 1, 20)[:, None, None, None] * (np.roll(corners, 1, axis=1) - corners)
    nearest = np.linalg.norm(scene["label_points"][:, None] - along.reshape(-1, 2), axis=-1).min()
    assert list(scene["labels"]) == list(range(40))
    assert nearest * 550 / scene["half_height"] > 12  # pixels, which is half the width of a number


def test_the_force_of_a_spring_bearing_is_drawn(tmp_path):
    """All forces on a satellite balance, and so must their arrows."""
    solution = cyclofem.solve(khv(bearing__stiffness=1e6), quality="draft", folder=tmp_path)
    corners = disc_scene(solution, 0)["arrows"]
    arrows = corners[:, 0] - (corners[:, 3] + corners[:, 4]) / 2
    assert np.linalg.norm(arrows.sum(axis=0)) < 0.01 * np.linalg.norm(arrows, axis=1).max()
    assert np.linalg.norm(corners[-1, 0]) == pytest.approx(31)
    force = cyclofem.load_result(tmp_path).mesh("solve_cylinders_0")["force"]
    assert np.abs(force.sum(axis=0)).max() < 1e-5 * np.abs(force).max()


def test_what_cannot_be_shown_is_refused(command, series, tmp_path, monkeypatch):
    (tmp_path / "cut.vtu").write_bytes(next(series.parent.glob("*satellite_0.vtu")).read_bytes()[:5000])
    (tmp_path / "cut.pvd").write_text("<VTKFile")
    picture = "--png", tmp_path / "p.png"
    for words in (
        (tmp_path / "none",),
        (tmp_path,),
        (tmp_path / "cut.pvd",),
        (tmp_path / "cut.vtu", *picture),
        (series, "--satellite", 2),
        (series, "--warp", "nan"),
        (series, "--html", tmp_path / "drive.toml"),
    ):
        assert command("view", *words)[0] == 2, words
    assert not (tmp_path / "p.png").exists()
    if sys.platform == "linux":
        monkeypatch.delenv("DISPLAY", False), monkeypatch.delenv("WAYLAND_DISPLAY", False)
        status, _, err = command("view", series)
        assert status == 1 and "--html" in err
