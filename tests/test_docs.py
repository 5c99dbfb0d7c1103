"""The manual's examples run, and its tables say what the code does."""

import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import cyclofem
from cyclofem.case.materials import MATERIALS
from cyclofem.case.reading import example_text
from cyclofem.case.table import table_in
from cyclofem.cli import build_parser
from cyclofem.parsing.units import UNITS
from docs import reference
from tests import interface

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"[-+]?\d+(?:\.\d+)?"


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", read(page), re.DOTALL)


def commands_in(block):
    return [shlex.split(line, comments=True)[1:] for line in block.splitlines() if line.startswith("cyclofem ")]


def rows(page, heading):
    """The cells of the table whose first column has that heading."""
    lines = re.search(rf"\| {heading} \|.*\n.*\n((?:\|.*\n)+)", read(page))[1].splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def test_the_readme_example_prints_the_figures_under_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(dict(blocks("README.md"))["python"], {})
    claimed = re.search(r"about (\d+) N and (\d+) MPa", read("README.md")).groups()
    assert [*map(float, capsys.readouterr().out.split())] == pytest.approx([*map(float, claimed)], rel=0.005)
    assert (tmp_path / "results" / "report.html").exists()


def test_the_readme_quotes_the_textbook_peaks():
    claimed = re.search(r"force of (\d+) N and a peak pressure of (\d+) MPa", read("README.md")).groups()
    cycle = cyclofem.sweep(cyclofem.example("khv240"), "ideal", torsion=False)
    assert [round(cycle.max_pin_force), round(cycle.max_pin_pressure)] == [*map(int, claimed)]


def shows(printed, claimed):
    """Whether the line has the same words, and the same figures to 0.5 % or, for a percentage, to 0.5.

    The life of the teeth goes as the pressure to the power −13.2, so 0.5 % of pressure is 6.6 % of that life.
    """
    if re.sub(NUMBER, "#", printed).split() != re.sub(NUMBER, "#", claimed).split():
        return False
    tolerance = 0.066 if claimed.startswith("teeth ") else 0.005
    pairs = zip(re.findall(NUMBER, printed), re.findall(rf"({NUMBER})( %)?", claimed), strict=True)
    return all(abs(float(a) - float(b)) <= (0.5 if share else tolerance * abs(float(b))) for a, (b, share) in pairs)


@pytest.mark.slow
def test_the_tutorial_prints_what_it_shows(tmp_path, monkeypatch, command, capfd):
    page = "docs/tutorial.md"
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples/rv_disc.dxf", tmp_path)
    for language, block in blocks(page):
        if language == "toml":
            with Path("joint.toml").open("a", encoding="utf-8") as file:
                file.write(block)
        elif language == "sh":
            status, out, err = command(*commands_in(block)[0])
            assert status == 0, err
        elif language == "python":
            exec(block, {})
            out = capfd.readouterr().out
        else:
            missing = [line for line in block.splitlines() if not any(shows(each, line) for each in out.splitlines())]
            assert not missing, out
    case = tomllib.loads(Path("joint.toml").read_text(encoding="utf-8"))
    assert "guesses" not in case
    for key, value, _ in rows(page, "Key"):
        table, name = key.strip("`").split(".")
        assert case[table][name] == json.loads(value.strip("`")), key
    for name in ("modified.pdf", "forces.pdf", "stress.png", *re.findall(r"`((?:results|check)/[\w.]+)`", read(page))):
        assert Path(name).stat().st_size, name
    report = Path("results/report.html").read_text(encoding="utf-8")
    assert report.index('"warning">life') < report.index("<table") < report.index('"warning">ideal')
    for title in re.findall(r'(?:section|table) "(.*?)"', read(page)):
        assert f">{title}" in report


def test_the_glossary_has_only_real_keys():
    known = read("docs/case-file.md") + " ".join(key for keys in interface.pinned("json ").values() for key in keys)
    named = re.findall(r"`\[*([a-zA-Z][\w.]+)", read("docs/glossary.md"))
    others = {"draft", "normal", "fine", "ideal", "rigid", "reduced", "resolved", "solid"}  # qualities and models
    assert {name for name in named if not re.search(rf"\b{re.escape(name)}\b", known)} <= others


