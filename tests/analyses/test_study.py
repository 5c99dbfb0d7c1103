"""The study file, the table and the stored points."""

import csv
import errno
import json
import re
import threading
import tomllib
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.study.file import build_study, usual_form
from cyclofem.analyses.study.points import design_points
from cyclofem.models.rigid import Rigid
from cyclofem.parallel import checkpoints
from tests.drives import khv

HEAD = 'format = 1\ncase = "drive.toml"\n'


def points(text):
    problems = []
    plan = build_study(usual_form(tomllib.loads(HEAD + text), problems))
    assert not problems
    return design_points(plan)


def studied(folder=None, case=None, **keys):
    usual = {"case": case or khv(), "model": "rigid", "grid": {"load.torque": [150, 600]}}
    return cyclofem.study({**usual, **keys}, folder, jobs=1)


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr("cyclofem.reporting.files.Folder.save", lambda *_: None)
    monkeypatch.setattr("cyclofem.analyses.study.plots.plot_trends", lambda *_: None)


@pytest.mark.parametrize(
    "text",
    [
        '[grid]\nload.torque = [200, 400, 600]\n"pins.count" = [20, 22]',
        '[grid]\n"load.torque" = {from = 200, to = "0.6 kN*m", steps = 3}\npins.count = {from = 20, to = 22, step = 2}',
        '[Grid.Load]\nTorque = {min = "200 Nm", max = 600, num = 3.0}\n[Grid.pins]\ncount = [20.0, "22"]',
        "[grid.load.torque]\nstart = 200\nstop = 600\nstep = 200\n[grid.pins.count]\nfrom = 20\nto = 22\ncount = 2",
        'method = "grid"\n[parameters]\nload.torque = {values = [200, 400, 600]}\npins = {count = [20, 22]}',
    ],
)
def test_near_forms_give_the_same_grid(text):
    found = points(text)
    assert found == [(torque, count) for torque in (200, 400, 600) for count in (20, 22)]
    assert type(found[0][1]) is int


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('satellite.shift_modification = {from = "-30 um", to = 0.03, steps = 7}', np.arange(-3, 4) / 100),
        ('bearing.stiffness = {from = 1e4, to = "1 kN/um", steps = 3, scale = "log"}', [1e4, 1e5, 1e6]),
        ("pins.count = {from = 22, to = 20}", [22, 21, 20]),
        ('pins.material.youngs_modulus = ["70 GPa", 2e5]', [7e4, 2e5]),
        ('satellite.material = ["Steel", "rigid"]', ["steel", "rigid"]),
        ('load.on = "carrier"', ["carrier"]),
    ],
)
def test_values_are_exact_and_in_the_units_of_a_case(line, expected):
    assert [value for (value,) in points(f"[grid]\n{line}")] == list(expected)


