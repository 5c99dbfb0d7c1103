"""The pyvista pictures of a resolved solution: what they show, and the child process that draws them."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from cyclofem.arrays import from_xy, to_xy
from cyclofem.models.result import SatelliteSolution, Solution
from cyclofem.reporting import shapes
from cyclofem.reporting.child_failure import drawing_failure
from cyclofem.reporting.shapes import colour_limit
from cyclofem.reporting.tables import figure

_PATIENCE = 300  # s

Scene = dict[str, Any]


def disc_scene(solution: Solution, index: int) -> Scene:
    """A whole satellite with its cylinders and their forces, in the housing if that has a field."""
    satellite = solution.satellites[index]
    field = satellite.field
    assert field is not None
    force = shapes.gathered(satellite)[0]
    circles = shapes.cylinders(satellite)
    size = max(np.abs(circles).max(), np.abs(field.points).max())
    largest = shapes.force_scale(solution.case, solution.satellites)
    arrows = shapes.arrows(solution.case, satellite, 0.24 * size / largest, size / 90)
    top = colour_limit(field.points, field.triangles, field.von_mises)
    pins = satellite.pins
    housing = _housing_layer(solution, complex(from_xy(pins.centre).mean()))
    reach = max(size, np.abs(arrows).max(initial=0), np.abs(housing.get("housing_points", 0)).max())
    on_springs = np.abs(shapes.spring_forces(solution.case, satellite)[0])
    footnote = f"Largest contact force {figure(force.max())} N"
    footnote += f", and {figure(on_springs.max())} N on a bearing" if len(on_springs) else ""
    footnote += f". Colours end at {top:g} MPa; "
    footnote += f"the peak is {figure(field.von_mises.max())} MPa"
    footnote += f", and {figure(housing['housing_von_mises'].max())} MPa in the housing." if housing else "."
    return {
        **housing,
        "points": field.points,
        "triangles": field.triangles,
        "von_mises": field.von_mises,
        "top": top,
        "edges": False,
        "idle": to_xy(circles[force == 0]),
        "loaded": to_xy(circles[force > 0]),
        "arrows": to_xy(arrows),
        **_pin_numbers(satellite, reach),
        "focus": (0, 0),
        "half_height": 1.1 * reach,
        "title": f"Satellite {index} at a crank angle of {solution.angle:.5g}°",
        "footnote": footnote,
    }


def _pin_numbers(satellite: SatelliteSolution, reach: float) -> Scene:
    """A large pin has room for its number beside its arrow. A small one's stands on the satellite, clear of arrows."""
    pins = satellite.pins
    centre = from_xy(pins.centre)
    if pins.radius.min() > 0.055 * reach:
        beside = centre + 0.55j * from_xy(pins.direction) * pins.radius * (pins.force > 0)
        return {"label_points": to_xy(beside), "labels": np.arange(len(pins))}
    # The satellite lies inside the pins, unless it is a ring.
    side = np.sign(np.mean(np.abs(from_xy(pins.point)) - np.abs(centre)))
    valleys = side * np.max(side * np.abs(from_xy(pins.point)))
    numbers = np.arange(0, len(pins), 1 if len(pins) <= 60 else 5 if len(pins) <= 300 else 10)
    places = (valleys + side * 0.04 * reach) * centre[numbers] / np.abs(centre[numbers])
    return {"label_points": to_xy(places), "labels": numbers, "label_ground": 0.85}


def _housing_layer(solution: Solution, ring_axis: complex) -> Scene:
    """The housing's field, in the frame in which the ring's axis has the given place."""
    if solution.housing is None or (field := solution.housing.field) is None:
        return {}
    return {
        "housing_points": to_xy(from_xy(field.points) + ring_axis),
        "housing_triangles": field.triangles,
        "housing_von_mises": field.von_mises,
        "housing_top": colour_limit(field.points, field.triangles, field.von_mises),
        "housing_colours": shapes.HOUSING_COLOURS,
    }


def contact_scene(solution: Solution) -> Scene:
    """The mesh and the stress under the worst pin, turned so that the pin is above."""
    index, pin = solution.where_max("pins", "peak_pressure")
    field = solution.satellites[index].field
    pins = solution.satellites[index].pins
    assert field is not None
    width, radius = pins.half_width[pin], pins.radius[pin]
    points = (from_xy(field.points) - from_xy(pins.point[pin])) / from_xy(pins.direction[pin]) * -1j
    near = field.triangles[np.abs(points[field.triangles]).min(axis=1) < 12 * width]
    around = np.pi * np.linspace(-1, 1, 400, endpoint=False) ** 3  # most corners lie near the contact
    peak = field.von_mises[np.abs(points) < 3 * width].max()
    return {
        "points": to_xy(points),
        "triangles": near,
        "von_mises": field.von_mises,
        "top": peak,
        "edges": True,
        "idle": to_xy(1j * radius * (1 - np.exp(1j * around)))[None],
        "loaded": np.empty(0),
        "arrows": to_xy(width * np.array([[-1 + 0.2j, 1 + 0.2j, 1 + 0.25j, -1 + 0.25j]])),
        "label_points": [(0, 0.45 * width)],
        "labels": [f"contact, {2 * width:.3g} mm wide"],
        "focus": (0, -2 * width),
        "half_height": 3.6 * width,
        "title": f"Under pin {pin} of satellite {index}: {figure(pins.force[pin])} N, "
        f"{figure(pins.peak_pressure[pin])} MPa; von Mises up to {figure(peak)} MPa",
        "footnote": "",
    }


@contextmanager
def rendering(scenes: dict[Path, Scene]) -> Iterator[list[str]]:
    """Draw the scenes while the block runs. After it, the list holds a note if they could not be drawn."""
    notes: list[str] = []
    if not scenes:
        yield notes
        return
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as chatter:
        command = [sys.executable, "-P", "-m", "cyclofem.reporting.scene_process"]
        for number, (picture, scene) in enumerate(scenes.items()):
            np.savez(Path(folder) / f"{number}.npz", **scene)
            command += [str(Path(folder) / f"{number}.npz"), str(picture)]
        cause = ""
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=chatter, stderr=chatter) as child:
            try:
                yield notes
                child.wait(_PATIENCE)
            except subprocess.TimeoutExpired:
                cause = f"pyvista took longer than the limit of {_PATIENCE} s"
            finally:
                child.kill()
        if child.returncode != 0:
            for picture in scenes:
                picture.unlink(missing_ok=True)
            chatter.seek(0)
            cause = cause or drawing_failure(child.returncode, chatter.read())
            notes.append(f"All numbers and .vtu fields are complete, but the pictures could not be rendered: {cause}")
