"""Results in a notebook or in another program: short tables, figures, data frames, meshes, and files read back."""

import json
import pickle
import sys
from itertools import pairwise

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import cyclofem
from cyclofem.result_base import Result
from docs import reference
from tests.drives import changed, khv, reducer
from tests.interface import STORED

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")

SMALL = STORED / "format1" / "drive.toml"
QUICK = {"quality": "draft"}


def small(**changes):
    return changed(cyclofem.load_case(SMALL), analysis__solid=False, **changes)


def fitted(folder):
    cyclofem.write_profile(SMALL, folder / "scan.csv")
    return cyclofem.fit(folder / "scan.csv")


def stored(folder):
    cyclofem.solve(small(), "rigid", folder=folder)
    return cyclofem.load_result(folder)


CALLS = {
    "check": lambda folder: cyclofem.check(SMALL),
    "compare": lambda folder: cyclofem.compare(small(), ["ideal", "reduced"], **QUICK),
    "face": lambda folder: cyclofem.face(small(), "analytic", angle=0, **QUICK),
    "fit": fitted,
    "freed_involute": lambda folder: cyclofem.freed_involute(11, 2, 1.5),
    "history": lambda folder: cyclofem.history(small(), steps=36, **QUICK),
    "life": lambda folder: cyclofem.life(small(), "rigid", stress=900),
    "load_result": stored,
    "modify": lambda folder: cyclofem.modify(small(), 6, "rigid", steps=4),
    "rate": lambda folder: cyclofem.rate(small(face=None), "ideal"),
    "reliability": lambda folder: cyclofem.reliability(small(), "rigid", 20, angle=0),
    "run": lambda folder: cyclofem.run(small(face=None, tolerances=None), steps=4, **QUICK),
    "size": lambda folder: cyclofem.size(100, 29, 1150, pin_load_factor=2),
    "solve": lambda folder: cyclofem.solve(small(lubricant={"viscosity": 0.1}), **QUICK),
    "stress": lambda folder: cyclofem.stress(small(), angle=0, **QUICK),
    "study": lambda folder: cyclofem.study(STORED / "format1" / "study.toml", jobs=1),
    "sweep": lambda folder: cyclofem.sweep(small(), "rigid", 8),
    "validate": lambda folder: cyclofem.validate("bearing_ratings", jobs=1),
    "wear": lambda folder: cyclofem.wear(small(), "rigid", coefficient=1e-12, hours=1, steps=1, angles=13),
}


def test_every_function_that_gives_a_result_is_tried_here():
    def gives_result(function):
        names = reference._named_in(function.__annotations__["return"])
        return any(issubclass(reference.results()[name], Result) for name in names)

    functions = reference.exported(lambda each: callable(each) and not isinstance(each, type))
    giving = {name for name, each in functions.items() if reference._named_in(each.__annotations__["return"])}
    assert giving - {"make_solution"} == set(CALLS)
    assert all(gives_result(functions[name]) for name in giving)


@pytest.mark.parametrize("name", CALLS)
def test_a_result_is_a_short_table_with_figures_and_data_frames(name, tmp_path):
    result = CALLS[name](tmp_path)
    assert 3 <= len(repr(result).splitlines()) <= 25
    assert len(repr(result)) < 3000
    assert result._repr_html_().count("<table>") == 1
    figures = result.plot()
    assert figures and all(isinstance(each, Figure) and each.get_label() for each in figures)
    assert figures[0]._repr_png_().startswith(b"\x89PNG")
    assert result.table_names
    for table in result.table_names:
        frame = result.to_pandas(table)
        assert len(frame) and len(frame.columns) > 1, table
    assert result.to_pandas().equals(result.to_pandas(result.table_names[0]))


def test_a_chart_fits_one_column_and_embeds_truetype_fonts(tmp_path):
    font_type = matplotlib.rcParams["pdf.fonttype"]
    solution = cyclofem.solve(khv(satellite__count=2), "rigid", 10)
    for figure in solution.plot(width=85):
        figure.savefig(tmp_path / "chart.pdf")
        pdf = (tmp_path / "chart.pdf").read_bytes()
        assert b"/FontFile2" in pdf and b"/Type3" not in pdf
        figure.draw_without_rendering()
        drawn = figure.get_tightbbox()
        assert 25.4 * figure.get_figwidth() == pytest.approx(85)
        assert 0 <= drawn.x0 < drawn.x1 <= figure.get_figwidth()
        for axes in figure.axes:
            assert not (axes.get_legend() and axes.get_legend().get_window_extent().overlaps(axes.bbox))
            ticks = [each.get_window_extent() for each in axes.get_xticklabels()]
            assert not any(left.overlaps(right) for left, right in pairwise(ticks))
    assert matplotlib.rcParams["pdf.fonttype"] == font_type
    with pytest.raises(cyclofem.InputError, match=r"width: .* in mm"):
        solution.plot(width=3.35)


def test_a_data_frame_has_the_numbers_of_the_result():
    solution = cyclofem.solve(khv(satellite__count=2), "rigid", 10)
    contacts = solution.to_pandas()
    pins = contacts[contacts.kind == "pins"].pivot(index="satellite", columns="index")
    assert np.array_equal(pins["force"], solution.table("pins", "force"))
    assert np.array_equal(pins["point_y"], solution.table("pins", "point")[..., 1])
    with pytest.raises(cyclofem.InputError, match=r"name: .*contacts"):
        solution.to_pandas("contact")