def test_a_hypercube_has_one_sample_in_each_stratum():
    keys = 'load.torque = [100, "0.7 kN*m"]\npins.count = {from = 20, to = 25}\npins.material = ["steel", "brass"]\n'
    found = points(f"[latin_hypercube]\nsamples = 12\nseed = 5\n{keys}")
    torque, count, material = zip(*found, strict=True)
    assert sorted((each - 100) // 50 for each in torque) == list(range(12))
    assert sorted(count) == sorted([*range(20, 26)] * 2)
    assert material.count("brass") == 6
    assert found == points(f'method = "LHS"\nsamples = 12\nseed = 5\n[vary]\n{keys}')
    assert found != points(f"[lhs]\nsamples = 12\nseed = 6\n{keys}")
    both = points(f"[lhs]\nsamples = 12\nseed = 5\n{keys}[grid]\nsatellite.count = [1, 2]")
    assert both == [(satellites, *sample) for satellites in (1, 2) for sample in found]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[grid]\ndrive.excentricity = {from = 3, to = 4, steps = 2}", "did you mean 'drive.eccentricity'"),
        ("[grid]\npin.count = [20]", "did you mean 'pins.count'"),
        ("[grid]\ntorque = [1]", "did you mean 'load.torque'"),
        ("[grid]\npins = [1]", "is a table"),
        ("[grid]\nload.torque = []", "has no values"),
        ("[grid]\nload.torque = [nan]", "finite"),
        ("[grid]\nload.torque = [true]", "must be a number"),
        ('[grid]\nload.torque = ["3 mm"]', "unit of length"),
        ("[grid]\nload.torque = {from = 1, to = 2}", "needs steps"),
        ("[grid]\nload.torque = {form = 1, to = 2, steps = 2}", "did you mean 'from'"),
        ("[grid]\nload.torque = {from = 1, to = 2, steps = 0.25}", "number of values"),
        ("[grid]\nload.torque = {from = 1, to = 2, step = 0.3}", "does not end exactly at"),
        ("[grid]\nload.torque = {from = -1, to = 2, steps = 3, scale = 'log'}", "of the same sign"),
        ("[grid]\npins.count = [20.5]", "whole number"),
        ("[grid]\npins.count = {from = 20, to = 30, steps = 4}", "Use steps = 3,"),
        ('[grid]\npins.material = ["stel"]', "did you mean 'steel'"),
        ('[grid]\npins.material = {from = "steel", to = "brass"}', "List its values"),
        ('[grid]\nload.torque = [1]\n"load.torque" = [2]', "varied twice"),
        ('[grid]\npins.material = ["steel"]\n"pins.material.poisson_ratio" = [0.3]', "lies within"),
        ("angle = 5\nsteps = 9\n[grid]\nload.torque = [1]", "not both"),
        ("seed = 5\n[grid]\nload.torque = [1]", "only a [latin_hypercube] takes"),
        ('models = ["rigid", "Rigid"]\n[grid]\nload.torque = [1]', "twice"),
        ("[lhs]\nload.torque = [1, 2]", "latin_hypercube.samples: missing"),
        ("[lhs]\nsamples = 5\nsead = 1\nload.torque = [1, 2]", "did you mean 'seed'"),
        ("", "grid: missing"),
        # These would fill any memory if they were built.
        ("[grid]\nload.torque = {from = 1, to = 2, steps = 1e15}", "limit of 250000 rows"),
        ("[grid]\nload.torque = {from = 1, to = 2, step = 1e-300}", "limit of 250000 rows"),
        ("[lhs]\nsamples = 1e14\nload.torque = [1, 2]", "limit of 250000 rows"),
        ("[grid]\nload.torque = {from = 1, to = 501, step = 1}\npins.count = {from = 1, to = 500}", "501 × 500"),
    ],
)
def test_mistakes_are_refused_before_any_work(command, drive_file, text, message):
    (file := drive_file.with_name("study.toml")).write_text(HEAD + text)
    status, _, err = command("study", file, "-o", drive_file.with_name("out"))
    assert (status, message in err) == (2, True), err
    assert not drive_file.with_name("out").exists()


def test_all_mistakes_are_told_at_once(command, tmp_path, drive_file):
    text = 'case = "none.toml"\nmodel = "rigd"\nqualty = "fine"\n[grid]\nload.torqe = [1]\npins.count = [1.5]'
    (tmp_path / "study.toml").write_text(text)
    status, _, err = command("study", tmp_path / "study.toml")
    keys = {line.split(": ")[1] for line in err.splitlines()}
    assert (status, keys) == (2, {"format", "case", "models", "qualty", "grid.load.torqe", "grid.pins.count"})
    assert "this is a case" in command("study", drive_file)[2]


