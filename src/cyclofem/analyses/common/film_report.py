"""The oil film of one or many solutions, as JSON, a table and a chart along the flank."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from cyclofem.analyses.common.flank import flank_label, flank_positions
from cyclofem.analytic.oil import oil_of
from cyclofem.arrays import Floats
from cyclofem.case.schema import Case
from cyclofem.models.lubrication import crank_film_ratio
from cyclofem.models.names import KINDS, kind_name
from cyclofem.models.result import FILM_QUANTITIES, Solution
from cyclofem.reporting.chapters import Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure

_COLUMNS = {
    "min_film_thickness": ("Minimum film, µm", 1e3),
    "min_film_ratio": ("Film ratio", 1),
    "max_pv": ("p·v, MPa·m/s", 1),
    "max_flash_temperature": ("Flash temp., K", 1),
    "unsteady_share": ("Unsteady, %", 100),
}


def has_film(solutions: Sequence[Solution]) -> bool:
    """Whether the case had a lubricant and a speed."""
    return solutions[0].satellites[0].pins.film_thickness is not None


def _loaded(solutions: Sequence[Solution], kind: str) -> dict[str, Floats]:
    """The film's quantities at all loaded contacts of a kind."""
    pins = solutions[0].satellites[0].pins
    present = [name for name in FILM_QUANTITIES if getattr(pins, name) is not None]
    loaded = _is_loaded(solutions, kind)
    return {name: np.array([each.table(kind, name) for each in solutions])[loaded] for name in present}


def _is_loaded(solutions: Sequence[Solution], kind: str) -> Any:
    force = np.array([each.table(kind, "force") for each in solutions])
    return force > 1e-6 * force.max(initial=0)


def _extremes(values: dict[str, Floats], scale: float = 1.0) -> Record:
    """The least film is that of the contacts at which the steady formula holds."""
    steady = values["steady_film"] > 0

    def least(name: str) -> float | None:
        return scale * float(values[name][steady].min()) if name in values and steady.any() else None

    flash = values.get("flash_temperature")
    return {
        "min_film_thickness": least("film_thickness"),
        "min_film_ratio": least("film_ratio"),
        "max_pv": float(values["pv"].max()),
        "max_flash_temperature": None if flash is None else float(flash.max()),
        "unsteady_share": float(1 - steady.mean()),
    }


def _by_kind(case: Case, solutions: Sequence[Solution]) -> dict[str, Record]:
    found = {kind: values for kind in KINDS if len((values := _loaded(solutions, kind))["pv"])}
    extremes = {kind: _extremes(values) for kind, values in found.items()}
    if "rollers" in found:
        extremes["rollers_on_crank"] = _extremes(found["rollers"], crank_film_ratio(case))
    return extremes


def film_record(case: Case, solutions: Sequence[Solution]) -> Record:
    """The key `lubricant`, if the solutions have a film."""
    if case.lubricant is None or not has_film(solutions):
        return {}
    oil = oil_of(case.lubricant)
    used = {"viscosity_Pa_s": oil.viscosity, "pressure_coefficient_per_GPa": oil.pressure_coefficient}
    return {"lubricant": used | _by_kind(case, solutions)}


def film_parts(case: Case, solutions: Sequence[Solution], over: str) -> list[TextTable | str]:
    """The extremes at each kind of contact, and what they mean."""
    if case.lubricant is None or not has_film(solutions):
        return []
    extremes = _by_kind(case, solutions)
    rows: list[tuple[str, ...]] = [
        (
            f"{kind_name(kind)}s" if kind in KINDS else "rollers on the crank",
            *("" if each[key] is None else f"{scale * each[key]:.3g}" for key, (_, scale) in _COLUMNS.items()),
        )
        for kind, each in extremes.items()
    ]
    oil = oil_of(case.lubricant)
    sentences = [
        f"The oil has a viscosity of {figure(oil.viscosity)} Pa·s and a pressure–viscosity coefficient of "
        f"{figure(oil.pressure_coefficient)} 1/GPa.",
        *oil.notes,
    ]
    if case.lubricant.roughness:
        sentences.append("At a film ratio below 1, the asperities carry much of the load. Above 3, they do not touch.")
    else:
        sentences.append("To get the film ratio, give lubricant.roughness.")
    sentences += ["To get the flash temperature, give friction.coefficient."] * (case.friction is None)
    if any(each["unsteady_share"] for each in extremes.values()):
        sentences.append(
            "The minimum film leaves out the unsteady contacts. These lie near the place where the entrainment speed "
            "reverses."
        )
    header = "Contact", *(title for title, _ in _COLUMNS.values())
    return [TextTable(f"Oil film {over}", header, rows), " ".join(sentences)]


def film_files(case: Case, solutions: Sequence[Solution], stem: str) -> tuple[dict[str, Chart[Canvas]], dict[str, Any]]:
    """The chart and the CSV table along the flank, by file name."""
    if not has_film(solutions):
        return {}, {}
    columns = _flank_columns(case, solutions)
    chart = Chart("The oil film along the flank. Each point is a loaded ring pin.", partial(_plot, case, columns))
    return {f"{stem}.png": chart}, {f"{stem}.csv": columns}


def _flank_columns(case: Case, solutions: Sequence[Solution]) -> dict[str, Floats]:
    """One row for each loaded ring pin, in order along the flank."""
    position = flank_positions(case, solutions)[_is_loaded(solutions, "pins")]
    order = np.argsort(position)
    return {name: values[order] for name, values in {"flank": position, **_loaded(solutions, "pins")}.items()}


def _plot(case: Case, columns: dict[str, Floats]) -> Canvas:
    steady = columns["steady_film"] > 0
    flank = columns["flank"]
    canvas, (speeds, film, pv, flash) = new_canvas(6.4, 2, 2, sharex=True)
    style: dict[str, Any] = {"linestyle": "", "marker": ".", "markersize": 3 if len(flank) > 200 else 8}
    speeds.plot(flank, columns["entrainment_speed"] / 1e3, color="#08306b", label="entrainment", **style)
    speeds.plot(flank, columns["sliding_speed"] / 1e3, color="#e08214", label="sliding", **style)
    speeds.legend(frameon=False, markerscale=2)
    thickness = 1e3 * columns["film_thickness"]
    film.plot(flank[steady], thickness[steady], color="#08306b", **style)
    if not steady.all():
        film.plot(flank[~steady], thickness[~steady], color="#d62718", label="steady formula not valid", **style)
        film.legend(frameon=False, markerscale=2)
    if case.lubricant and (roughness := case.lubricant.roughness):
        ratio = film.secondary_yaxis("right", (lambda h: h / 1e3 / roughness, lambda r: r * 1e3 * roughness))
        ratio.set_ylabel("Film ratio")
    pv.plot(flank, columns["pv"], color="#08306b", **style)
    if "flash_temperature" in columns:
        flash.plot(flank, columns["flash_temperature"], color="#08306b", **style)
    else:
        flash.text(0.5, 0.5, "needs [friction]", ha="center", transform=flash.transAxes)
    titles = (
        "Speeds, m/s",
        "Minimum film thickness, µm",
        "Pressure times sliding speed, MPa·m/s",
        "Flash temperature, K",
    )
    for axes, title in zip((speeds, film, pv, flash), titles, strict=True):
        axes.set_title(title, fontsize=11)
        axes.set_ylim(0, None)
    canvas.supxlabel(flank_label(case), fontsize=11)
    return canvas
