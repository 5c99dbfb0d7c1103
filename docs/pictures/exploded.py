"""Draw the README's exploded view of the example rv157, with the solved stress in its discs."""

from pathlib import Path

import numpy as np
import pyvista as pv
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from scipy.spatial import Delaunay

import cyclofem
from cyclofem.analyses.check.section_drawing import COLOURS
from cyclofem.arrays import from_xy, to_xy
from cyclofem.geometry.carrier import carrier_shape
from cyclofem.geometry.housing import housing_shape, ring_phase
from cyclofem.reporting.shapes import colour_limit, housing_outlines

HERE = Path(__file__).parent
ANGLE = 30
WINDOW = 2400, 1100
# The z in mm to which each part is pulled out. The crankshafts keep their real length.
HOUSING, LOWER_PLATE, DISCS, CRANKS, UPPER_PLATE, GEARS = -155, -290, (-35, 65), 185, 305, 405


def lifted(points, z):
    return np.column_stack([points.real, points.imag, np.full(len(points), float(z))])


def circle(centre, diameter):
    return centre + diameter / 2 * np.exp(2j * np.pi * np.arange(48) / 48)


def prism(outlines, z, height):
    """The solid between closed outlines, from z upwards, and the edges of its two faces."""
    loops = [each[:-1] if abs(each[0] - each[-1]) < 1e-9 else each for each in outlines]
    lines = pv.merge([pv.lines_from_points(lifted(each, z), close=True) for each in loops])
    points = np.concatenate(loops)
    triangles = Delaunay(to_xy(points)).simplices
    middles = to_xy(points[triangles].mean(axis=1))
    inside = sum(Polygon(to_xy(each)).get_path().contains_points(middles) for each in loops) % 2 == 1
    solid = pv.PolyData.from_regular_faces(lifted(points, z), triangles[inside]).extrude((0, 0, height), capping=True)
    return solid, lines + lines.translate((0, 0, height))


def gear(centre, teeth, module):
    """A sketch of a spur gear, with straight flanks."""
    turn = (np.arange(teeth)[:, None] + [0, 0.22, 0.45, 0.67]) / teeth
    radius = module * (teeth / 2 + np.array([-1.25, 1, 1, -1.25]))
    return centre + (radius * np.exp(2j * np.pi * turn)).ravel()


def plain_parts(case, solution):
    """Each part that is drawn in one colour, with the name of that colour."""
    width = case.satellite.width
    ring = housing_shape(case)
    turn = np.exp(1j * ring_phase(case, ANGLE))
    yield "housing", prism([turn * each for each in housing_outlines(ring)], HOUSING, ring.width)
    for centre in turn * ring.pin_circle_radius * ring.groove_axes:
        yield "ring pins", prism([circle(centre, case.pins.diameter)], HOUSING, ring.width + 1)

    carrier = carrier_shape(case)
    plate = [each.outline() for each in (carrier.rim, carrier.bore, *carrier.seats)]
    for z in (LOWER_PLATE, UPPER_PLATE):
        yield "carrier", prism(plate, z, carrier.thickness)
    yield "carrier", prism([each.outline() for each in carrier.posts], LOWER_PLATE + carrier.thickness, carrier.spacing)

    stage = case.spur_stage
    shaft = case.crankshaft
    start = shaft.supports[0] - carrier.thickness / 2
    length = stage.position + stage.width / 2 - start
    yield "spur gears", prism([gear(0, stage.pinion_teeth, stage.module)], GEARS, 3 * stage.width)
    for axis in (seat.centre for seat in carrier.seats):
        yield "crankshaft", prism([circle(axis, shaft.diameter)], CRANKS + start, length)
        outlines = [gear(axis, stage.gear_teeth, stage.module), circle(axis, shaft.diameter)]
        yield "spur gears", prism(outlines, GEARS, stage.width)

    roller = case.bearing.roller_diameter
    for satellite, z in zip(solution.satellites, case.satellite_positions, strict=True):
        centres = from_xy(satellite.rollers.centre) - ring_axis(satellite)
        for bearing in centres.reshape(case.cranks.count, -1):
            eccentric = circle(bearing.mean(), case.bearing.outer_diameter - 2 * roller)
            yield "eccentric", prism([eccentric], CRANKS + z - width / 2, width)
        for centre in centres:
            yield "rollers", prism([circle(centre, roller)], CRANKS + z - 0.45 * width, 0.9 * width)


