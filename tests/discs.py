"""A whole disc as CAD programs write it: DXF, SVG, STL and STEP. Its geometry does not come from cyclofem."""

import struct
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay
from scipy.spatial.transform import Rotation

from cyclofem.gmsh_session import gmsh_session
from tests.profiles import Wheel, new_drawing, xy


def window(inner, outer, span, corner, phase):
    """A sector with round corners as pieces (start, middle, end), each a line or an arc. Angles are in degrees."""
    side, pieces = np.exp(0.5j * np.radians(span)), []
    # Each corner's centre lies one corner radius from the side, and as far from its arc.
    far, near = (side * (np.sqrt(r**2 - corner**2) - 1j * corner) for r in (outer - corner, inner + corner))
    upper = [far * outer / abs(far), far + 1j * corner * side, near + 1j * corner * side, near * inner / abs(near)]
    for start, end, centre in zip(upper, upper[1:], (far, None, near), strict=False):
        middle = (start + end) / 2
        if abs(end - start) > 1e-9:
            pieces.append((start, middle if centre is None else centre + corner * np.sign(middle - centre), end))
    lower = [tuple(np.conj(piece[::-1])) for piece in pieces[::-1]]
    loop = [*pieces, (upper[3], inner, np.conj(upper[3])), *lower, (np.conj(upper[0]), outer, upper[0])]
    return np.array(loop) * np.exp(1j * np.radians(phase))


def circle(centre, diameter):
    return centre + diameter / 2 * np.array([[1, 1j, -1], [-1, -1j, 1]])


def sweep_of(piece):
    return 2 * np.angle((piece[2] - piece[1]) / (piece[1] - piece[0]))


def facets(loop, step=8):
    """The corners of a polygon on the loop, with arcs in steps of at most so many degrees."""
    points = []
    for piece in loop:
        sweep = sweep_of(piece)
        count = max(int(np.ceil(abs(np.degrees(sweep)) / step - 1e-6)), 1)
        share = np.expm1(1j * sweep * np.arange(count) / count) / np.expm1(1j * sweep) if count > 1 else np.zeros(1)
        points.append(piece[0] + (piece[2] - piece[0]) * share)
    return np.concatenate(points)


@dataclass(frozen=True)
class Disc:
    """The wheel's teeth and the other loops, all in the disc's own frame."""

    wheel: Wheel
    loops: tuple
    width: float = 12

    def teeth(self, per_tooth):
        return self.wheel.at(self.wheel.by_length(per_tooth * self.wheel.teeth)[:-1])


RV157 = Disc(
    Wheel(40, 157, 6, 1.5),
    (
        circle(0, 30),
        *(circle(42 * np.exp(2j * np.pi * k / 3), 36) for k in range(3)),
        *(window(23, 62, 52, 6, 60 + 120 * k) for k in range(3)),
    ),
)


def placed(points, shift, turn):
    return shift + np.exp(1j * turn) * np.asarray(points)


def dxf_document(disc, shift=0, turn=0, scale=1, units=4):
    """Circles as circles, and windows as loose lines and arcs."""
    document, space = new_drawing(units)
    space.add_lwpolyline(xy(scale * placed(disc.teeth(60), shift, turn)), close=True)
    for loop in (scale * placed(each, shift, turn) for each in disc.loops):
        if len(loop) == 2:
            space.add_circle(*xy(loop[:, 0].mean()), abs(loop[0, 2] - loop[0, 0]) / 2)
            continue
        for start, _, end in loop:
            sweep = sweep_of((start, _, end))
            if abs(sweep) < 1e-9:
                space.add_line(*xy(np.array([start, end])))
                continue
            centre = start - (end - start) / np.expm1(1j * sweep)
            angles = np.angle([start - centre, end - centre], deg=True)[:: int(np.sign(sweep))]
            space.add_arc(*xy(centre), abs(start - centre), *angles)
    return document


def write_dxf(file, disc, shift=0, turn=0):
    dxf_document(disc, shift, turn).saveas(file)
    return file


def write_svg(file, disc, shift=0, turn=0, size='width="400mm" height="300mm" viewBox="0 0 1600 1200"', scale=4):
    """The teeth as cubic Béziers, and windows as arcs, in a group that moves them. y points down."""

    def pairs(*points):
        return " ".join(f"{z.real:.5f},{-z.imag:.5f}" for z in points)

    t = disc.wheel.by_length(24 * disc.wheel.teeth)
    z, tangent = disc.wheel.at(t), np.sign(disc.wheel.at(t + 1e-6) - disc.wheel.at(t - 1e-6))
    arm = abs(np.diff(z)) / 3 / np.cos(np.angle(tangent[1:] / tangent[:-1]) / 4) ** 2
    curves = zip(z[:-1] + arm * tangent[:-1], z[1:] - arm * tangent[1:], z[1:], strict=True)
    shapes = [f'<path d="M {pairs(z[0])} {" ".join(f"C {pairs(*each)}" for each in curves)} Z"/>']
    for loop in disc.loops:
        if len(loop) == 2:
            centre, radius = loop[:, 0].mean(), abs(loop[0, 2] - loop[0, 0]) / 2
            shapes.append(f'<circle cx="{centre.real:.5f}" cy="{-centre.imag:.5f}" r="{radius:.5f}"/>')
            continue
        steps = []
        for piece in loop:
            sweep = sweep_of(piece)
            radius = abs(piece[2] - piece[0]) / max(abs(2 * np.sin(sweep / 2)), 1e-12)
            arc = f"A {radius:.5f} {radius:.5f} 0 0 {int(sweep < 0)}" if abs(sweep) > 1e-9 else "L"
            steps.append(f"{arc} {pairs(piece[2])}")
        shapes.append(f'<path d="M {pairs(loop[0, 0])} {" ".join(steps)} z"/>')
    moved = f"scale({scale}) translate({pairs(complex(shift))}) rotate({-np.degrees(turn)})"
    group = "\n".join([f'<g id="disc" transform="{moved}" fill="none" stroke="black">', *shapes, "</g>"])
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg"'
    file.write_text(f"{head} {size}>\n<title>Disc</title>\n{group}\n</svg>\n", encoding="utf-8")
    return file


