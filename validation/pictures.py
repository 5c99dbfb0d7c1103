"""The pictures of the front page. Each is drawn from the rows of the run that also fills the tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from cyclofem.analyses.validate.verdicts import Check
from cyclofem.reporting.plots import plain_axes

COLOURS = "#08519c", "#d95f02", "#1b9e77"
MARKERS = "o", "s", "^"
_DOT = {"linestyle": "", "markersize": 5, "markerfacecolor": "none"}


@dataclass(frozen=True)
class Curves:
    """The reference as lines and cyclofem as markers, from the rows whose names contain `rows`."""

    rows: str
    x_label: str
    y_label: str
    reference: str
    scale: str = "linear"
    numbered: bool = False
    """Whether x counts contacts. The reference is then drawn as bars."""

    def draw(self, axes: Axes, rows: Sequence[Check]) -> None:
        curves = [curve for row in rows if self.rows in row.name for curve in getattr(row, "curves", ())]
        handles = []
        for curve, colour, marker in zip(curves, COLOURS, MARKERS, strict=False):
            if self.numbered:
                axes.bar(curve.x, curve.reference, color=colour, alpha=0.3)
                axes.xaxis.get_major_locator().set_params(integer=True)
            else:
                x = curve.x if curve.reference_x is None else curve.reference_x
                order = np.argsort(x)
                axes.plot(x[order], curve.reference[order], color=colour, linewidth=1)
            label = f"cyclofem: {curve.label}"
            handles += axes.plot(curve.x, curve.ours, color=colour, marker=marker, label=label, **_DOT)
        if not handles:
            raise ValueError(f"no row with {self.rows!r} in its name has curves")
        if self.scale == "log":
            axes.set(xscale="log", yscale="log")
        axes.set(xlabel=self.x_label, ylabel=self.y_label)
        style = {"color": COLOURS[0], "linewidth": 7, "alpha": 0.3} if self.numbered else {"color": "#555555"}
        handles.append(Line2D([], [], label=self.reference, **style))
        axes.figure.legend(handles=handles, loc="outside upper center", ncols=2, frameon=False)


@dataclass(frozen=True)
class Errors:
    """One line a drive, with the errors of its two rows: the worst force and the rotation."""

    def draw(self, axes: Axes, rows: Sequence[Check]) -> None:
        drives = [row.name.rpartition(":")[0] for row in rows[::2]]
        for k, label in enumerate(("worst force", "rotation")):
            errors = [100 * row.error for row in rows[k::2]]
            axes.plot(errors, drives, color=COLOURS[k], marker=MARKERS[k], label=label, **_DOT)
        allowed = 100 * rows[0].tolerance
        axes.axvline(-allowed, color="#555555", linestyle="--", label="tolerance")
        axes.axvline(allowed, color="#555555", linestyle="--")
        axes.invert_yaxis()
        axes.set_xlabel("Difference from CalculiX, %")
        axes.figure.set_figheight(4.2)
        axes.figure.legend(loc="outside upper center", ncols=3, frameon=False)


@dataclass(frozen=True)
class Ratios:
    """Our value over the expected one, as a bar for each row."""

    x_label: str

    def draw(self, axes: Axes, rows: Sequence[Check]) -> None:
        names = [row.name.partition(":")[0] for row in rows]
        bars = axes.barh(names, [row.value / row.expected for row in rows], color=COLOURS[0], alpha=0.6)
        axes.bar_label(bars, fmt="%.2f", padding=3)
        axes.axvline(1, color="#555555", linestyle="--")
        axes.margins(x=0.1)
        axes.invert_yaxis()
        axes.set_xlabel(self.x_label)
        axes.figure.set_figheight(2)


Picture = Curves | Errors | Ratios


def write_picture(picture: Picture, rows: Sequence[Check], file: Path) -> None:
    """Write a PNG with a palette, which keeps it small."""
    figure = Figure(figsize=(6.4, 3.3), dpi=110, layout="constrained")
    picture.draw(plain_axes(figure)[0], rows)
    figure.savefig(file)
    with Image.open(file) as image:
        small = image.convert("RGB").quantize(64, Image.Quantize.MAXCOVERAGE)
    small.save(file, optimize=True)