def ring_axis(satellite):
    return from_xy(satellite.pins.centre).mean()


def stressed_disc(satellite, z, width):
    field = satellite.field
    face = pv.PolyData.from_regular_faces(
        lifted(from_xy(field.points) - ring_axis(satellite), z), field.triangles[:, :3]
    )
    face["stress"] = field.von_mises
    return face.clean().extrude((0, 0, width), capping=True)


def rendered(case, solution, top, places):
    """The picture, and the pixel at which each of the places appears."""
    plotter = pv.Plotter(off_screen=True, window_size=WINDOW)
    plotter.set_background("white")
    for name, (solid, edges) in plain_parts(case, solution):
        plotter.add_mesh(solid, color=COLOURS[name], ambient=0.3, diffuse=0.75)
        plotter.add_mesh(edges, color="#333333", line_width=1.5)
    for satellite, z in zip(solution.satellites, DISCS, strict=True):
        disc = stressed_disc(satellite, z, case.satellite.width)
        plotter.add_mesh(disc, clim=(0, top), cmap="viridis", ambient=0.55, diffuse=0.55, show_scalar_bar=False)
    focus = np.array([0, 0, 55])
    plotter.camera_position = [focus + 900 * np.array([-0.76, 0.1, 0.65]), focus, (0, 1, 0)]
    plotter.enable_parallel_projection()
    plotter.camera.parallel_scale = 152
    plotter.reset_camera_clipping_range()
    picture = plotter.screenshot(return_img=True)
    projection = plotter.camera.GetCompositeProjectionTransformMatrix(WINDOW[0] / WINDOW[1], -1, 1)
    plotter.close()
    view = np.array([projection.MultiplyPoint((*place, 1))[:2] for place in places])
    return picture, (1 + view * [1, -1]) / 2 * WINDOW


def exploded() -> None:
    case = cyclofem.example("rv157")
    solution = cyclofem.solve(case, angle=ANGLE)
    field = solution.satellites[0].field
    top = colour_limit(field.points, field.triangles, field.von_mises)
    labels = [
        ("carrier\nwith its posts", (0, 70, LOWER_PLATE + 6)),
        ("housing\nand ring pins", (0, 95, HOUSING + 12)),
        ("cycloid\ndisc", (0, 76, DISCS[0] + 6)),
        ("cycloid\ndisc", (0, 76, DISCS[1] + 6)),
        ("crankshafts\nand rollers", (-21, 54, CRANKS)),
        ("carrier\nplate", (0, 70, UPPER_PLATE + 6)),
        ("spur\nstage", (-21, 71, GEARS + 4)),
    ]
    picture, pixels = rendered(case, solution, top, [place for _, place in labels])
    canvas = Figure(figsize=(12, 5.5), dpi=120)
    axes = canvas.add_axes((0, 0, 1, 1))
    axes.imshow(picture)
    axes.set_axis_off()
    for (text, _), (x, y) in zip(labels, pixels, strict=True):
        line = {"arrowstyle": "-", "lw": 0.8}
        axes.annotate(text, (x, y), (x, y - 45), ha="center", va="bottom", size=16, arrowprops=line)
    colours = ScalarMappable(Normalize(0, top), "viridis")
    bar = canvas.colorbar(colours, canvas.add_axes((0.36, 0.115, 0.3, 0.025)), orientation="horizontal", extend="max")
    bar.set_label("von Mises stress in the discs, MPa", size=14)
    bar.ax.tick_params(labelsize=13)
    canvas.savefig(HERE / "exploded.png")


if __name__ == "__main__":
    exploded()