def triangles(disc, per_tooth=40, step=8):
    """[triangle, corner, x y z] of the extruded disc, with two triangles on each facet of a wall."""
    from matplotlib.path import Path

    loops = [disc.teeth(per_tooth), *(facets(loop, step) for loop in disc.loops)]
    points = np.concatenate(loops)
    face = points[Delaunay(np.array(xy(points))).simplices]
    inside = sum(Path(xy(loop)).contains_points(xy(face.mean(axis=1))).astype(int) for loop in loops) == 1
    walls = np.concatenate([np.stack([loop, np.roll(loop, -1)], axis=1) for loop in loops])
    parts = (face[inside], 0), (face[inside], 1), (walls[:, [0, 1, 1]], [0, 0, 1]), (walls[:, [0, 1, 0]], [0, 1, 1])
    return np.concatenate([np.dstack([z.real, z.imag, 0 * z.real + disc.width * np.array(up)]) for z, up in parts])


def stl_bytes(corners, binary=True):
    if binary:  # such a header is common, and misleads readers
        rows = (struct.pack("<12fH", 0, 0, 0, *each.ravel(), 0) for each in corners)
        return b"solid disc".ljust(80) + struct.pack("<I", len(corners)) + b"".join(rows)
    vertices = ("".join(f"  vertex {x:.6e} {y:.6e} {z:.6e}\n" for x, y, z in each) for each in corners)
    body = "".join(f"facet normal 0 0 0\n outer loop\n{each} endloop\nendfacet\n" for each in vertices)
    return f"solid disc\n{body}endsolid disc\n".encode()


def motion(shift, turn):
    """A turn about the disc's axis, a tilt of that axis, and a shift in space."""
    return Rotation.from_rotvec([0.9, -0.4, 0]) * Rotation.from_rotvec([0, 0, turn]), [shift.real, shift.imag, 17]


def write_stl(file, disc, shift=0, turn=0, binary=True):
    rotation, offset = motion(shift, turn)
    corners = triangles(disc)
    file.write_bytes(stl_bytes((rotation.apply(corners.reshape(-1, 3)) + offset).reshape(corners.shape), binary))
    return file


def write_step(file, disc, shift=0, turn=0, hub=None, solid=True):
    """The teeth as a spline for each tooth. `hub` is the diameter of a boss on one face."""
    with gmsh_session() as gmsh:
        occ = gmsh.model.occ

        def wire(pieces, add):
            ends = [occ.addPoint(piece[0].real, piece[0].imag, 0) for piece in pieces]
            inner = [[occ.addPoint(z.real, z.imag, 0) for z in piece[1:]] for piece in pieces]
            curves = [add(i, [ends[i], *inner[i], ends[(i + 1) % len(ends)]]) for i in range(len(pieces))]
            occ.remove([(0, tag) for tags in inner for tag in tags])
            return occ.addCurveLoop(curves)

        def line_or_arc(loop):
            return lambda i, tags: (
                occ.addCircleArc(*tags, center=False) if abs(sweep_of(loop[i])) > 1e-9 else occ.addLine(*tags[::2])
            )

        wires = [wire(disc.teeth(40).reshape(disc.wheel.teeth, -1), lambda _, tags: occ.addSpline(tags))]
        wires += [wire(loop[:, :2], line_or_arc(loop)) for loop in disc.loops]
        shape = [(2, occ.addPlaneSurface(wires))]
        if solid:
            shape = [each for each in occ.extrude(shape, 0, 0, disc.width) if each[0] == 3]
        if hub:
            shape = occ.fuse(shape, [(3, occ.addCylinder(0, 0, disc.width, 0, 0, 2 * disc.width, hub / 2))])[0]
        rotation, offset = motion(shift, turn)
        occ.rotate(shape, 0, 0, 0, *rotation.as_rotvec(), rotation.magnitude())
        occ.translate(shape, *offset)
        occ.synchronize()
        gmsh.write(str(file))
    return file


WRITERS = {"dxf": write_dxf, "svg": write_svg, "stl": write_stl, "step": write_step}
