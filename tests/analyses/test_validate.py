"""The comparisons in validation/, where each expected value has its source, and the command that runs them."""

import importlib
import json
import math
import re
from pathlib import Path

import pytest

import cyclofem
from cyclofem.analyses.validate import suite
from cyclofem.analyses.validate.pins import pins_of, read_pins
from cyclofem.analyses.validate.verdicts import KINDS, Check, baseline, not_reproduced, worst_of
from cyclofem.case.materials import STEEL
from validation import COMPARISONS, reduced_against_resolved
from validation.drives import random_drive
from validation.faults import FAULTS
from validation.front_page import CASES

ROOT = Path(__file__).parents[2]

# For each figure of the README, the words in the names of the rows that must hold it.
PLANE_FORCES = {r"within (\d+) % of the largest force": "force"}
README_FIGURES = {
    "hertz_block": {r"Hertz's closed form .* within (\d+) %": "peak pressure"},
    **dict.fromkeys(("calculix", "calculix_drives", "calculix_housing"), PLANE_FORCES),
    "solid_calculix": {r"within (\d+) % in force": "force", r"(\d+) % in the face load factor": "load factor"},
}

BY_COST = sorted(COMPARISONS, key=COMPARISONS.get, reverse=True)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (COMPARISONS[name] > 10)) for name in BY_COST]
)
def test_comparison(name):
    rows = cyclofem.validate(name, jobs=1).rows
    assert not [row for row in rows if row.verdict == "fail"]
    assert all(len(row.source) > 2 for row in rows)
    for claim, words in README_FIGURES.get(name, {}).items():
        quoted = float(re.search(claim, (ROOT / "README.md").read_text(encoding="utf-8"))[1]) / 100
        guards = [row for row in rows if words in row.name and row.kind != "consistency" and not row.skipped]
        assert max(row.tolerance for row in guards) <= quoted if guards else all(row.skipped for row in rows)
    assert set(read_pins(suite.pin_file(name))) == set(pins_of(rows)) or any(row.skipped for row in rows)
    page = (ROOT / "docs/validation-tables.md").read_text(encoding="utf-8")
    section = page.split(f"\n## {name}\n")[1].split("\n## ")[0]
    assert len(re.findall(r"\| (pass|not reproduced \(\d+\)) \|", section)) == len(rows), "run: make validate"


@pytest.mark.filterwarnings("ignore::cyclofem.DesignWarning")
@pytest.mark.parametrize("name", COMPARISONS)
def test_a_comparison_states_its_kind_and_the_reasons_for_its_tolerances(name):
    module = importlib.import_module(f"validation.{name}")
    assert module.KIND in KINDS
    assert module.TOLERANCES.strip()


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.title)
def test_each_seeded_fault_still_applies(fault):
    source = (ROOT / "src/cyclofem" / fault.file).read_text(encoding="utf-8")
    compile(fault.seeded(source), fault.file, "exec")
    assert set(fault.comparisons) <= set(COMPARISONS)
    assert fault.wrong in (ROOT / "docs/validation-faults.md").read_text(encoding="utf-8")


def test_the_front_page_shows_each_case_with_its_picture():
    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    pictures = re.findall(r"!\[.*\]\((.*)\)", page)
    assert [Path(each).stem for each in pictures] == [case.comparison for case in CASES], "run: make validate"
    assert all((ROOT / "docs" / each).exists() for each in pictures)


def test_every_comparison_is_in_the_suite():
    files = {file.stem for file in (ROOT / "validation").glob("*.py") if "def checks(" in file.read_text("utf-8")}
    assert files == set(COMPARISONS)


@pytest.mark.parametrize("seed", range(1008, 1020))
def test_reduced_meets_resolved(seed):
    rows = reduced_against_resolved.compare(*random_drive(seed, most_pins=24, most_satellites=2))
    assert {row.verdict for row in rows} == {"pass"}


def test_verdicts():
    assert Check("", 1.01, 1, 0.015).verdict == "pass"
    for row in (Check("", 1.02, 1, 0.015), Check("", math.nan, 1, 1), Check("", None, 1, 1), Check("", 0, 0, 1)):
        assert row.verdict == "fail"
    assert Check("", 1, 1, 1, skipped="no program").verdict == "skipped"


def test_the_worst_row_is_the_one_that_fails():
    loose = Check("loose", 1.05, 1, 0.1)
    assert worst_of([loose, Check("tight", 1.009, 1, 0.01)]).name == "tight"
    assert worst_of([loose, Check("", math.nan, 1, 0.1), loose]).verdict == "fail"


