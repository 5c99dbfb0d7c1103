"""The survival against torque for several tolerance grades, as Sinitsyna (2020) plots it."""

from dataclasses import replace

import numpy as np

from cyclofem.analyses.reliability.compute import Reliability
from cyclofem.arrays import Floats
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


def torque_text(torque: float) -> str:
    """The torque for a survival, or why there is none."""
    return figure(torque) if torque else "none: interference alone overloads too many samples"


def _by_grade(result: Reliability) -> dict[int, Reliability]:
    return {grade: replace(result, limit_torque=torques) for grade, torques in result.grades.items()}


def grade_columns(result: Reliability) -> dict[str, Floats]:
    """Each grade's survival at the same torques."""
    largest = max(each.max() for each in result.grades.values()) or abs(result.case.load.torque)
    torque = np.linspace(0, 1.1 * largest, 201)[1:]
    curves = {f"grade_{grade}": each.survival_at(torque) for grade, each in _by_grade(result).items()}
    return {"torque_Nm": torque, **curves}


def grades_record(result: Reliability, survival: float) -> list[Record]:
    """Each grade's torque for the given survival, and its curve."""
    columns = grade_columns(result)
    return [
        {
            "grade": grade,
            "torque_Nm": each.torque_for(survival),
            "by_torque": {"torque_Nm": columns["torque_Nm"], "survival_probability": columns[f"grade_{grade}"]},
        }
        for grade, each in _by_grade(result).items()
    ]


def grades_table(result: Reliability, survival: float) -> TextTable:
    """Each grade's torque."""
    torques = {grade: each.torque_for(survival) for grade, each in _by_grade(result).items()}
    rows: list[tuple[str, ...]] = [(str(grade), torque_text(torque)) for grade, torque in torques.items()]
    return TextTable("By tolerance grade", ("Grade", f"Torque for a survival of {survival:g}, N·m"), rows)


def plot_grades(result: Reliability, survival: float) -> Canvas:
    """One line a grade."""
    columns = grade_columns(result)
    canvas, (axes,) = new_canvas(4.2)
    for grade, style in zip(result.grades, ("-", "--", "-."), strict=False):
        axes.plot(columns["torque_Nm"], columns[f"grade_{grade}"], style, label=f"grade {grade}")
    axes.axhline(survival, color="#999999", linewidth=0.8)
    axes.set(xlabel=f"Torque on the {result.case.load.on}, N·m", ylabel="Survival", ylim=(-0.03, 1.03))
    axes.set_title(f"Monte Carlo of Sinitsyna (2020), {result.model} model")
    axes.legend(frameon=False)
    return canvas
