"""A fitted profile as JSON, a table, lines for a case file, and charts."""

import math
from dataclasses import asdict
from functools import partial

import numpy as np

from cyclofem.analyses.fit.compute import Estimate, ProfileFit
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable

_QUANTITIES = {
    "eccentricity": "Eccentricity, mm",
    "circle_diameter": "Pin circle diameter, mm",
    "pin_diameter": "Pin diameter, mm",
    "centre_x": "Centre x, mm",
    "centre_y": "Centre y, mm",
    "turn": "Rotation in the file, °",
}
_MODIFICATIONS = (
    "A profile alone cannot tell a modification from a change of size. The fitted pin diameter includes twice any "
    "equidistant modification. The fitted pin circle diameter is {change} by twice any shift modification. The "
    "lines below give a drive with no clearance. If you know the real pin diameter and pin circle, enter them, and "
    "enter half of each difference as the modification."
)
_POINTS = "#08306b"
_FITTED = "#e08214"


def _digits(estimate: Estimate, most: int = 5) -> tuple[str, str]:
    """The value and its uncertainty, to the second digit of the uncertainty."""
    places = min(max(1 - math.floor(math.log10(max(estimate.uncertainty, 1e-12))), 0), most)
    uncertainty = (
        f"{estimate.uncertainty:.{places}f}" if estimate.uncertainty >= 10**-most else f"< {10**-most:.{most}f}"
    )
    return f"{round(estimate.value, places) + 0.0:.{places}f}", uncertainty


def case_lines(fit: ProfileFit) -> str:
    """TOML for a case file."""
    # Rounded each on its own, the two diameters would lose their difference, which is known far better than either.
    e, circle = (f"{each.value:.4f}" for each in (fit.eccentricity, fit.circle_diameter))
    pin = f"diameter = {fit.largest_pin:.4f}"
    if fit.is_centre_path:
        pin = "# diameter: enter the diameter of your pins, as the path of the pin centres does not give it"
    elif fit.largest_pin < fit.pin_diameter.value:
        pin += "  # smaller than the fitted one, so that the pins clear all of the points"
    doubt = f"  # uncertain, as {fit.alternative.trochoid} fits equally well" if fit.alternative else ""
    return (
        f'[drive]\ntrochoid = "{fit.trochoid}"{doubt}\neccentricity = {e}\n\n'
        f"[pins]\ncount = {fit.pins}\ncircle_diameter = {circle}\n{pin}\n"
    )


def _figures(fit: ProfileFit) -> Record:
    estimates = {key: asdict(getattr(fit, key)) for key in _QUANTITIES}
    kind = {"trochoid": fit.trochoid, "teeth": fit.teeth, "pins": fit.pins}
    return {**kind, **estimates, "shortening": fit.shortening, "rms": fit.rms}


def fit_chapter(fit: ProfileFit) -> Chapter:
    """All forms of a fit."""
    turn = Estimate(math.degrees(fit.turn.value), math.degrees(fit.turn.uncertainty))
    rows = [(name, *_digits(turn if key == "turn" else getattr(fit, key))) for key, name in _QUANTITIES.items()]
    title = f"{fit.trochoid.capitalize()}trochoid, {fit.teeth} teeth for {fit.pins} pins, λ = {fit.shortening:.3f}"
    largest = float(np.abs(fit.residuals).max())
    scatter = (
        f"{len(fit.points)} points lie {1e3 * fit.rms:.3f} µm rms from the fit, and {1e3 * largest:.3f} µm at most."
    )
    caveat = _MODIFICATIONS.format(change="smaller" if fit.trochoid == "epi" else "larger")
    record = {
        **_figures(fit),
        "points": len(fit.points),
        "noise": fit.noise,
        "systematic": fit.systematic,
        "max_residual": largest,
        "relief": fit.relief,
        "is_centre_path": fit.is_centre_path,
        "alternative": fit.alternative and _figures(fit.alternative),
        "case_lines": case_lines(fit),
        "modifications": caveat,
        "warnings": fit.warnings,
        "notes": fit.notes,
    }
    table = TextTable(title, ("", "Value", "Standard uncertainty"), rows)
    charts = {
        "fit.png": Chart("The points and the fitted profile.", partial(_plot_profile, fit, title)),
        "fit_residuals.png": Chart("The points' distances from the fit.", partial(_plot_residuals, fit)),
    }
    columns = {"x_mm": fit.points.real, "y_mm": fit.points.imag, "residual_mm": fit.residuals}
    return Chapter("fit", "Fitted profile", record, [table, scatter, caveat, "", case_lines(fit)], charts, columns)


def _plot_profile(fit: ProfileFit, title: str) -> Canvas:
    from matplotlib.patches import Circle

    canvas, (whole, near) = new_canvas(5.2, 1, 2)
    curve = fit.curve
    pitch = 2 * np.pi / fit.teeth
    line = curve.point(curve.arc_table()[0])
    seat = np.array([curve.valley(0)])
    teeth = curve.point(seat + np.linspace(-pitch, pitch, 200) * min(1, fit.teeth / 8))
    for axes, size in ((whole, 1.5), (near, 3)):
        axes.plot(
            fit.points.real, fit.points.imag, ".", color=_POINTS, markersize=size, label="points", rasterized=True
        )
        axes.plot(line.real, line.imag, color=_FITTED, linewidth=size / 3.5, label="fit")
        pin = complex(curve.path(seat)[0][0])
        axes.add_patch(Circle((pin.real, pin.imag), curve.offset, color="#d9d9d9", label="a pin in a valley"))
        axes.set(xlabel="x, mm", ylabel="y, mm", aspect="equal")
    whole.plot(curve.centre.real, curve.centre.imag, "+", color="#555555")
    middle = teeth.mean()
    extent = 1.05 * np.abs(teeth - teeth.mean()).max()
    near.set(xlim=(middle.real - extent, middle.real + extent), ylim=(middle.imag - extent, middle.imag + extent))
    canvas.legend(*near.get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=3, markerscale=2)
    canvas.suptitle(title)
    return canvas


def _plot_residuals(fit: ProfileFit) -> Canvas:

    canvas, (around, folded) = new_canvas(5.6, 2, sharey=True)
    angle = np.angle(fit.points - fit.curve.centre)
    along = (angle - fit.turn.value) * fit.teeth / (2 * np.pi) % 1
    for axes, place in ((around, np.degrees(angle) % 360), (folded, along)):
        axes.axhline(0, color=_FITTED, linewidth=1, zorder=3)
        axes.plot(place, 1e3 * fit.residuals, ".", color=_POINTS, markersize=2.5, rasterized=True)
    around.set(xlabel="Polar angle in the file, °", xlim=(0, 360), xticks=range(0, 361, 45))
    around.set_title(f"Residuals: {1e3 * fit.rms:.3g} µm rms, of which {1e3 * fit.systematic:.3g} µm is systematic")
    ends, middle = ("valley", "tip") if fit.trochoid == "epi" else ("tip", "valley")
    folded.set(xlabel="All teeth superimposed, counter-clockwise", xlim=(0, 1))
    folded.set_xticks([0, 0.5, 1], [ends, middle, ends])
    canvas.supylabel("Residual, µm (more material is positive)", fontsize=10)
    return canvas
