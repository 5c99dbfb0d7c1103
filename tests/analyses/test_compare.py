"""Models and outside results against a referee."""

import numpy as np
import pytest

import cyclofem
from tests.drives import khv

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.RangeWarning")
FORCES = cyclofem.solve(khv(), "rigid").table("pins", "force")[0]


def rows(form, first=0, scale=1):
    return "".join(form.format(k=k + first, f=f * scale) for k, f in enumerate(FORCES))


def compare_file(tmp_path, text, encoding="utf-8", **options):
    (file := tmp_path / "bench.csv").write_bytes(text.encode(encoding))
    return cyclofem.compare(khv(), ["rigid"], outside=file, **options)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("pin,force\n" + rows("{k},{f:.4f}\n"), "utf-8"),
        (rows("{f:.4f}\r\n"), "utf-8-sig"),
        (rows("{f:.4f}\n").replace(".", ","), "utf-8"),
        (rows("{k} {f:.6e}\r"), "ascii"),
        ("Bench 3, run 12\n\nPin;Force, kN\n" + rows("{k};{f:.7f}\r\n", 1, 1e-3).replace(".", ","), "cp1252"),
        ("Цевка\tСила (Н)\n" + rows("{k}\t{f:.4f}\n", 1), "cp1251"),
        ('"force_N","pin","angle_deg","pressure"\n' + rows('"{f:.4f}","{k}","0","1"\n'), "utf-16"),
        ("pin,force\n-,kN\n" + rows("{k},{f:.7f},\n", 0, 1e-3), "utf-8"),
        ("# pin force\n" + "".join(reversed(rows("{k} {f:.4f}\n").splitlines(True))), "utf-8"),
    ],
)
def test_ordinary_files_give_the_same_column(tmp_path, text, encoding):
    result = compare_file(tmp_path, text, encoding)
    assert result.norms["bench"].largest < 1e-6
    assert not [each for each in result.warnings if "Check the unit of force" in each]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("1\n2\n", "2 forces for 24 pins"),
        ("pin,force\n3,1\n4,2\n", "from 0 or from 1"),
        ("pin,force\n0,1\n30,2\n", "0 to 23"),
        ("pin,force\n0,1\n0,2\n", "several rows"),
        ("pin,force\n0,nan\n1,2\n", "line 2"),
        ("pin,force\n0,1\n1,\n2,3\n", "line 3"),
        ("pin,pressure\n0,1\n1,2\n", "named force"),
        ("pin,force [MPa]\n0,1\n1,2\n", "not a unit of force"),
        (rows("{k},-{f}\n"), "positive"),
    ],
)
def test_doubtful_files_are_refused(tmp_path, text, message):
    with pytest.raises(cyclofem.InputError, match=message):
        compare_file(tmp_path, text)


def test_norms_of_a_known_error_and_a_file_as_the_referee(tmp_path):
    result = compare_file(tmp_path, rows("{f:.8f}\n", scale=1.25), referee="bench")
    off = result.norms["rigid"]
    assert (off.largest, off.l2, off.l1, off.max_pin_force) == pytest.approx((0.2, 0.2, 0.2, -0.2))
    assert off.max_pin_pressure is None
    assert "carry 750 N·m" in result.warnings[0]


def test_a_file_brings_its_angles(tmp_path):
    cycle = cyclofem.sweep(khv(), "ideal", 9, torsion=False)
    forces = cycle.table("pins", "force")[:, 0]
    text = "angle,pin,force\n" + "".join(f"{40 * i},{k},{f}\n" for (i, k), f in np.ndenumerate(forces))
    (file := tmp_path / "cycle.csv").write_text(text)
    result = cyclofem.compare(khv(), ["ideal"], outside=[file])
    assert result.angles.tolist() == cycle.angles.tolist()
    assert result.norms["cycle"].largest < 1e-9
    with pytest.raises(cyclofem.InputError, match="no forces at a crank angle of 5"):
        cyclofem.compare(khv(), ["ideal"], outside=file, angle=5)


def causes(**changes):
    result = cyclofem.compare(khv(**changes), ["ideal", "reduced"], angle=10, quality="draft")
    gap = result.columns["reduced"].force - result.columns["ideal"].force
    assert sum(each.force for each in result.causes.values()) == pytest.approx(gap, abs=1e-6)
    return {name: np.abs(each.force).max() for name, each in result.causes.items()}


def test_each_cause_vanishes_with_its_reason():
    usual = causes()
    assert usual["clearance"] == 0
    assert min(usual["floating_centre"], usual["elasticity"]) > 500
    assert causes(bearing__stiffness=1e13)["floating_centre"] < 0.01
    assert causes(satellite__material="rigid")["elasticity"] < 0.01
    loose = causes(satellite__equidistant_modification=0.02, friction={"coefficient": 0.05})
    assert loose["floating_centre"] == usual["floating_centre"]
    assert min(loose["clearance"], loose["friction"]) > 50


def test_the_command_splits_the_gap_of_the_reference_drive(command, drive_file, tmp_path):
    status, record, _ = command("compare", drive_file, "--models", "ideal", "resolved", "-o", tmp_path / "c", "--json")
    assert (status, record["referee"], record["split_to"]) == (0, "resolved", "resolved")
    # The reference solution has 1947 N, and the textbook 1191 N.
    assert sum(each["max_pin_force"] for each in record["causes"].values()) == pytest.approx(1947 - 1191, abs=10)
    assert (tmp_path / "c" / "compare_causes.png").exists()


def test_a_cycle_with_resolved_as_the_referee(command, drive_file, tmp_path):
    options = "--steps", 4, "--quality", "draft", "-o", tmp_path / "c", "--json"
    _, record, err = command("compare", drive_file, "--models", "reduced", "--referee", "resolved", *options)
    assert record["angles_deg"] == [0, 90, 180, 270]
    assert record["columns"]["reduced"]["norms"]["largest"] < 0.01
    assert "may miss the peaks" in err
    assert (tmp_path / "c" / "compare_cycle.png").exists()


@pytest.mark.parametrize(
    "words",
    [("--models", "rigd"), ("--referee", "x"), ("--models", "rigid"), ("--angle", 0, "--cycle"), ("--formats", "pdf")],
)
def test_bad_choices_are_refused(command, drive_file, words):
    assert command("compare", drive_file, *words)[0] == 2


def test_a_column_of_remarks_is_passed_over_and_one_of_pins_is_no_force(tmp_path):
    remarks = "pin,force,remark\n" + rows("{k},{f:.6f},ok\n")
    assert compare_file(tmp_path, remarks).norms["bench"].largest < 1e-6
    with pytest.raises(cyclofem.InputError, match="no forces"):
        compare_file(tmp_path, "pin\n" + rows("{k}\n"))