@pytest.fixture
def run_rows(monkeypatch, tmp_path):
    """Runs the given rows as a comparison of the kind "closed form", with the given pinned values."""
    suite.run_comparison("kirsch_hole")
    monkeypatch.setattr(suite, "pin_file", lambda _: tmp_path / "pins.json")

    def run(rows, pins):
        (tmp_path / "pins.json").write_text(json.dumps(pins))
        monkeypatch.setattr(suite._suite().kirsch_hole, "checks", lambda: rows)
        return cyclofem.validate("kirsch_hole", jobs=1)

    return run


@pytest.mark.parametrize(
    ("value", "pins", "verdict"),
    [
        (805, {"row": 800}, "explained"),
        (809, {"row": 800}, "fail"),
        (740, {"row": 800}, "fail"),
        (1e9, {"row": 800}, "fail"),
        (math.nan, {"row": 800}, "fail"),
        (None, {"row": 800}, "fail"),
        (800, {}, "fail"),
        (None, {}, "explained"),
    ],
)
def test_a_figure_that_is_not_reproduced_must_keep_its_pinned_value(run_rows, value, pins, verdict):
    rows = [not_reproduced("row", value, 740, "Cause unknown."), Check("row", value, 740, 1, explanation="Why.")]
    assert [row.verdict for row in run_rows(rows, pins).rows] == [verdict] * 2


def test_a_baseline_is_compared_with_its_pinned_value(run_rows):
    result = run_rows([baseline(name, 5) for name in "abc"], {"a": 5.01, "b": 5.1})
    assert [row.verdict for row in result.rows] == ["pass", "fail", "fail"]
    assert {row.kind for row in result.rows} == {"consistency"}


def test_two_pinned_rows_may_not_share_a_name():
    with pytest.raises(ValueError, match="two rows"):
        pins_of([baseline("a", 1), baseline("a", 2)])


def test_kinds_and_formulas_are_counted_apart(run_rows):
    rows = [Check("a", 1, 1, 0.1), Check("b", 1, 1, 0.1, fe=False), Check("c", 2, 1, 0.1, kind="paper")]
    counts = run_rows(rows, {}).counts_by_kind
    found = {
        (kind, subject, verdict): count
        for kind in counts
        for subject in counts[kind]
        for verdict, count in counts[kind][subject].items()
        if count
    }
    assert found == {
        ("closed form", "fe", "pass"): 1,
        ("closed form", "formula", "pass"): 1,
        ("paper", "fe", "fail"): 1,
    }


def test_a_wrong_modulus_makes_rows_fail(command, monkeypatch, tmp_path):
    monkeypatch.setitem(STEEL.__dict__, "youngs_modulus", 200_000.0)
    page = tmp_path / "page.md"
    status, out, err = command("validate", "hertz_block", "persson_pin", "kirsch_hole", "--jobs", 1, "-o", page)
    assert status == 1
    assert "rows failed" in err
    # Stress around a free hole does not depend on the modulus.
    assert set(re.findall(r"^FAIL (\w+)", out, re.MULTILINE)) == {"hertz_block", "persson_pin"}
    assert "| FAIL |" in page.read_text(encoding="utf-8")


def test_the_command_gives_whole_rows_and_counts_no_missed_figure_as_a_pass(command):
    status, record, _ = command("validate", "medovshchikov_2025", "kirsch_hole", "--json", "--jobs", 2)
    assert status == 0
    passes = [row for row in record["rows"] if row["verdict"] == "pass"]
    assert all(abs(row["error"]) <= row["tolerance"] and not row["reason"] and row["source"] for row in passes)
    assert record["counts"]["pass"] == len(passes) == len(record["rows"]) - record["counts"]["explained"]
    assert record["counts"]["explained"] > 0


def test_a_comparison_that_raises_is_a_failed_row_and_stops_no_other(monkeypatch):
    suite.run_comparison("kirsch_hole")
    monkeypatch.setattr(suite._suite().kirsch_hole, "checks", lambda: 1 / 0)
    result = cyclofem.validate(["kirsch_hole", "medovshchikov_2025"], jobs=1)
    assert result.counts["fail"] == 1
    assert result.counts["pass"] > 0


def test_an_unknown_comparison_is_refused(command):
    status, _, err = command("validate", "hertz_blok")
    assert status == 2
    assert "hertz_block" in err
