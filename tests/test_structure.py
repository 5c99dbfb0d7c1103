"""What CONTRIBUTING.md and docs/architecture.md say of the source is true."""

import json
import os
import re
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

import cyclofem
from cyclofem.analyses import ANALYSES

ROOT, SOURCE = Path(__file__).parents[1], Path(cyclofem.__file__).parent

NEW_FILES = {
    "analyses/mass/__init__.py": "",
    "analyses/mass/compute.py": """
from dataclasses import dataclass
from cyclofem.geometry.disc import satellite_disc

@dataclass(frozen=True)
class Mass:
    volume: float
    warnings: tuple[str, ...] = ("mass: a warning",)

def mass_of(case):
    return Mass(satellite_disc(case).area * case.satellite.width)
""",
    "analyses/mass/report.py": """
from cyclofem.reporting.chapters import Chapter

def mass_chapter(mass):
    return Chapter("mass", "The mass chapter", {"volume": mass.volume, "warnings": mass.warnings}, ["Some text."])
""",
    "analyses/mass/in_run.py": """
from cyclofem.analyses.mass.compute import mass_of
from cyclofem.analyses.mass.report import mass_chapter as chapter

def plan(case):
    return lambda drive: mass_of(drive.case)
""",
    "api/mass.py": """
from cyclofem.analyses.mass.compute import mass_of
from cyclofem.api.cases import load_case, warn

def mass(case):
    result = mass_of(load_case(case))
    warn(result.warnings)
    return result
""",
    "cli/mass.py": """
'Weigh the satellite.'
from cyclofem.cli import options

def add_arguments(parser):
    options.add_case(parser)

def execute(arguments):
    import cyclofem
    from cyclofem.analyses.mass.report import mass_chapter
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    terminal.finish_chapter(arguments.json, case, mass_chapter(cyclofem.mass(case)))
""",
}


def test_a_new_analysis_needs_its_folder_its_command_its_function_and_one_line(tmp_path, drive_file):
    copy = shutil.copytree(SOURCE, tmp_path / "src" / "cyclofem")
    for name, text in NEW_FILES.items():
        (copy / name).parent.mkdir(exist_ok=True)
        (copy / name).write_text(text, encoding="utf-8")
    listed = copy / "analyses" / "__init__.py"
    line = '    Analysis("mass", tables=("friction",), in_run=True),\n'
    listed.write_text(listed.read_text("utf-8").replace("ANALYSES = (\n", f"ANALYSES = (\n{line}"), encoding="utf-8")

    def command(*words):
        env = os.environ | {"PYTHONPATH": str(copy.parent)}
        words = [sys.executable, "-m", "cyclofem", *map(str, words), "--json"]
        return json.loads(subprocess.run(words, env=env, cwd=tmp_path, capture_output=True, check=True).stdout)

    volume = command("mass", drive_file)["volume"]
    record = command("run", drive_file, "--quality", "draft", "--steps", 5)
    assert record["mass"]["volume"] == volume
    assert "mass: a warning" in record["warnings"]
    assert "The mass chapter" in (tmp_path / "results" / "report.html").read_text("utf-8")
    (tmp_path / "study.toml").write_text('format = 1\ncase = "drive.toml"\nmodel = "rigid"\ngrid.friction.pins = [0]')
    assert "do not read this table" in command("study", "study.toml", "--jobs", 1)["warnings"][0]


def test_the_list_names_every_folder_of_an_analysis():
    folders = {each.parent.name for each in (SOURCE / "analyses").glob("*/report.py")}
    assert folders - {"init"} == {each.name for each in ANALYSES}
    hooked = {each.parent.name for each in (SOURCE / "analyses").glob("*/in_run.py")}
    assert hooked - {"common"} == {each.name for each in ANALYSES if each.in_run}


def test_no_modules_import_each_other_in_a_loop():
    """Imports within functions and for type checkers count too."""
    graph = grimp.build_graph("cyclofem", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 100


def test_the_architecture_page_names_real_files_and_functions():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    places = re.findall(r"`([\w/]+/\w+\.py)`(?:: `([\w.]+)`)?", page)
    assert len(places) > 25
    for file, name in places:
        text = (SOURCE / file).read_text("utf-8")
        for word in filter(None, name.split(".")):
            assert re.search(rf"(def|class) {word}\b|^{word} =", text, re.MULTILINE), (file, name)
