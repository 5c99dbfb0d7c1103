import csv
import json
import re
import subprocess
import sys

import meshio
import numpy as np
import pytest
from PIL import Image

import cyclofem
from cyclofem.cli import main
from docs import reference
from validation.references import DATA

QUICK = "--quality", "draft", "--steps", 12


def test_help_loads_no_heavy_library():
    script = "import sys, cyclofem.cli; cyclofem.cli.build_parser().format_help(); "
    script += "print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "pydantic", "rich", "gmsh", "pyvista", "matplotlib"} & set(loaded)


def help_of(capsys, *words):
    with pytest.raises(SystemExit) as stopped:
        main([*words, "--help"])
    assert stopped.value.code == 0
    return capsys.readouterr().out


def test_help_lists_the_commands_in_groups_and_says_where_to_begin(capsys, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    text = help_of(capsys)
    sections = re.findall(r"(?m)^([A-Z].*):\n((?:  .*\n)+)", text)
    listed = [(title, " ".join(re.findall(r"(?m)^  (\w+)  +[A-Z]", lines))) for title, lines in sections]
    assert listed[1:] == [
        ("Describe a drive", "init check fit"),
        ("Solve it", "run solve sweep stress history face compare"),
        ("Rate it", "rate life wear reliability"),
        ("Design it", "size modify study"),
        ("View and export", "view mesh export"),
        ("About the program", "models validate"),
    ]
    assert re.findall(r"cyclofem (\w+) drive.toml", sections[0][1]) == ["init", "run"]
    assert max(map(len, text.splitlines())) < 80


@pytest.mark.parametrize("name", reference.commands())
def test_help_says_more_of_each_argument_than_its_default(capsys, name):
    assert "--json" in help_of(capsys, name)
    for argument in reference.arguments(reference.commands()[name]):
        assert len((argument.help or "").partition("(default")[0].split()) >= 3, argument.dest


def test_init_keeps_an_existing_file(command, tmp_path):
    file = tmp_path / "new" / "rv.toml"
    assert command("init", file, "--example", "rv155", "--json")[0] == 0
    assert cyclofem.load_case(file).pins.count == 40
    status, _, err = command("init", file)
    assert (status, cyclofem.load_case(file).pins.count) == (2, 40)
    assert "--force" in err
    assert command("init", file, "--force")[0] == 0
    assert cyclofem.load_case(file).pins.count == 24


def test_solve_prints_the_fixed_keys():
    words = "solve", DATA / "rv155.toml", "--model", "resolved", "--quality", "draft", "--angle", "30", "--json"
    done = subprocess.run([sys.executable, "-m", "cyclofem", *words], capture_output=True, check=True)
    result, reference = json.loads(done.stdout), json.loads((DATA / "rv155.json").read_text())
    assert result["ring_rotation"] == pytest.approx(reference["ring_rotation"], rel=0.015)
    for kind in ("pins", "output_pins", "rollers"):
        contacts = result["satellites"][0][kind]
        assert [each["force"] for each in contacts] == pytest.approx(reference[kind]["force"], abs=5)
        assert all((each["peak_pressure"] > 0) == (each["force"] > 0) for each in contacts)
    assert result["mesh"]["dofs"] > 10_000


def test_solve_prints_a_table(command, drive_file):
    status, out, _ = command("solve", drive_file, "--model", "ideal")
    assert status == 0
    assert re.search(r"ring pin \d+ +0 +1191 ", out)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "absent.toml"], "absent.toml: cannot be read"),
        (["solve", "{}", "--angle", "nan"], "angle: cannot read"),
        (["sweep", "{}", "--steps", "0"], "steps: must be"),
        (["run", "{}", "-o", "{}"], "is a file, not a folder"),
        (["mesh", "{}", "-o", "disc.stl"], "must end in .msh"),
        (["mesh", "{}", "-o", "disc.msh", "--satellite", "1"], "satellite: must be a whole number from 0 to 0"),
        (["modify", "{}", "--backlash", "1 mm"], "unit of length"),
        (["modify", "{}", "--backlash", "1", "--model", "ideal"], "ideal ignores profile modifications"),
        (["init", "--example", "rv"], "example: there is no"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(command, drive_file, monkeypatch, words, message):
    monkeypatch.chdir(drive_file.parent)
    status, out, err = command(*(word.format(drive_file) for word in words), "--json")
    assert (status, out) == (2, "")
    assert message in err
    assert list(drive_file.parent.iterdir()) == [drive_file]


def test_no_convergence_exits_1(command, drive_file, monkeypatch):
    monkeypatch.setattr("cyclofem.fem.contact.solver.MAX_ITERATIONS", 1)
    status, out, err = command("solve", drive_file, "--quality", "draft", "--json")
    assert (status, out) == (1, "")
    assert "did not converge" in err


def test_warnings_reach_both_streams(command):
    status, result, err = command("solve", DATA / "khv240_clearance.toml", "--model", "ideal", "--json")
    assert status == 0
    assert f"warning: {result['warnings'][0]}" in err


def test_sweep_writes_tables_plots_and_a_gif(command, drive_file, tmp_path):
    status, result, _ = command("sweep", drive_file, "--model", "ideal", "--steps", 90, "-o", tmp_path / "s", "--json")
    assert status == 0
    assert (result["max_pin_force"], result["max_pin_pressure"]) == pytest.approx((1192.8, 685.9), abs=0.05)
    with (tmp_path / "s" / "cycle.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert [float(row["max_pin_force"]) for row in rows] == pytest.approx(result["by_angle"]["max_pin_force"])
    with Image.open(tmp_path / "s" / "cycle.gif") as gif:
        assert gif.n_frames == 60
    names = {"cycle.csv", "cycle.gif", "cycle.png", "twist.csv", "twist.png", "sweep.json"}
    names |= {"compliance.png", "spectrum.csv", "tooth_load.csv", "tooth_load.png"}
    assert {file.name for file in (tmp_path / "s").iterdir()} == names


def test_modify_prints_keys_for_the_case_file(command, drive_file, tmp_path):
    status, out, _ = command("modify", drive_file, "--backlash", 1, "--model", "rigid", "--steps", 12, "-o", tmp_path)
    assert status == 0
    advice = dict(re.findall(r'(\w+_modification) = "(.*)"', out))
    case = cyclofem.load_case(drive_file, {f"satellite.{key}": value for key, value in advice.items()})
    best = json.loads((tmp_path / "modify.json").read_text())["best"]
    assert cyclofem.sweep(case, "rigid", 12).max_pin_pressure == pytest.approx(best["max_pin_pressure"], rel=1e-4)


def test_run_then_run_again_where_nothing_renders(command, drive_file, tmp_path, monkeypatch):
    folder = tmp_path / "out"
    drive_file.write_text(drive_file.read_text().replace('"khv240"', '"<b>привод</b>"'), encoding="utf-8")
    status, result, _ = command("run", drive_file, "-o", folder, *QUICK, "--json")
    assert (status, result["notes"]) == (0, [])
    assert json.loads((folder / "results.json").read_text()) == result
    assert result["version"] == cyclofem.__version__
    assert cyclofem.load_case(result["case"]) == cyclofem.load_case(drive_file)
    assert result["angle_deg"] == result["sweep"]["worst_angle_deg"]
    assert result["deviation_from_resolved"]["reduced"]["pin_forces"] < 0.015
    assert result["deviation_from_resolved"]["ideal"]["max_pin_force"] < -0.3
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert report.index(f"pressure is {result['max_pin_pressure']:.4g} MPa") < report.index("<img")
    assert "&lt;b&gt;привод" in report
    assert re.findall(r'(?:src|href)="(?!#)(.{5})', report) == ["data:"] * 10
    assert re.findall(r'href="#(\w+)"', report) == re.findall(r'<h2 id="(\w+)"', report) != []
    force, angle = re.search(r'"answer">Over the cycle, the peak pin force is (\S+) N.*?angle (\S+)°', report).groups()
    cycle = result["sweep"]["by_angle"]
    assert float(force) == pytest.approx(max(cycle["max_pin_force"]), rel=0.015)
    assert np.interp(float(angle), cycle["angle_deg"], cycle["max_pin_force"]) == pytest.approx(float(force), rel=0.015)
    assert "for one crank angle only" in report and "half as stiff" in report and "all loads repeat" in report
    field = meshio.read(folder / "satellite_0.vtu")
    assert field.point_data["von_mises"].max() == result["models"]["resolved"]["satellites"][0]["max_von_mises"]
    for name in ("satellite_0.png", "contact.png"):
        red, _, blue = np.asarray(Image.open(folder / name).convert("RGB"), int).T
        assert np.mean(blue > red + 10) > 0.2  # the colour scale's low end covers the satellite

    # VTK kills its process where there is no OpenGL; this stand-in does the same.
    (tmp_path / "pyvista.py").write_text("import os\nos._exit(139)\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (folder / "mine.png").write_text("the user's own")
    status, result, err = command("run", drive_file, "-o", folder, *QUICK, "--angle", 0, "--json")
    assert status == 0
    assert result["max_pin_force"] == pytest.approx(1946.5, rel=0.015)
    assert "libegl1" in err
    assert "libegl1" in (folder / "report.html").read_text(encoding="utf-8")
    assert {file.name for file in folder.iterdir()} == {*result["files"], "mine.png"}
    assert "contact.png" not in result["files"]


def test_a_failed_write_keeps_the_earlier_files(command, drive_file, tmp_path, monkeypatch):
    words = "sweep", drive_file, "--model", "ideal", "-o", tmp_path / "s", "--steps"
    assert command(*words, 9)[0] == 0
    before = {file: file.read_bytes() for file in (tmp_path / "s").iterdir()}

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("cyclofem.analyses.sweep.animation.write_animation", full)
    status, _, err = command(*words, 10)
    assert status == 1
    assert "No space left" in err
    assert {file: file.read_bytes() for file in (tmp_path / "s").iterdir()} == before
