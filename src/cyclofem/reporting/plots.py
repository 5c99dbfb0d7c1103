"""What all charts share. matplotlib loads with the first.

None goes through pyplot, so the user's backend and figures are left alone.
"""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from cyclofem.errors import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Canvas: TypeAlias = "Figure"

MARKING_COLOURS = "viridis_r"
"""For loads on a surface. The highest are the darkest, and a place that is not touched stays white."""

_DPI = 110
_SETTINGS: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "cyclofem"}
_one_at_a_time = threading.Lock()  # matplotlib has one set of settings, and one parser of formulas, for all threads
_MODEL_STYLES: dict[str, dict[str, Any]] = {
    "ideal": {"color": "#555555", "linestyle": "--", "marker": "."},
    "rigid": {"color": "#e08214", "marker": "s", "markersize": 4},
    "reduced": {"color": "#08306b", "linestyle": "", "marker": "x"},
    "resolved": {"color": "#4292c6", "marker": "o", "markersize": 4},
    "solid": {"color": "#b2182b", "linestyle": "", "marker": "+", "markersize": 8},
}


def new_canvas(height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Canvas, Any]:
    """A figure of the report's width, and its axes in a row."""
    canvas = empty_canvas(height)
    return canvas, plain_axes(canvas, rows, columns, **options)


def empty_canvas(height: float) -> Canvas:
    """A figure of the report's width, with its height in inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(9, height), dpi=_DPI, layout="constrained")


def plain_axes(canvas: Any, rows: int = 1, columns: int = 1, **options: Any) -> Any:
    """New axes on a figure or on a part of one, in a row."""
    axes = canvas.subplots(rows, columns, squeeze=False, **options).ravel()
    for each in axes:
        each.grid(alpha=0.25)
        each.set_axisbelow(True)
        each.spines[["top", "right"]].set_visible(False)
    return axes


def save_chart(canvas: Canvas, file: Path, formats: Iterable[str]) -> None:
    """Write the PNG, and beside it the vector formats, with text as text and no date."""
    with _one_at_a_time, _own_settings(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # a name may be in any script
        canvas.savefig(file)
        for suffix in formats:
            undated = {"CreationDate" if suffix == "pdf" else "Date": None}
            canvas.savefig(file.with_suffix(f".{suffix}"), dpi=300, metadata=undated)


def save_with_fonts(canvas: Canvas, fname: Any, **options: Any) -> None:
    """matplotlib's savefig, but with TrueType fonts. Its default is Type 3 fonts, which journals refuse."""
    from matplotlib.backends.backend_pdf import PdfPages

    # PdfPages embeds its fonts when it closes, and they must be of the type that its pages were written for.
    with _one_at_a_time, nullcontext() if isinstance(fname, PdfPages) else _own_settings():
        type(canvas).savefig(canvas, fname, **options)


@contextmanager
def _own_settings() -> Iterator[None]:
    """rc_context would restore all settings, and so undo what another thread of the caller sets meanwhile."""
    from matplotlib import rcParams

    before = {key: rcParams[key] for key in _SETTINGS}
    try:
        rcParams.update(_SETTINGS)
        yield
    finally:
        rcParams.update(before)


def model_style(name: str, number: int) -> dict[str, Any]:
    """How a model's line is drawn, so that it can be told from the others in grey too."""
    other = {"color": ("#1b9e77", "#c51b7d", "#7570b3", "#a6761d")[number % 4], "marker": "^vD<>"[number % 5]}
    return _MODEL_STYLES.get(name, {**other, "markersize": 4, "linewidth": 1})


def plain(text: str) -> str:
    """A user's name for something, such that matplotlib neither reads it as a formula nor hides it."""
    return printable(text).replace("$", r"\$").lstrip("_")


def pin_axis(axes: Any, pins: int, ticks: int) -> None:
    """Make x count the pins."""
    axes.set(xlabel="Pin", xlim=(-0.7, pins - 0.3))
    axes.locator_params(axis="x", nbins=min(pins, ticks), integer=True)
