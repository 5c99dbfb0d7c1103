"""A result's short table, its figures and its data frames, for the methods of `result_base`."""

import base64
import io
import numbers
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

from cyclofem.api.views import view_of
from cyclofem.errors import CyclofemError, InputError
from cyclofem.parsing.arguments import check_choice
from cyclofem.reporting.html import part_html
from cyclofem.reporting.plots import Canvas, save_with_fonts
from cyclofem.reporting.resizing import set_width
from cyclofem.reporting.tables import TextTable

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_ROWS = 20
_NARROWEST = 70  # mm
_WIDEST = 500


def _short_parts(result: Any) -> list[TextTable | str]:
    parts: list[TextTable | str] = []
    for part in view_of(result).summary():
        if isinstance(part, TextTable) and len(part.rows) > _MOST_ROWS:
            parts += [
                TextTable(part.title, part.header, part.rows[:_MOST_ROWS]),
                f"… and {len(part.rows) - _MOST_ROWS} more rows.",
            ]
        else:
            parts.append(part)
    if count := len(getattr(result, "warnings", ())):
        parts.append(f"This result has {count} warning{'s' * (count > 1)}. See its attribute `warnings`.")
    return parts


def _lines(table: TextTable) -> list[str]:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows)
    return [table.title, *("  ".join(cells).rstrip() for cells in aligned)]


def as_text(result: Any) -> str:
    """The short table for a terminal."""
    lines = (line for part in _short_parts(result) for line in ([part] if isinstance(part, str) else _lines(part)))
    return f"{type(result).__name__}: " + "\n".join(lines)


def as_html(result: Any) -> str:
    """The same for Jupyter."""
    return "".join(map(part_html, _short_parts(result)))


def _png(figure: Canvas) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png")
    return stream.getvalue()


class Figures(list[Canvas]):
    """A list that Jupyter shows as its pictures."""

    def _repr_html_(self) -> str:
        sources = ((escape(str(each.get_label())), base64.b64encode(_png(each)).decode()) for each in self)
        return "".join(f'<img alt="{label}" src="data:image/png;base64,{data}">' for label, data in sources)


def figures_of(result: Any, width: float | None = None) -> Figures:
    """All charts, at the report's width or at one in mm."""
    if width is not None and not (isinstance(width, numbers.Real) and _NARROWEST <= width <= _WIDEST):
        raise InputError(f"width: must be a number from {_NARROWEST} to {_WIDEST}, in mm, got {width!r}")
    figures = Figures()
    for name, chart in view_of(result).charts().items():
        figure = chart.draw()
        figure.set_label(name.removesuffix(".png"))
        if width is not None:
            set_width(figure, width)
        figure.savefig = partial(save_with_fonts, figure)  # type: ignore[method-assign]
        # Jupyter draws a plain figure only after pyplot has been used.
        figure._repr_png_ = partial(_png, figure)  # type: ignore[attr-defined]
        figures.append(figure)
    return figures


def tables_of(result: Any) -> dict[str, Any]:
    """Each table's columns, by its name."""
    return {name.removesuffix(".csv"): columns for name, columns in view_of(result).tables().items()}


def data_frame(result: Any, name: str | None) -> "DataFrame":
    """One table, or the first."""
    try:
        import pandas as pd
    except ImportError:
        raise CyclofemError("to_pandas needs pandas. Install it with: pip install pandas") from None
    if not (tables := tables_of(result)):
        raise InputError("name: this result has no table")
    chosen = next(iter(tables)) if name is None else name
    check_choice("name", chosen, tables)
    return pd.DataFrame({key: list(each) for key, each in tables[chosen].items()})


def field_mesh(field: Any) -> Any:
    """A plane or a solid field as a pyvista mesh."""
    import pyvista as pv

    from cyclofem.export.vtu import field_cells

    points, cells, arrays = field_cells(field)
    kind = pv.CellType.QUADRATIC_TRIANGLE if cells.shape[1] == 6 else pv.CellType.BIQUADRATIC_QUADRATIC_WEDGE
    mesh = pv.UnstructuredGrid({kind: cells}, points.copy())
    mesh.point_data.update({name: values.copy() for name, values in arrays.items()})
    mesh.set_active_scalars("von_mises")
    return mesh
