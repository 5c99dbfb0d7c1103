"""The stress rating as JSON, tables and a chart."""

import math
from dataclasses import asdict
from functools import partial

import numpy as np

from cyclofem.analyses.rate.compute import StressRating
from cyclofem.analytic import rating
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.tables import TextTable, figure, symbol

_SOURCES = {
    "formula": "formula 7 of Zaytseva (2023)",
    "formula_with_F_e": "formula 1 of Ermolaev and Zaytseva (2025)",
    "ideal": "pin by pin: the ideal model",
}


def _optimum(rated: StressRating) -> dict[str, float] | None:
    teeth = rated.case.teeth
    side = rated.case.side
    if teeth + 4 * side <= 0:
        return None
    best = rating.BEST_SHORTENING, rating.best_pin_ratio(teeth, side)
    return {"shortening": best[0], "pin_ratio": best[1], "Z_H": float(rating.zone_factor(*best, teeth, side))}


def _sharing_note(rated: StressRating) -> list[str]:
    if rated.solved_satellite_factor is None:
        return []
    name, last = list(rated.stresses.items())[-1]
    return [
        f"The solved K_Hs is {rated.solved_satellite_factor:.3f}. The nominal stress of a model already includes the "
        f"uneven load sharing that this model finds, so only the rest of K_Hs is applied to it. The {name} model takes "
        f"K_H = {figure(last.load_factor)}."
    ]


def _face_note(rated: StressRating) -> list[str]:
    if rated.solved_face_factor is None:
        return []
    name, last = list(rated.stresses.items())[-1]
    return [
        f"The solved K_Hβ is {rated.solved_face_factor:.3f}. The nominal stress of the {name} model already includes "
        f"this uneven load across the face, so that model takes only K_H = {figure(last.load_factor)}."
    ]


def rating_chapter(rated: StressRating) -> Chapter:
    """All forms of a rating."""
    allowed = rated.allowed
    optimum = _optimum(rated)
    whole = math.prod(rated.load_factors.values())
    factors: list[tuple[str, ...]] = [
        ("λ = 2e/m", figure(rated.shortening)),
        ("ψ = d_p/m", figure(rated.pin_ratio)),
        ("Z_E = √(E*/π), √MPa", figure(rated.elasticity_factor)),
        ("Z_H", figure(rated.zone_factor) if rated.zone_factor else "none"),
        (
            "K_H = " + "·".join(map(symbol, rated.load_factors)),
            f"{'·'.join(map(figure, rated.load_factors.values()))} = {figure(whole)}",
        ),
    ]
    if optimum:
        factors.insert(4, (f"minimum Z_H, at λ = 0.707 and ψ = {optimum['pin_ratio']:.3g}", figure(optimum["Z_H"])))
    rows: list[tuple[str, ...]] = [
        (
            _SOURCES.get(name, f"the {name} model"),
            figure(each.nominal),
            figure(each.stress),
            f"{each.safety_factor:.3f}" if each.safety_factor else "",
        )
        for name, each in rated.stresses.items()
    ]
    verdict = "For a safety factor, give life.steel, life.hardness_hb, life.tensile_strength or rating.allowed_stress."
    if allowed:
        name, last = list(rated.stresses.items())[-1]
        verdict = (
            f"The allowed stress is {figure(allowed.value)} MPa ({allowed.source}), and the required safety factor is "
            f"{allowed.safety_factor:g}. By the {name} model the teeth "
            f"{'pass' if last.stress <= allowed.value else 'fail'}."
        )
        if "Z_N" in allowed.source and (hours := rated.case.life and rated.case.life.hours):
            verdict += f" Here, Z_N is the life factor for the required life of {hours:g} h."
    record = {
        "shortening": rated.shortening,
        "pin_ratio": rated.pin_ratio,
        "Z_E": rated.elasticity_factor,
        "Z_H": rated.zone_factor,
        "optimum": optimum,
        "K_H": whole,
        "load_factors": rated.load_factors,
        "solved_K_Hs": rated.solved_satellite_factor,
        **({} if rated.solved_face_factor is None else {"solved_K_Hbeta": rated.solved_face_factor}),
        "allowed_stress": allowed and allowed.value,
        "required_safety_factor": allowed and allowed.safety_factor,
        "stresses": {name: asdict(each) for name, each in rated.stresses.items()},
        "warnings": rated.warnings,
    }
    tables = (
        TextTable("Factors of Zaytseva (2023)", ("Factor", "Value"), factors),
        TextTable("Peak contact stress over the cycle", ("By", "Nominal, MPa", "With K_H, MPa", "Safety factor"), rows),
    )
    chart = Chart(
        "The zone factor Z_H of Zaytseva (2023), for this drive's number of teeth.", partial(_plot_zone_factor, rated)
    )
    parts: list[TextTable | str] = [*tables, *_sharing_note(rated), *_face_note(rated), verdict]
    return Chapter("rating", "Stress rating", record, parts, {"rating.png": chart})


def _plot_zone_factor(rated: StressRating) -> Canvas:

    canvas, (axes,) = new_canvas(5.2)
    case = rated.case
    optimum = _optimum(rated)
    shortening = np.linspace(min(0.4, 0.9 * rated.shortening), max(0.95, rated.shortening), 160)
    pin_ratio = np.linspace(min(0.6, 0.9 * rated.pin_ratio), max(3, 1.05 * rated.pin_ratio), 160)
    zone = rating.zone_factor(shortening, pin_ratio[:, None], case.teeth, case.side)
    levels = np.unique(np.round(np.nanmin(zone) * np.array([1.02, 1.05, 1.1, 1.2, 1.35, 1.6, 2, 3]), 2))
    axes.contourf(shortening, pin_ratio, np.isnan(zone), [0.5, 1], colors=["#e2e2e2"])
    axes.clabel(axes.contour(shortening, pin_ratio, zone, levels, colors="#4a7fb5", linewidths=1), fontsize=9)
    across, up = np.array(rating.SHORTENING_RANGE)[[0, 1, 1, 0, 0]], np.array(rating.PIN_RATIO_RANGE)[[0, 0, 1, 1, 0]]
    axes.plot(across, up, "--", color="#555555", linewidth=0.8, label="the formula's range")
    if optimum:
        axes.plot(
            optimum["shortening"],
            optimum["pin_ratio"],
            "*",
            color="#08306b",
            ms=13,
            label=f"minimum: {optimum['Z_H']:.2f}",
        )
    label = f"this drive: {rated.zone_factor:.2f}" if rated.zone_factor else "this drive"
    axes.plot(rated.shortening, rated.pin_ratio, "o", color="#d62718", label=label)
    axes.set(xlabel="λ = 2e/m", ylabel="ψ = d_p/m")
    axes.set_title(f"Z_H of Zaytseva (2023), {case.drive.trochoid}trochoid with {case.teeth} teeth; grey is undercut")
    canvas.legend(frameon=False, loc="outside lower center", ncols=3)
    return canvas


def rating_summary(rated: StressRating) -> list[TextTable | str]:
    """The stresses and the verdict."""
    parts = rating_chapter(rated).parts
    return [parts[1], parts[-1]]
