"""A parameter study as JSON, a table and charts."""

from typing import Any

from cyclofem.analyses.study.compute import Study
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas
from cyclofem.reporting.tables import TextTable, figure

_ROWS_SHOWN = 40


def study_chapter(study: Study) -> Chapter:
    """All forms of a study. None tells how it was run, so a resumed study writes the same bytes."""
    plan = study.plan
    record = {
        "name": plan.name or study.case.name,
        "models": study.models,
        "quality": plan.quality,
        "angle_deg": plan.angle,
        "steps": plan.steps,
        "grid": [axis.key for axis in plan.grid],
        "latin_hypercube": plan.draw and {**plan.draw.model_dump(), "keys": [axis.key for axis in plan.hypercube]},
        "units": {axis.key: axis.unit for axis in plan.axes},
        "points": len(study.points),
        "counts": study.counts,
        "warnings": study.warnings,
        "rows": study.rows,
    }

    def trends() -> Canvas:
        from cyclofem.analyses.study.plots import plot_trends

        return plot_trends(study, _scope(study))

    def plane() -> Canvas:
        from cyclofem.analyses.study.plots import plot_map

        return plot_map(study, _scope(study))

    charts = {"study.png": Chart("The results against each key that is varied.", trends)}
    if sum(axis.count != 1 for axis in plan.axes) > 1:
        charts["study_map.png"] = Chart("The peak pin pressure over the first two keys.", plane)
    counts = ", ".join(f"{count} {status.replace('_', ' ')}" for status, count in study.counts.items())
    parts: list[TextTable | str] = [_table(study), f"Rows: {counts}."]
    return Chapter("study", "Study", record, parts, charts, study.columns)


def _scope(study: Study) -> str:
    plan = study.plan
    name = "".join(each if each.isprintable() else " " for each in (plan.name or study.case.name)[:60])
    return f"{name}, " + ("over the cycle" if plan.angle is None else f"at a crank angle of {plan.angle:g}°")


def _table(study: Study) -> TextTable:
    """All rows of a small study; of a large one, each model's extremes."""
    rows = study.rows
    title = _scope(study)
    if len(rows) > _ROWS_SHOWN:
        solved = [[row for row in rows if row["model"] == name and row["status"] == "ok"] for name in study.models]
        rows = [pick(own, key=lambda row: row["max_pin_pressure"]) for own in solved if own for pick in (min, max)]
        title += ": the rows with the lowest and the highest pin pressure of each model"
    names = {
        "point": "Point",
        **{axis.key: axis.title for axis in study.plan.axes},
        **{"model": "Model", "status": "Status", "max_pin_force": "Pin force, N"},
        "max_pin_pressure": "Pin pressure, MPa",
        "torsional_stiffness_Nm_per_arcmin": "Stiffness, N·m/arcmin",
    }
    if "K_Hbeta" in study.columns:
        names["K_Hbeta"] = "K_Hβ"
    return TextTable(title, tuple(names.values()), [tuple(_text(row[name]) for name in names) for row in rows])


def _text(value: Any) -> str:
    return figure(value) if isinstance(value, float) else "" if value is None else str(value)
