"""The child process of `view`: a pyvista scene of stored fields. Its input is a `viewing.Request` as JSON."""

import json
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from cyclofem.errors import InputError
from cyclofem.models.names import FIELDS
from cyclofem.models.result import SolidField
from cyclofem.reporting.scene_page import page_steps, with_controls
from cyclofem.reporting.shapes import HOUSING_COLOURS, colour_limit
from cyclofem.reporting.tables import figure
from cyclofem.reporting.viewing import BAD_INPUT

_KEYS = "left, right: angle    up, down: field    m: mesh    q: quit"
_ARRAYS = {
    "satellite": {"stress", "displacement"},
    "cylinders": {"force", "displacement"},
    "housing": {"stress", "displacement"},
}


def _read(file: str, arrays: set[str]) -> Any:
    reader = pv.XMLUnstructuredGridReader(file)
    try:
        grid = reader.read()
    except Exception as error:  # VTK's failures come as several types
        raise InputError(f"{file}: cannot be read: {error}".replace("\n", " ")) from None
    if not grid.n_cells or not arrays <= set(grid.point_data):
        raise InputError(f"{file}: this file is damaged, or holds no {' and '.join(sorted(arrays))}")
    return grid


def _is_solid(grid: Any) -> bool:
    return bool(grid.celltypes[0] == pv.CellType.BIQUADRATIC_QUADRATIC_WEDGE)


def field_values(grid: Any, field: str) -> tuple[Any, str]:
    """A field at the nodes, and its label. All follow from the tensor, which every stored format has."""
    if field == "displacement":
        return 1e3 * np.linalg.norm(grid["displacement"], axis=1), "displacement, um"
    stress = np.asarray(grid["stress"])
    measures = SolidField(grid.points, grid.cells, grid["displacement"], stress)
    if field.startswith("principal"):
        return measures.principal[:, int(field[-1]) - 1], f"principal stress {field[-1]}, MPa"
    if field in ("von_mises", "max_shear"):
        return getattr(measures, field), f"{'von Mises' if field == 'von_mises' else 'maximum shear'} stress, MPa"
    return stress[:, ("xx", "yy", "zz", "xy").index(field)], f"stress {field}, MPa"


