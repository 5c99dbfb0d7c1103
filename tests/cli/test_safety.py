"""Limits, interrupted writes, and text that must stay text."""

import csv
import json
import os
import signal
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import cyclofem
from cyclofem.reporting.files import staged
from tests.drives import changed, khv

HOSTILE = '=1+1"<script>alert(1)</script>$\\frac$\n*INCLUDE, INPUT=x\n";System "x";//../up\x1b[2J齿'
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs the resource limits of Linux")


def limited(limit, size, *words):
    """The command in a process of its own, under one of the system's limits."""
    code = f"import resource, sys; resource.setrlimit(resource.{limit}, ({size}, {size})); "
    code += "from cyclofem.cli import main; sys.exit(main())"
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, words)], capture_output=True, text=True, env=environment
    )


def with_pins(count):
    return khv(pins__count=count, drive__eccentricity=84 / count, pins__diameter=456 / count)


@pytest.mark.parametrize(
    ("key", "work"),
    [
        ("pins.count", lambda: with_pins(401)),
        ("bearing.rollers", lambda: changed(cyclofem.example("rv155"), cranks__count=999, bearing__rollers=999)),
        ("steps", lambda: cyclofem.sweep(khv(), steps=100_001)),
        ("steps", lambda: cyclofem.sweep(with_pins(400), steps=100_000)),
        ("steps", lambda: cyclofem.write_series(khv(), "never", steps=3601)),
        ("at", lambda: cyclofem.history(khv(), np.tile([40, 0], (201, 1)))),
        ("at", lambda: cyclofem.history(khv(), np.tile([40, 0], (100_001, 1)))),
        ("samples", lambda: cyclofem.reliability(khv(), samples=10**9)),
        ("quality", lambda: cyclofem.solve(with_pins(400), "reduced", quality="fine")),
        ("quality", lambda: cyclofem.solve(with_pins(400), "resolved", quality="fine")),
    ],
)
def test_work_past_a_limit_is_refused_before_any_meshing(monkeypatch, key, work):
    monkeypatch.setattr("cyclofem.fem.meshing.gmsh_session", None)
    with pytest.raises(cyclofem.InputError, match=rf"^{key}: .*(limit|to \d)"):
        work()


@posix
@pytest.mark.parametrize("name", ["solve", "fit"])
def test_a_huge_file_is_refused_under_a_cap_on_memory(tmp_path, name):
    with (tmp_path / "huge").open("w") as stream:
        stream.truncate(8_000_000_000)
    done = limited("RLIMIT_AS", 1_500_000_000, name, tmp_path / "huge")
    assert done.returncode == 2 and "over the limit" in done.stderr


@posix
def test_a_disk_that_fills_leaves_the_earlier_results(command, drive_file, tmp_path):
    words = "sweep", drive_file, "--model", "ideal", "-o", tmp_path / "s", "--steps"
    assert command(*words, 9)[0] == 0
    before = {file: file.read_bytes() for file in (tmp_path / "s").iterdir()}
    done = limited("RLIMIT_FSIZE", 20_000, *words, 10)
    assert done.returncode == 1 and "cannot write" in done.stderr and "Traceback" not in done.stderr
    assert {file: file.read_bytes() for file in (tmp_path / "s").iterdir()} == before


@posix
def test_a_full_disk_under_standard_output_gives_no_traceback(drive_file):
    words = [sys.executable, "-m", "cyclofem", "solve", drive_file, "--model", "ideal", "--json"]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (1, "error: [Errno 28] No space left on device\n")


@pytest.mark.parametrize(("while_moving", "left"), [(False, "old"), (True, "new")])
def test_ctrl_c_leaves_all_old_files_or_all_new_ones(tmp_path, monkeypatch, while_moving, left):
    names, replace = ["a.csv", "b.json", "c.png"], Path.replace
    for name in names:
        (tmp_path / name).write_text("old")
    if while_moving:
        monkeypatch.setattr(Path, "replace", lambda *paths: (replace(*paths), signal.raise_signal(signal.SIGINT)))
    with pytest.raises(KeyboardInterrupt), staged(tmp_path) as stage:
        for name in names:
            (stage / name).write_text("new")
            while_moving or signal.raise_signal(signal.SIGINT)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == dict.fromkeys(names, left)


def test_results_never_replace_the_file_that_they_came_from(tmp_path):
    (tmp_path / "compare.csv").write_text("force\n" + "1\n" * 24)
    with pytest.raises(cyclofem.InputError, match="would replace"):
        cyclofem.compare(khv(), "ideal", "ideal", outside=tmp_path / "compare.csv", folder=tmp_path)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(text)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_a_name_stays_text_in_every_file(command, drive_file, tmp_path):
    drive_file.write_text(drive_file.read_text().replace('"khv240"', json.dumps(HOSTILE)))
    out, draft = tmp_path / "out", ("--quality", "draft")
    for words in (
        ("run", drive_file, "-o", out, "--steps", 9, *draft),
        ("check", drive_file, "-o", out, "--formats", "svg"),
        ("mesh", drive_file, "-o", out / "disc.geo", *draft),
        ("export", drive_file, "--calculix", "-o", out / "disc.inp", *draft),
    ):
        status, printed, err = command(*words)
        assert status == 0 and "\x1b" not in printed + err
    page = Page((out / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags and "<script>alert(1)</script>" in page.text
    assert "<script>" in "".join(ElementTree.parse(out / "check.svg").getroot().itertext())
    assert json.loads((out / "results.json").read_text())["case"]["name"] == HOSTILE
    assert "System" not in (out / "disc.geo").read_text()
    assert all(line.startswith("**") for line in (out / "disc.inp").read_text().splitlines() if "INCLUDE" in line)
    assert {file.name for file in tmp_path.iterdir()} == {"drive.toml", "out"}
    assert {json.loads(file.read_text())["format"] for file in out.glob("*.json")} == {1}


def test_a_name_stays_text_in_a_table(tmp_path):
    (tmp_path / "forces.csv").write_text("force\n" + "1\n" * 24)
    with pytest.warns(cyclofem.RangeWarning, match="these forces carry"):
        cyclofem.compare(khv(), "ideal", "ideal", outside={HOSTILE: tmp_path / "forces.csv"}, folder=tmp_path / "out")
    with (tmp_path / "out" / "compare.csv").open(encoding="utf-8", newline="") as stream:
        cells = [cell for row in csv.reader(stream) for cell in row]
    assert any(HOSTILE in cell for cell in cells) and not any(cell.startswith("=") for cell in cells)
