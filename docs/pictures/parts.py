"""Draw the glossary's labelled parts of a KHV drive and of an RV reducer. The type is large enough for a phone."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

import cyclofem
from cyclofem.analyses.check.drawing import draw_drive
from cyclofem.analyses.check.section_drawing import COLOURS
from cyclofem.geometry.assembly import assemble, crank_raceway_radius
from cyclofem.geometry.carrier import carrier_shape
from cyclofem.geometry.links import Kind

HERE = Path(__file__).parent


def polar(radius, degrees):
    return radius * np.exp(1j * np.radians(degrees))


def xy(point):
    return point.real, point.imag


def drawn(case, radius):
    """A drive of that radius, with room for labels above and below it. The origin is the centre of the disc."""
    canvas = Figure(figsize=(5.4, 6.8), dpi=120)
    axes = canvas.add_axes((0, 0, 1, 1))
    draw_drive(axes, case)
    for number in list(axes.texts):
        number.remove()
    axes.set(xlim=(-1.08 * radius, 1.08 * radius), ylim=(-1.36 * radius, 1.36 * radius))
    axes.set_axis_off()
    assembly = assemble(case, 0)
    disc = assembly.discs[0]
    for index in disc.bearings:
        eccentric = Circle(xy(disc.curves[index].centre), crank_raceway_radius(case, disc))
        eccentric.set(fc=COLOURS["eccentric"], ec="black", lw=0.7)
        axes.add_patch(eccentric)
    contacts = assembly.contacts
    centres = {kind: contacts.connections.centre[(contacts.kind == kind) & (contacts.satellite == 0)] for kind in Kind}
    return canvas, axes, centres


def label(axes, text, point, place):
    """`place` is where the text stands, as shares of the picture's width and height."""
    line = {"arrowstyle": "-", "lw": 1, "color": "#b2182b", "shrinkB": 0}
    axes.annotate(
        text, xy(point), place, textcoords="axes fraction", ha="center", va="center", size=13, arrowprops=line
    )
    axes.plot(*xy(point), "o", ms=3.5, color="#b2182b", zorder=5)


def nearest(points, degrees):
    return points[np.argmin(np.abs(points - polar(np.abs(points).max(), degrees)))]


def khv() -> None:
    case = cyclofem.example("khv240")
    radius = case.pins.circle_diameter / 2
    canvas, axes, centres = drawn(case, radius + case.pins.diameter / 2)
    axis = complex(-case.drive.eccentricity)
    axes.add_patch(Circle(xy(axis), radius, fill=False, ls="-.", lw=0.7, zorder=4))
    axes.plot(*xy(axis), "+", color="black", ms=9)
    axes.plot(0, 0, "+", color="black", ms=9)
    output_pin = nearest(centres[Kind.OUTPUT_PINS], 45)
    beside_pin = nearest(centres[Kind.OUTPUT_PINS], 315) + case.output_pins.diameter / 2 + case.drive.eccentricity
    label(axes, "ring pin", nearest(centres[Kind.PINS], 135), (0.1, 0.88))
    label(axes, "cycloid disc\n(satellite)", polar(0.8 * radius, 110), (0.32, 0.95))
    label(axes, "roller of the\ncrank bearing", nearest(centres[Kind.ROLLERS], 70), (0.63, 0.95))
    label(axes, "output pin", output_pin, (0.88, 0.88))
    label(axes, "pin circle", axis + polar(radius, 232.5), (0.11, 0.12))
    label(axes, "eccentric", polar(0.18 * radius, 235), (0.25, 0.05))
    label(axes, "two centres,\n$e$ apart", axis / 2 - 4j, (0.57, 0.05))
    label(axes, "hole", beside_pin, (0.9, 0.12))
    canvas.savefig(HERE / "parts_khv.png")


def rv() -> None:
    case = cyclofem.example("rv157")
    canvas, axes, centres = drawn(case, case.housing.outer_diameter / 2)
    axis = -case.drive.eccentricity
    carrier = carrier_shape(case)
    for post in carrier.posts:
        axes.fill(*xy(post.outline() + axis), fc=COLOURS["carrier"], ec="black", lw=0.7)
    for seat in carrier.seats:
        shaft = Circle(xy(seat.centre + axis), case.crankshaft.diameter / 2, fc=COLOURS["crankshaft"], ec="black")
        axes.add_patch(shaft)
    window = case.satellite.openings[0]
    label(axes, "housing", axis + polar(89, 133), (0.1, 0.88))
    label(axes, "crankshaft", carrier.seats[1].centre + axis, (0.28, 0.95))
    label(axes, "cycloid disc\n(satellite)", polar(66, 92), (0.54, 0.95))
    label(axes, "carrier post\nin a window", polar(window.outer_diameter / 2 - 15, 60), (0.86, 0.91))
    label(axes, "ring pin\nin its groove", nearest(centres[Kind.PINS], 225), (0.14, 0.09))
    label(axes, "roller", nearest(centres[Kind.ROLLERS], 250), (0.37, 0.04))
    label(axes, "central bore", polar(5, 270), (0.6, 0.04))
    label(axes, "eccentric", carrier.seats[0].centre + polar(11.2, 320), (0.88, 0.1))
    canvas.savefig(HERE / "parts_rv.png")


if __name__ == "__main__":
    khv()
    rv()