@pytest.mark.parametrize(
    "page",
    # The tutorial has its own test, and test_docstrings.py runs the examples of the reference.
    [page for page in PAGES[2:] if page.stem not in ("tutorial", "reference") and blocks(page)],
    ids=lambda page: page.stem,
)
@pytest.mark.slow
def test_examples_run(page, drive_file, monkeypatch, command, capfd):
    """Fragments of a case go into drive.toml, and meshes are drafts. Clusters and plugins have their own tests."""
    monkeypatch.chdir(drive_file.parent)
    cyclofem.write_profile(drive_file, "scan.csv")
    forces = cyclofem.solve(drive_file, "rigid", 30).satellites[0].pins.force
    Path("bench.csv").write_text("\n".join(map(str, forces)))
    case = tomllib.loads(example_text("khv240"))
    for language, block in blocks(page):
        if language == "toml" and "case" in (data := tomllib.loads(block)):
            Path("study.toml").write_text('quality = "draft"\n' + block, encoding="utf-8")
        elif language == "toml" and "latin_hypercube" in data:
            assert cyclofem.study({"case": drive_file, "model": "rigid", **data}, jobs=1).counts["ok"] > 100
        elif language == "toml" and "project" not in data:
            cyclofem.load_case(case | {name: case.get(name, {}) | table for name, table in data.items()})
            if data.keys().isdisjoint(case):
                drive_file.write_text(example_text("khv240") + block, encoding="utf-8")
            elif "wear" in data:
                cyclofem.write_case(case | data, drive_file)
        elif language == "python":
            exec(block, {})
            assert re.search(NUMBER, capfd.readouterr().out)
        for words in commands_in(block) * (language == "sh"):
            arguments = build_parser().parse_args(words)
            if not {"--scheduler", "palmgren"} & {*words} and words[0] != "validate":
                extra = ["--quality", "draft"] * hasattr(arguments, "quality") + ["--png", "v.png"] * (
                    words[0] == "view"
                )
                status, _, err = command(*words, *extra)
                assert status == 0, err


def test_the_reference_is_that_of_the_code():
    assert read("docs/reference.md") == reference.page(), "run `make reference`"


def test_the_case_file_page_has_every_key_with_its_default_and_no_other():
    documented = {key: row[1] for row in rows("docs/case-file.md", "Key") for key in re.findall(r"`([\w.]+)`", row[0])}
    tables = {
        name: table for name, field in cyclofem.Case.model_fields.items() if (table := table_in(field.annotation))
    }
    fields = {f"{name}.{key}": field for name, table in tables.items() for key, field in table.model_fields.items()}
    assert documented.keys() == {"name", "guesses", *fields}
    for key, field in fields.items():
        said = documented[key].replace("`", "").replace('"', "").split(", ")
        if field.is_required():
            assert said == [""], key
        elif isinstance(default := field.default, str | int | float):
            assert (f"{default:g}" if type(default) is float else str(default).lower()) in said, key


def test_the_case_file_page_has_the_units_and_materials():
    for kind, names in rows("docs/case-file.md", "Quantity"):
        assert names.replace("\\", "").split(", ") == [name for name in UNITS[kind] if name not in ("hours", "°")]
    listed = {name: [*map(float, values)] for name, *values in rows("docs/case-file.md", "Name")}
    assert listed == {name: [m.youngs_modulus / 1e3, m.poisson_ratio, m.density] for name, m in MATERIALS.items()}


def test_the_commands_page_has_every_command_and_only_real_json_keys():
    assert {row[0].strip("`").split()[0] for row in rows("docs/commands.md", "Command")} == reference.commands().keys()
    named = set(re.findall(r"`\.?([A-Za-z]\w+)`", read("docs/commands.md").partition("## JSON")[2]))
    assert named <= {*reference.commands(), *(key for keys in interface.pinned("json ").values() for key in keys)}


def test_the_citation_is_of_this_version():
    assert f"\nversion: {cyclofem.__version__}\n" in read("CITATION.cff")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / link if link else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", read(target))
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], anchor
