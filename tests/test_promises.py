"""Programs written against a release keep working, and what it stored still opens."""

import csv
import json
import shutil

import meshio
import numpy as np
import pytest

import cyclofem
from cyclofem.parallel.checkpoints import Store
from cyclofem.parallel.fingerprint import digest
from docs import reference
from tests import interface

FORMAT_1 = interface.STORED / "format1"
RESULT = json.loads((FORMAT_1 / "result/results.json").read_text())
pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")


def check_pinned(now, start):
    pinned = interface.pinned(start)
    assert not interface.lacking(now, pinned), "these are promised, and must come back"
    assert not interface.lacking(pinned, now), "these are new; `make interface` promises them for good"


def test_names_signatures_and_case_keys_are_those_promised():
    check_pinned(interface.python_interface(), "python ")


def test_the_stub_has_the_public_names():
    assert interface.STUB.read_text("utf-8") == interface.stub(), "run `make interface`"


def test_flags_and_their_defaults_are_those_promised():
    check_pinned(interface.flags(), "flags ")


@pytest.mark.parametrize("name", reference.commands())
def test_json_keys_are_those_promised(name, tmp_path):
    check_pinned(interface.json_keys(name, tmp_path), f"json {name} ")


def test_the_pin_notices_an_argument_that_has_moved(monkeypatch):
    monkeypatch.setattr(
        cyclofem, "solve", lambda case, angle=0, model="resolved", *, quality="normal": 0, raising=False
    )
    cyclofem.solve.__annotations__["return"] = "Solution"
    with pytest.raises(AssertionError, match="must come back"):
        check_pinned(interface.python_interface(), "python ")


def within(stored, now):
    """Whether every stored value is still there; later releases may add keys."""
    if isinstance(stored, dict):
        return all(key in now and within(value, now[key]) for key, value in stored.items())
    return stored == now


@pytest.mark.parametrize("file", ["drive.toml", "result/results.json", "series/series.json", "study/study.json"])
def test_a_case_of_format_1_opens_whole(file):
    assert within(RESULT["case"], json.loads(cyclofem.load_case(FORMAT_1 / file).model_dump_json()))


@pytest.mark.parametrize("model", ["rigid", "resolved"])
def test_a_result_of_format_1_can_be_repeated(command, model):
    file, angle = FORMAT_1 / "result/results.json", RESULT["angle_deg"]
    again = command("solve", file, "--model", model, "--angle", angle, "--quality", "draft", "--json")[1]
    stored, now = ([pin["force"] for pin in each["satellites"][0]["pins"]] for each in (RESULT["models"][model], again))
    assert now == pytest.approx(stored, abs=0.005 * max(stored))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps({**RESULT, "format": 2}), "format 1, not 2"),
        ("[1]", 'no object "case"'),
        ('{"case": ', "not valid JSON"),
    ],
    ids=["later format", "no result", "cut short"],
)
def test_what_is_no_result_of_a_known_format_is_refused(command, tmp_path, text, cause):
    (tmp_path / "results.json").write_text(text)
    status, _, err = command("solve", tmp_path / "results.json")
    assert status == 2
    assert cause in err


def test_fields_of_format_1_open(tmp_path):
    assert cyclofem.view(FORMAT_1 / "series", "max_shear", html=tmp_path / "scene.html") == 0
    largest = meshio.read(FORMAT_1 / "series/step_0000_satellite_0.vtu").point_data["max_shear"].max()
    assert f"up to {largest:.4g} MPa" in (tmp_path / "scene.html").read_text(encoding="utf-8")


def test_the_rows_of_a_study_of_format_1_can_be_read():
    (folder,) = (FORMAT_1 / "study/stored").glob("study-*")
    store = Store(folder, digest(json.loads((folder / "inputs.json").read_text())))
    rows = json.loads((FORMAT_1 / "study/study.json").read_text())["rows"]
    stored = [store.load(f"{number:06}") for number in range(len(rows))]
    assert [each["numbers"].get("max_pin_force") for each in stored] == [row["max_pin_force"] for row in rows]


def test_a_study_folder_of_format_1_gives_its_table_again_and_keeps_its_rows(tmp_path):
    def table(folder):
        with (folder / "study/study.csv").open(encoding="utf-8") as stream:
            return list(csv.DictReader(stream))

    copy = shutil.copytree(FORMAT_1, tmp_path / "copy")
    cyclofem.study(copy / "study.toml", copy / "study", jobs=1)
    for old, new in zip(table(FORMAT_1), table(copy), strict=True):
        assert old.keys() <= new.keys()
        assert all(old[key] == new[key] for key in ("point", "drive.eccentricity", "load.torque", "model", "status"))
        assert np.isclose(*(float(row["max_pin_force"] or 0) for row in (old, new)), rtol=0.005)
    for file in (FORMAT_1 / "study/stored").rglob("*.json"):
        assert (copy / file.relative_to(FORMAT_1)).read_bytes() == file.read_bytes()
