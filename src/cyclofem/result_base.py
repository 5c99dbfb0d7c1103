"""What every result can do in a notebook. The methods hand over to `api/presenting.py`, which knows all the results.

That module lies in a higher layer, and is loaded by name on first use. So a model's result needs neither the reports
nor matplotlib, pandas or pyvista until it is shown.
"""

import importlib
from typing import TYPE_CHECKING, Any

from cyclofem.process_state import as_guest

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from pyvista import UnstructuredGrid


def _presented(function: str, *arguments: Any) -> Any:
    with as_guest():
        return getattr(importlib.import_module("cyclofem.api.presenting"), function)(*arguments)


class Result:
    """A result prints as a short table, as text or in Jupyter, and gives its charts and its tables."""

    def __init_subclass__(cls) -> None:
        # A dataclass would write its own, with every number in it.
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        return str(_presented("as_text", self))

    def _repr_html_(self) -> str:
        return str(_presented("as_html", self))

    @property
    def table_names(self) -> tuple[str, ...]:
        """The names that `to_pandas` takes. The first one is its default."""
        return tuple(_presented("tables_of", self))

    def plot(self, width: float | None = None) -> list["Figure"]:
        """Draw the result's charts. Jupyter shows them, and pyplot does not know of them.

        Args:
            width: The width in mm, from 70 to 500. One column of a journal is about 85 mm wide. By default it is
                229 mm, as in the report.

        Returns:
            The matplotlib figures. The label of each is the name that its file has in a result folder. Their `savefig`
            embeds TrueType fonts in PDF and EPS files.

        Raises:
            InputError: The width is not valid.

        Example:
            >>> figures = cyclofem.solve(cyclofem.example("khv240"), "rigid").plot(width=85)
            >>> figures[0].savefig("forces.pdf")
        """
        return _presented("figures_of", self, width)

    def to_pandas(self, name: str | None = None) -> "DataFrame":
        """Give one of the result's tables. This needs pandas.

        Args:
            name: One of `table_names`. By default it is the first.

        Returns:
            The table, with the columns and the units of the JSON and CSV files.

        Raises:
            InputError: The result has no such table.
            CyclofemError: pandas is not installed.

        Example:
            >>> cyclofem.solve(cyclofem.example("khv240"), "rigid").to_pandas().shape[0]
            50
        """
        return _presented("data_frame", self, name)


class Field:
    """A field on a mesh."""

    def to_pyvista(self) -> "UnstructuredGrid":
        """Give the field as a pyvista mesh, in mm and MPa.

        Returns:
            The mesh, with the arrays of the VTU files: "displacement", "stress", "von_mises", "principal" and
            "max_shear".

        Example:
            >>> field = cyclofem.solve(cyclofem.example("khv240"), quality="draft").satellites[0].field
            >>> field.to_pyvista().n_points == len(field.points)
            True
        """
        return _presented("field_mesh", self)