def test_without_pandas_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(cyclofem.CyclofemError, match="pip install pandas"):
        cyclofem.solve(khv(), "ideal").to_pandas()


def test_a_name_cannot_put_html_into_a_notebook():
    plan = {"format": 1, "name": "<b>x", "case": khv(), "model": "ideal", "angle": 0, "grid": {"load.torque": [1]}}
    assert "<b>" not in cyclofem.study(plan, jobs=1)._repr_html_()


def test_a_field_is_a_mesh_of_the_whole_satellite(tmp_path):
    """The area is that of a disc of 100 mm by Steiner's formula, less its bore and its holes."""
    from cyclofem.geometry.disc import satellite_disc

    case = small()
    plane = cyclofem.solve(case, folder=tmp_path, **QUICK).satellites[0].field
    solid = cyclofem.solve(case, "solid", fields=True, **QUICK).satellites[0].solid_field
    area = satellite_disc(case).area
    assert plane.to_pyvista().area == pytest.approx(area, rel=2e-3)
    assert np.ptp(solid.to_pyvista().points[:, 2]) == pytest.approx(12)
    assert np.array_equal(solid.to_pyvista()["von_mises"], solid.von_mises)
    stored = cyclofem.load_result(tmp_path).mesh()
    assert all(np.array_equal(stored[name], plane.to_pyvista()[name]) for name in plane.to_pyvista().point_data)
    plane.to_pyvista()["von_mises"][:] = 0
    assert plane.von_mises.any()


def test_a_stored_result_has_its_numbers(tmp_path):
    cycle = cyclofem.sweep(small(), "rigid", 8, folder=tmp_path)
    stored = pickle.loads(pickle.dumps(cyclofem.load_result(tmp_path)))
    assert stored.case == cycle.case
    assert stored.transmission_error == stored["transmission_error"] == cycle.transmission_error
    assert np.array_equal(stored.by_angle.twist, cycle.twist)
    assert np.array_equal(stored.to_pandas("by_angle"), cycle.to_pandas())
    with pytest.raises(AttributeError, match="did you mean 'max_pin_force'"):
        stored.max_pin_forces  # noqa: B018


@pytest.mark.parametrize("file", ["result/results.json", "series/series.json", "study/study.json"])
def test_a_result_of_format_1_loads_whole(file):
    path = STORED / "format1" / file
    again = json.dumps(cyclofem.load_result(path).data, default=np.ndarray.tolist)
    assert json.loads(again) == json.loads(path.read_text())


def test_what_is_no_result_is_refused(tmp_path):
    with pytest.raises(cyclofem.InputError, match="holds no JSON file"):
        cyclofem.load_result(tmp_path)
    for name, text, message in (("a.json", "[1]", "not a result"), ("b.json", '{"format": 2}', "format 1, not 2")):
        (tmp_path / name).write_text(text)
        with pytest.raises(cyclofem.InputError, match=message):
            cyclofem.load_result(tmp_path / name)
    with pytest.raises(cyclofem.InputError, match=r"holds a\.json, b\.json\. Name one"):
        cyclofem.load_result(tmp_path)


@pytest.mark.parametrize(
    "case",
    [
        *map(cyclofem.example, ("khv240", "hypo240", "rv157")),
        cyclofem.load_case(SMALL),
        changed(reducer("khv240_shafts"), name='«Ø» "x"\n', life={}, bearing={"size": 6206}, load__torque=100 / 3),
        khv(
            friction={"no_load_torque": [[0, 0], [1, 1]]},
            sizing={"torque": 1, "ratio": 39, "allowed_stress": "nitrided"},
        ),
    ],
    ids=lambda case: case.name[:7],
)
def test_a_saved_case_is_the_same_case(case, tmp_path):
    cyclofem.write_case(case, tmp_path / "saved.toml")
    assert cyclofem.load_case(tmp_path / "saved.toml") == case


@pytest.mark.parametrize(("source", "beside"), [("scan.csv", True), ("disc.dxf", None)])
def test_a_saved_case_keeps_a_drawn_disc_without_its_file(tmp_path, source, beside):
    windowed = changed(reducer("../rv157_windows"), satellite__relief=[[0, "5 um"], [90, 0], [180, "5 um"]])
    cyclofem.write_profile(windowed, tmp_path / source)
    case = changed(
        windowed, satellite__openings=None, satellite__relief=None, satellite__profile=str(tmp_path / source)
    )
    (tmp_path / source).unlink()
    cyclofem.write_case(case, tmp_path / "new" / "saved.toml")
    again = cyclofem.load_case(tmp_path / "new" / "saved.toml")
    assert beside in (None, (tmp_path / "new" / "saved_profile.csv").exists())
    assert again.satellite.profile.outlines == case.satellite.profile.outlines
    forces = (cyclofem.solve(each, "rigid", 7).table("pins", "force") for each in (again, case))
    assert next(forces) == pytest.approx(next(forces), abs=1e-3)
