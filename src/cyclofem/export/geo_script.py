"""An outline as a script that gmsh meshes on its own."""

import numpy as np

from cyclofem.fem.meshing import mesh_options, size_field
from cyclofem.fem.outline import Outline

SURFACE = "satellite"

_MACRO = """\
// One closed loop from xy[]: x and y of a corner, of the middle of its edge, of the next corner, and so on.
// Each edge is one element: the parabola through its three points.
Macro AddLoop
  n = #xy[] / 4; p = newp; first = last + 1; last += n;
  For i In {0:n-1}
    j = (i + 1) % n;
    Point(p + 2*i) = {xy[4*i], xy[4*i+1], 0};
    Point(p + 2*i + 1) = {2*xy[4*i+2] - (xy[4*i] + xy[4*j])/2, 2*xy[4*i+3] - (xy[4*i+1] + xy[4*j+1])/2, 0};
  EndFor
  For i In {0:n-1}
    Bezier(first + i) = {p + 2*i, p + 2*i + 1, p + 2*((i + 1) % n)};
  EndFor
Return
"""


def geo_script(outline: Outline) -> str:
    """A script that gmsh meshes on its own."""
    lines = [
        "// Written by cyclofem. Lengths in mm. Mesh it with: gmsh -2 FILE",
        "Geometry.AutoCoherence = 0;",
        "last = 0;",
        _MACRO,
    ]
    for number, (name, loop) in enumerate(outline.loops.items(), 1):
        rows = np.stack([loop.real, loop.imag], axis=1).reshape(-1, 4)
        lines += [
            "xy[] = {\n" + ",\n".join(",".join(f"{x + 0.0:.8f}" for x in row) for row in rows.round(8)) + "};",
            "Call AddLoop;",
            f"Curve Loop({number}) = {{first:last}};",
            f'Physical Curve("{name}", {number}) = {{first:last}};\n',
        ]
    order = sorted(range(1, len(outline.loops) + 1), key=lambda n: list(outline.loops)[n - 1] != outline.outer)
    lines += [
        f"Plane Surface(1) = {{{', '.join(map(str, order))}}};",
        f'Physical Surface("{SURFACE}", {len(order) + 1}) = {{1}};',
        "Transfinite Curve{1:last} = 2;",
        "\n// Inside, elements grow from the size of the nearest edge.",
        "Field[1] = Extend;",
        "Field[1].CurvesList = {1:last};",
        *(f"Field[1].{name} = {value:.8g};" for name, value in size_field(outline).items()),
        "Background Field = 1;",
        *(f"Mesh.{name} = {value:.8g};" for name, value in mesh_options(outline).items()),
        "Mesh.MinimumCurveNodes = 2;",
        "Mesh.LcIntegrationPrecision = 1e-3;",
        "Mesh.ElementOrder = 2;",
    ]
    return "\n".join(lines) + "\n"
