"""A small printed drive, and its profile as designers' scripts compute it. Nothing here uses cyclofem's geometry."""

import numpy as np

import cyclofem

DRIVE = {
    "format": 1,
    "drive": {"scheme": "khv", "eccentricity": 2},
    "pins": {"count": 16, "circle_diameter": 80, "diameter": 6},
    "satellite": {"width": 8},
    "output_pins": {"count": 6, "circle_diameter": 46, "diameter": 7},
    "bearing": {"outer_diameter": 24, "stiffness": 1e5},
    "load": {"torque": 10},
}
ARCMIN = np.pi / 10800


def keys(**changes):
    """The drive's mappings; a double underscore stands for the dot in a key, and None removes a table."""
    data = {name: dict(table) if isinstance(table, dict) else table for name, table in DRIVE.items()}
    for key, value in changes.items():
        table, _, name = key.partition("__")
        data[table] = {**data.get(table, {}), name: value} if name else value
    return {name: table for name, table in data.items() if table is not None}


def drive(**changes):
    return cyclofem.load_case(keys(**changes))


def turn(count):
    return np.linspace(0, 2 * np.pi, count, endpoint=False)


def teeth(t, relief=0.0, pins=16, radius=40, pin=3, e=2):
    """The curve `pin` + `relief` inside the path of the pins' centres."""
    path = radius * np.exp(1j * t) - e * np.exp(1j * pins * t)
    outward = radius * np.exp(1j * t) - e * pins * np.exp(1j * pins * t)
    return path - (pin + relief) * outward / abs(outward)


def root_relief(t):
    """0.1 mm on the flanks, and 0.3 mm in the valleys, which are then tighter than a pin."""
    return 0.1 + 0.2 * np.cos(15 * t / 2) ** 100


def free_turn(relief, angle):
    """The backlash in rad at a crank angle in degrees, by turning the disc until it touches a pin."""
    crank = np.radians(angle)
    t = (crank + 2 * np.pi * np.arange(16)) / 16
    centres = 40 * np.exp(1j * t) - 2 * np.exp(1j * crank)
    near = t[:, None] + np.linspace(-0.2, 0.2, 8001)
    points, total = teeth(near, relief(near)), 0
    for sense in (1, -1):
        free, touching = 0, 0.02
        for _ in range(30):
            middle = (free + touching) / 2
            clear = np.abs(points * np.exp(1j * sense * middle) - centres[:, None]).min() > 3
            free, touching = (middle, touching) if clear else (free, middle)
        total += free
    return total


def said(case):
    """All warnings of a case, in one text."""
    return "\n".join(cyclofem.check(case).warnings)


def assert_alike(case, expected, within, model="reduced", angles=(0, 7, 100)):
    """Forces over the largest, and the peak pressure."""
    for angle in angles:
        ours, theirs = (cyclofem.solve(each, model, angle) for each in (case, expected))
        assert (
            np.abs(ours.table("pins", "force") - theirs.table("pins", "force")).max() <= within * theirs.max_pin_force
        )
        assert abs(ours.max_pin_pressure - theirs.max_pin_pressure) <= within * theirs.max_pin_pressure