def test_the_table_holds_what_direct_solutions_give(command, drive_file, tmp_path):
    (file := tmp_path / "studies" / "a.toml").parent.mkdir()
    file.write_text(
        "format = 1\nname = '$\\oops$ <b>'\ncase = '..\\drive.toml'\nmodels = ['ideal', 'rigid']\nangle = '0.5 rad'\n"
        "[grid]\ndrive.eccentricity = [3, 5]\nsatellite.material = ['steel', 'plastic']\nload.torque = [150, 600]"
    )
    status, record, _ = command("study", file, "-o", tmp_path / "out", "--formats", "svg", "--json")
    assert (status, record["counts"]) == (0, {"ok": 8, "invalid": 8})
    with (tmp_path / "out" / "study.csv").open(newline="", encoding="utf-8") as stream:
        lines = list(csv.DictReader(stream))
    for row, line in zip(record["rows"][:8], lines, strict=False):
        with warnings.catch_warnings(action="always", record=True) as issued:
            case = cyclofem.load_case(drive_file, {key: row[key] for key in record["grid"]})
            direct = cyclofem.solve(case, row["model"], "0.5 rad")
        assert row["warnings"] == list(dict.fromkeys(str(each.message) for each in issued))
        assert line["warnings"] == " | ".join(row["warnings"]).replace("·", "*")
        expected = {
            "max_pin_force": direct.max_pin_force,
            "max_pin_pressure": direct.max_pin_pressure,
            "max_roller_force": direct.satellites[0].rollers.force.max(),
            "max_output_pin_pressure": direct.satellites[0].output_pins.peak_pressure.max(),
            "ring_rotation": direct.ring_rotation,
            "torsional_stiffness_Nm_per_arcmin": direct.torsional_stiffness,
        }
        for each in (row, line):
            assert {key: float(each[key]) for key in expected} == pytest.approx(expected, rel=1e-9)
    assert 0 < sum(bool(row["warnings"]) for row in record["rows"]) < 8
    # Linear springs with no gaps, and Hertz: four times the torque is twice the pressure.
    assert record["rows"][3]["max_pin_pressure"] == pytest.approx(2 * record["rows"][1]["max_pin_pressure"])
    for line in lines[8:]:
        assert (line["status"], line["max_pin_force"], line["ring_rotation"]) == ("invalid", "", "")
        assert line["reason"].startswith("drive.eccentricity")
    assert json.loads((tmp_path / "out" / "study.json").read_text())["rows"] == record["rows"]
    assert all("$\\oops$ &lt;b&gt;" in (tmp_path / "out" / name).read_text() for name in ("study.svg", "study_map.svg"))

    studied(tmp_path / "out")
    assert {each.name for each in (tmp_path / "out").glob("*.*")} == {"study.csv", "study.json", "study.png"}


def test_a_cycle_is_that_of_sweep():
    result = studied(steps=11, grid={"satellite.count": [2], "satellite.equidistant_modification": ["10 um"]})
    cycle = cyclofem.sweep(
        khv(satellite__count=2, satellite__equidistant_modification=0.01), "rigid", 11, torsion=False
    )
    names = "max_pin_force", "max_pin_pressure", "transmission_error", "worst_angle_deg", "steps"
    expected = cycle.max_pin_force, cycle.max_pin_pressure, cycle.transmission_error, cycle.worst_angle, 11
    assert [result.rows[0][name] for name in names] == pytest.approx(expected, rel=1e-9)


def test_the_page_on_studies_runs(capsys):
    page = (Path(__file__).parents[2] / "docs" / "studies.md").read_text(encoding="utf-8")
    whole, hypercube = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert (len(points(whole.split('drive.toml"', 1)[1])), len(points(hypercube))) == (30, 200)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert capsys.readouterr().out


def test_damaged_points_are_solved_again(tmp_path, no_plots):
    grid = {"load.torque": [100, 200, 300, 400, 500, 600]}
    studied(tmp_path, grid=grid)
    table, files = (tmp_path / "study.csv").read_bytes(), sorted(tmp_path.glob("stored/*/0*.json"))
    whole = [file.read_bytes() for file in files]
    assert {json.loads(each)["format"] for each in whole} == {1}
    altered = re.sub(rb'("max_pin_force": )', rb"\g<1>1", whole[2])
    for file, damaged in zip(files, (whole[0][:90], b"\0\xff" * 50, altered, whole[5], b"[]"), strict=False):
        file.write_bytes(damaged)
    assert studied(tmp_path, grid=grid).reused == 1
    assert ((tmp_path / "study.csv").read_bytes(), [file.read_bytes() for file in files]) == (table, whole)


