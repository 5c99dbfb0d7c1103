"""Modules whose loading the command puts off."""

import importlib
import sys

import pytest

from cyclofem.lazy_modules import put_off


@pytest.fixture
def package(tmp_path, monkeypatch, capsys):
    folder = tmp_path / "slow_package"
    folder.mkdir()
    (folder / "__init__.py").write_text("print('ran')\nfrom slow_package.part import small\nlarge = 2 * small\n")
    probe = "try:\n    from slow_package import _optional\nexcept ImportError:\n    small = 21\n"
    (folder / "part.py").write_text(probe)
    monkeypatch.syspath_prepend(tmp_path)
    put_off("slow_package")
    yield importlib.import_module("slow_package")
    for name in ("slow_package", "slow_package.part"):
        sys.modules.pop(name, None)


def test_a_submodule_loads_without_its_package(package, capsys):
    assert package.part.small == 21
    assert capsys.readouterr().out == ""


def test_the_first_name_runs_the_package_once(package, capsys):
    assert (package.large, package.small) == (42, 21)
    assert not hasattr(package, "missing")
    assert capsys.readouterr().out == "ran\n"


def test_a_missing_module_stays_missing():
    put_off("no_such_package")
    assert "no_such_package" not in sys.modules
