"""A finished chart at another width, such as that of a journal's column."""

import textwrap
from typing import Any

from cyclofem.reporting.plots import Canvas

_MM_PER_INCH = 25.4
_SMALLEST_TEXT = 0.7  # of the report's 10 pt
_LARGEST_POINTS = 8  # for a title in a narrow chart
_SMALLEST_HEIGHT = 0.6  # of the report's, as the text shrinks less than the width
_SMALLEST_DRAWING = 0.45  # a drawing to scale cannot use more height


def set_width(canvas: Canvas, width: float) -> None:
    """Give the chart a width in mm. In a narrower one, titles are wrapped and legends move out of the data's way."""
    from matplotlib.legend import Legend

    old_width, old_height = canvas.get_size_inches()
    scale = width / _MM_PER_INCH / old_width
    is_drawing = any(axes.get_aspect() == 1 for axes in canvas.axes)
    lowest = _SMALLEST_DRAWING if is_drawing else _SMALLEST_HEIGHT
    canvas.set_size_inches(scale * old_width, max(scale, lowest) * old_height)
    if scale >= 1:
        return
    _shrink(canvas, max(scale, _SMALLEST_TEXT))
    for axes in canvas.axes:
        _thin_ticks(axes)
        _wrap(axes.xaxis.label, 0.85 * _room(axes))
        _wrap(axes.yaxis.label, 0.9 * axes.bbox.height)
    parts: list[Any] = [canvas, *canvas.subfigs]
    for part in parts:
        for text in part.texts:
            _wrap(text, 0.95 * part.bbox.width)
    for legend in canvas.findobj(Legend):
        _move_out(legend)
    canvas.draw_without_rendering()  # only the layout tells how much width the labels leave to the axes
    for axes in canvas.axes:
        _wrap(axes.title, axes.bbox.width)


def _shrink(canvas: Canvas, factor: float) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.text import Text

    for text in set(canvas.findobj(Text)):
        text.set_fontsize(min(factor * float(text.get_fontsize()), max(_LARGEST_POINTS, 10 * factor)))
    for line in set(canvas.findobj(Line2D)):
        line.set(linewidth=factor * line.get_linewidth(), markersize=factor * line.get_markersize())
    for axes in canvas.axes:
        axes.tick_params(which="both", labelsize=10 * factor, pad=2)


def _thin_ticks(axes: Any) -> None:
    """A fixed number of ticks is for the report's width."""
    from matplotlib.ticker import MaxNLocator

    if isinstance(locator := axes.xaxis.get_major_locator(), MaxNLocator):
        locator.set_params(nbins="auto", steps=[1, 2, 5, 10])


def _room(axes: Any) -> float:
    """The width in pixels of the columns that these axes take, with their labels."""
    if (place := axes.get_subplotspec()) is None:
        return float(axes.bbox.width)
    return float(axes.figure.bbox.width * len(place.colspan) / place.get_gridspec().ncols)


def _wrap(text: Any, room: float) -> None:
    """Break the lines until they fit so many pixels. A formula is left whole."""
    lines = text.get_text().splitlines()
    if "$" in text.get_text():
        return
    for letters in range(max(map(len, lines), default=0), 8, -2):
        box = text.get_window_extent()
        if (box.height if text.get_rotation() == 90 else box.width) <= room:
            return
        text.set_text("\n".join(textwrap.fill(line, letters, break_long_words=False) for line in lines))


def _move_out(legend: Any) -> None:
    """A legend of axes goes between them and their title. Each has as many columns as fit."""
    axes = legend.axes
    parent = legend.parent
    labels = [text.get_text() for text in legend.get_texts()]
    if not labels:
        return
    size = legend.get_texts()[0].get_fontsize()
    style = {"frameon": False, "fontsize": size, "title": legend.get_title().get_text(), "title_fontsize": size}
    style |= {"handlelength": min(legend.handlelength, 1.8), "handletextpad": 0.5, "columnspacing": 1, "borderpad": 0}
    style |= {"loc": "lower center", "bbox_to_anchor": (0.5, 1)} if axes else {"loc": "outside lower center"}
    room = 0.8 * _room(axes) if axes else 0.95 * parent.bbox.width
    handles = legend.legend_handles
    for columns in range(len(labels), 0, -1):
        legend.remove()
        legend = parent.legend(handles, labels, ncols=columns, labelspacing=0.25, **style)
        if legend.get_window_extent().width <= room:
            break
    for text in legend.get_texts():
        _wrap(text, 0.9 * room)
    if axes:
        height = 72 * legend.get_window_extent().height / axes.figure.dpi
        axes.set_title(axes.get_title(), fontsize=axes.title.get_fontsize(), pad=height + size + 2)