def scaled(factor):
    class Scaled:
        """It would answer differently if it were used for a second row."""

        name, calls = "scaled", 0

        def solve(self, assembly):
            self.calls += 1
            return replace(Rigid().solve(assembly), ring_rotation=factor * self.calls)

    return Scaled()


def test_points_of_other_inputs_are_neither_used_nor_lost(tmp_path, monkeypatch, no_plots):
    first = studied(tmp_path)
    kept = {file: file.read_bytes() for file in tmp_path.glob("stored/*/*.json")}
    others = {"case": khv(satellite__width=21)}, {"angle": 1}, {"quality": "fine"}, {"grid": {"load.torque": [150, 6]}}
    assert [studied(tmp_path, **other).reused for other in others] == [0] * 4
    for factor, reused in ((1.0, 0), (2.0, 0), (1.0, 2)):
        result = studied(tmp_path, model=scaled(factor))
        assert (result.columns["ring_rotation"], result.reused) == ([factor] * 2, reused)
    with monkeypatch.context() as patch:
        patch.setattr(checkpoints, "own_build", lambda: "9.9")
        assert studied(tmp_path).reused == 0
    assert {file: file.read_bytes() for file in kept} == kept
    again = studied(tmp_path)
    assert (again.reused, again.rows) == (2, first.rows)


@pytest.mark.parametrize("full_at", [".tmp", "study.json"])
def test_a_full_disk_leaves_earlier_results_whole(tmp_path, monkeypatch, no_plots, full_at):
    studied(tmp_path)
    before, write = {file: file.read_bytes() for file in tmp_path.rglob("*.*") if file.is_file()}, Path.write_text

    def half(file, text, **options):
        if file.name.endswith(full_at) and "max_pin_force" in text:
            write(file, text[: len(text) // 2], **options)
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(file, text, **options)

    monkeypatch.setattr(Path, "write_text", half)
    with pytest.raises(cyclofem.CyclofemError, match="No space left"):
        studied(tmp_path, angle=5)
    assert {file: file.read_bytes() for file in before} == before
    assert not [*tmp_path.rglob("*.tmp"), *tmp_path.glob(".cyclofem-*")]


def test_a_key_that_no_model_reads_is_pointed_out():
    with pytest.warns(cyclofem.RangeWarning, match="life.hours: the built-in models do not read"):
        studied(grid={"life.hours": [1, 2]})


def test_an_object_that_cannot_travel_is_refused():
    model = scaled(1)
    model.lock = threading.Lock()
    with pytest.raises(cyclofem.InputError, match="Pass its class"):
        studied(model=model)


@pytest.mark.filterwarnings("ignore::cyclofem.RangeWarning")
def test_rows_take_the_checks_of_a_case():
    light, yielding, crushed = studied(grid={"load.torque": [600, 20_000, 6e6]}).rows
    assert (light["status"], light["warnings"]) == ("ok", [])
    assert yielding["status"] == "ok" and "beyond yield" in yielding["warnings"][0]
    assert crushed["status"] == "invalid" and "would crush" in crushed["reason"]


def test_a_modification_of_a_measured_profile_is_refused(tmp_path):
    cyclofem.write_profile(khv(), tmp_path / "teeth.csv")
    measured = cyclofem.load_case(khv(), {"satellite.profile": str(tmp_path / "teeth.csv")})
    with pytest.raises(cyclofem.InputError, match=r"shift_modification: this key has no effect"):
        studied(case=measured, grid={"satellite.shift_modification": [0, 0.01]})