class Viewer:
    """The scene, and what the keys and the slider change in it."""

    def __init__(self, request: dict[str, Any]) -> None:
        self.request = request
        self.step = request["step"]
        self.field = request["field"]
        self.warp = request["warp"]
        self.edges = False
        self.caption = ""
        self.limits: dict[tuple[str, str], tuple[float, float]] = {}
        self.scales: dict[str, tuple[float, float, str]] = {}  # the ends and the colours of each bar, by its title
        self._loaded: tuple[int, dict[str, Any]] = (-1, {})
        self._newton = 0.0
        self._layer = ""  # ends the names of the parts; a new one keeps those that are drawn already
        self._text_scale = 1.4 if request["picture"] else 1.0  # a picture is printed smaller than it is drawn
        to_file = bool(request["html"] or request["picture"])
        size = [1280, 960] if to_file else [1000, 740]  # a window must fit a laptop
        self.plotter = pv.Plotter(off_screen=to_file, window_size=size)
        self.plotter.set_background("white")
        self.solid = any(map(_is_solid, self._grids().values()))
        self.draw()
        self._aim()
        self.plotter.enable_parallel_projection()
        self.plotter.camera.parallel_scale = 0.68 * (self.plotter.bounds[3] - self.plotter.bounds[2])

    def _aim(self) -> None:
        """A plane field is seen from above, and a solid one from the side too, so that its face width shows."""
        if self.solid:
            self.plotter.view_vector((0.25, -0.6, 0.75), viewup=(0, 0, 1))
        else:
            self.plotter.view_xy()

    def _grids(self) -> dict[str, Any]:
        """Those parts that the step has, by name."""
        if self._loaded[0] != self.step:
            step = self.request["steps"][self.step]
            grids = {part: _read(step[part], arrays) for part, arrays in _ARRAYS.items() if step[part]}
            self._loaded = self.step, grids
        return self._loaded[1]

    def _colour_limits(self, part: str, surface: Any) -> tuple[float, float]:
        """They stay as they are from angle to angle. A given limit is the satellite's."""
        if (part, self.field) not in self.limits:
            asked = self.request["limit"] if (part, self.field) == ("satellite", self.request["field"]) else None
            top = asked or colour_limit(surface.points, surface.regular_faces, surface["values"])
            low = 0.0 if self.field in ("von_mises", "max_shear", "displacement") else -top
            self.limits[part, self.field] = low, top
        return self.limits[part, self.field]

    def _draw_field(self, part: str, grid: Any, bar_from: float, bar_width: float) -> str:
        """Draw a meshed part with its own colour bar, and give the range of its values in words."""
        from matplotlib import colormaps

        shown = grid.warp_by_vector("displacement", factor=self.warp)
        shown["values"], label = field_values(grid, self.field)
        surface = shown.extract_surface(algorithm="dataset_surface").triangulate()
        for name in set(surface.point_data) - {"values"}:
            del surface.point_data[name]
        unit = label.rpartition(", ")[2]
        low, high = self._colour_limits(part, surface)
        colours = "coolwarm" if low else "viridis"
        if part == "housing":
            label = f"housing, {label}"
            colours = "PuOr_r" if low else HOUSING_COLOURS
            surface.points[:, 2] = self._grids()["cylinders"].points[0, 2] if "cylinders" in self._grids() else 0
            # Low stress is pale here, so the outline is drawn.
            outline = surface.extract_feature_edges(non_manifold_edges=False, feature_edges=False, manifold_edges=False)
            self.plotter.add_mesh(
                outline, name="outline" + self._layer, color="#555555", lighting=False, reset_camera=False
            )
        self.scales[label] = low, high, colours
        size = round(16 * self._text_scale)
        bar = {"title": label, "color": "black", "fmt": "%.3g", "title_font_size": size + 2, "label_font_size": size}
        least = float(shown["values"].min())
        most = float(shown["values"].max())
        # Where values lie beyond an end of the bar, a swatch of the last colour says so.
        beyond = {}
        if most > high:
            beyond["above_color"] = colormaps[colours](1.0)
            bar["above_label"] = f"> {high:.3g}"
        if least < low:
            beyond["below_color"] = colormaps[colours](0.0)
            bar["below_label"] = f"< {low:.3g}"
        self.plotter.add_mesh(
            surface,
            scalars="values",
            name=part + self._layer,
            clim=(low, high),
            cmap=colours,
            lighting=_is_solid(grid),
            ambient=0.35 * _is_solid(grid),
            show_edges=self.edges,
            reset_camera=False,
            scalar_bar_args={**bar, "position_x": bar_from, "position_y": 0.045, "width": bar_width, "height": 0.04},
            **beyond,
        )
        self.plotter.scalar_bars[label].SetTitle(label + "\n")  # or the title touches the middle label
        values = f"from {figure(least)} to {figure(most)}" if low else f"up to {figure(most)}"
        return f"{values} {unit} in the {part}"

    def _remove_bars(self) -> None:
        for title in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title, render=False)

    def draw(self) -> None:
        """Bring the scene up to date."""
        plotter = self.plotter
        grids = self._grids()
        self._remove_bars()
        self.scales = {}
        bars = {"satellite": (0.06, 0.4), "housing": (0.54, 0.4)} if "housing" in grids else {"satellite": (0.25, 0.5)}
        ranges = [self._draw_field(part, grids[part], *bar) for part, bar in bars.items() if part in grids]
        name = next(iter(self.scales), "").rpartition(", ")[0]
        sentences = [f"The {name} is {', and '.join(ranges)}."] if ranges else []
        if (cylinders := grids.get("cylinders")) is not None:
            moved = cylinders.warp_by_vector("displacement", factor=self.warp)
            outlines = moved.extract_cells_by_type(pv.CellType.LINE)
            plotter.add_mesh(
                outlines, name="cylinders" + self._layer, color="#555555", lighting=False, reset_camera=False
            )
            force = np.linalg.norm(moved["force"], axis=1)
            self._newton = self._newton or 0.09 * moved.length / (force.max() or 1)
            plotter.add_mesh(
                self._arrows(moved, force),
                name="forces" + self._layer,
                color="#d62718",
                line_width=3,
                reset_camera=False,
            )
            sentences.append(f"The longest arrow is a force of {figure(force.max())} N.")
        angle = self.request["steps"][self.step]["angle"]
        where = "" if angle is None else f" at a crank angle of {angle:.5g}°"
        if self.warp:
            sentences.append(f"Displacements are magnified {self.warp:.4g} times.")
        note = self.request["steps"][0]["note"]
        lines = f"{self.request['title']}{where}" + f" ({note})" * bool(note), *sentences
        self.caption = "\n".join(textwrap.fill(line, 95) for line in lines)
        plotter.add_text(self.caption, name="caption", font_size=round(10 * self._text_scale), color="black")

    def _arrows(self, cylinders: Any, force: Any) -> Any:
        """Each with its tip at the contact, a little in front of the satellite."""
        tip = cylinders.points[force > 0] + [0, 0, 1e-3 * cylinders.length]
        shaft = self._newton * np.asarray(cylinders["force"])[force > 0]
        wing = 0.08 * np.cross(shaft, [0, 0, 1])
        ends = np.stack([tip - shaft, tip, tip - 0.2 * shaft + wing, tip, tip - 0.2 * shaft - wing, tip], axis=1)
        return pv.line_segments_from_points(ends.reshape(-1, 3) if len(ends) else cylinders.points[[0, 0]])

    def change(self, step: int = 0, field: int = 0, edges: bool = False, warp: float | None = None) -> None:
        """Move on by so many steps and fields, turn the mesh on or off, or set the warp."""
        self.step = (self.step + step) % len(self.request["steps"])
        self.field = FIELDS[(FIELDS.index(self.field) + field) % len(FIELDS)]
        self.edges = self.edges ^ edges
        self.warp = self.warp if warp is None else warp
        self.draw()

    def add_controls(self) -> None:
        """Keys for angle, field and mesh, and a slider for the warp."""
        actions = {
            "Right": lambda: self.change(step=1),
            "Left": lambda: self.change(step=-1),
            "Up": lambda: self.change(field=1),
            "Down": lambda: self.change(field=-1),
            "m": lambda: self.change(edges=True),
        }
        for key, action in actions.items():
            self.plotter.clear_events_for_key(key)
            self.plotter.add_key_event(key, action)
        grid = next(iter(self._grids().values()))
        most = max(0.05 * grid.length / (np.abs(grid["displacement"]).max() or 1), 2 * self.warp)
        place = {"pointa": (0.8, 0.93), "pointb": (0.97, 0.93), "color": "black", "fmt": "%.0f", "style": "modern"}
        self.plotter.add_slider_widget(
            lambda warp: self.change(warp=warp), (0, most), value=self.warp, title="warp", **place
        )
        self.plotter.add_text(_KEYS, position=(8, 110), font_size=8, color="#555555")
        if not self.solid:
            self.plotter.enable_2d_style()

    def page(self) -> str:
        """The scene as one HTML file, with a slider for the angle."""
        plotter = self.plotter
        steps = page_steps(len(self.request["steps"]), self.step)
        first = steps.index(self.step)
        plotter.disable_parallel_projection()  # the browser's camera has no other
        self._aim()
        plotter.clear_actors()
        captions = []
        parts: list[Any] = []
        for number, self.step in enumerate(steps, 1):
            self._layer = f" of step {number}"
            self.draw()
            captions.append(self.caption)
            for name, actor in plotter.actors.items():
                if name.endswith(self._layer):
                    actor.prop.point_size = number
                    parts.append(actor)
        self._remove_bars()
        plotter.remove_actor("caption")
        return with_controls(plotter.trame.export_html(None).getvalue(), captions, first, len(parts), self.scales)


def main() -> int:
    """Carry out the request."""
    request = json.load(sys.stdin)
    try:
        viewer = Viewer(request)
    except InputError as error:
        print(f"\n{error}", file=sys.stderr)
        return BAD_INPUT
    if request["html"]:
        Path(request["html"]).write_text(viewer.page(), encoding="utf-8")
    elif request["picture"]:
        viewer.plotter.screenshot(request["picture"])
    else:
        viewer.add_controls()
        viewer.plotter.show(title="cyclofem")
    return 0


if __name__ == "__main__":
    sys.exit(main())
