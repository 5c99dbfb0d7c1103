"""Files on Windows, whose ways are mocked here, and in Excel."""

import codecs
import csv
import errno
import io
import os
import stat
import sys
from pathlib import Path

import pytest

import cyclofem
from cyclofem.reporting.files import Folder, check_folder
from cyclofem.reporting.folders import replacing
from tests.drives import khv

OLD = "a.csv", "b.csv", "c.png", "old.svg"
NEW = "a.csv", "added.png", "b.csv", "c.png"


def write(folder, names, text):
    with replacing(Folder(folder), "result") as (stage, _):
        for name in names:
            (stage.path / name).write_text(text)


def contents(folder):
    return {file.relative_to(folder): file.is_file() and file.read_text() for file in folder.rglob("*")}


def refuse(monkeypatch, held):
    """As Windows does with a file that is open: it cannot be moved, replaced or removed."""

    def guarded(real):
        def call(*paths, **options):
            if held(*paths):
                raise PermissionError(errno.EACCES, "Access is denied")
            return real(*paths, **options)

        return call

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, guarded(getattr(Path, name)))


@pytest.mark.parametrize("name", [*OLD, "result.json"])
def test_a_file_that_is_open_elsewhere_is_named_and_all_earlier_files_stay(tmp_path, monkeypatch, name):
    write(tmp_path, OLD, "old")
    before = contents(tmp_path)
    with monkeypatch.context() as patch:
        refuse(patch, lambda *paths: tmp_path / name in paths)
        with pytest.raises(cyclofem.CyclofemError, match=rf"{name}: Access is denied.*close it"):
            write(tmp_path, NEW, "new")
    assert contents(tmp_path) == before
    write(tmp_path, NEW, "new")
    assert {file.name for file in tmp_path.iterdir()} == {*NEW, "result.json"}


def test_earlier_files_that_cannot_be_brought_back_are_kept(tmp_path, monkeypatch):
    write(tmp_path, OLD, "old")
    refuse(monkeypatch, lambda *paths: paths[-1] == tmp_path / "b.csv")
    with pytest.raises(cyclofem.CyclofemError, match="both old and new") as caught:
        write(tmp_path, NEW, "new")
    places = tmp_path, Path(str(caught.value).rpartition(" are in ")[2])
    for name in OLD:
        assert [(place / name).read_text() for place in places if (place / name).exists()] == ["old"]


@pytest.mark.skipif(sys.platform == "win32", reason="the mode stands for the access list here")
def test_files_are_staged_in_a_folder_with_the_usual_rights(tmp_path):
    """On Windows, a folder of mode 700 gives its files an access list for the owner alone, which moves with them."""
    before = os.umask(0o022)
    try:
        with Folder(tmp_path).staged() as stage:
            assert stat.S_IMODE(stage.path.stat().st_mode) & 0o777 == 0o755
    finally:
        os.umask(before)


def test_a_forbidden_folder_is_tried_once(tmp_path, monkeypatch):
    """On Windows, tempfile takes the refusal for a name that is in use, and tries two billion others."""
    tries = []

    def forbidden(path, *_, **__):
        tries.append(path)
        assert len(tries) == 1
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", forbidden)
        patch.setattr("tempfile._os", type("Windows", (), {**vars(os), "name": "nt"}))
        with pytest.raises(cyclofem.InputError, match=r"cannot write to .*Access is denied"):
            check_folder(tmp_path)


def in_excel(file):
    """Without a byte order mark, Excel reads a file in the code page of Windows."""
    raw = file.read_bytes()
    text = raw.decode("utf-8-sig" if raw.startswith(codecs.BOM_UTF8) else "cp1252", "replace")
    return list(csv.DictReader(io.StringIO(text)))


def in_a_program(file):
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
def test_a_study_has_our_symbols_in_ascii(tmp_path):
    plan = {"case": khv(), "model": "rigid", "grid": {"drive.eccentricity": [3.5, 5]}}
    found = cyclofem.study(plan, tmp_path, jobs=1)
    assert not all((row["reason"] + "".join(row["warnings"])).isascii() for row in found.rows)
    rows = in_excel(tmp_path / "study.csv")
    assert rows == in_a_program(tmp_path / "study.csv")
    assert list(rows[0]) == list(found.columns)
    assert "lambda" in rows[1]["reason"]


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
@pytest.mark.parametrize("name", ["стенд", "at 20°"])
def test_a_name_in_any_script_shows_in_excel_and_a_program_finds_every_key(tmp_path, name):
    (tmp_path / "forces.csv").write_text("force\n" + "1\n" * 24)
    cyclofem.compare(
        khv(), "ideal", "ideal", angle=30, outside={name: tmp_path / "forces.csv"}, folder=tmp_path / "out"
    )
    expected = {"angle_deg": "30", "satellite": "0", "pin": "5", f"{name}_force": "1"}
    for read in (in_excel, in_a_program):
        assert expected.items() <= read(tmp_path / "out" / "compare.csv")[5].items()
