"""What makes a solid carrier impossible: its seats, its posts, or the place of its plates along the cranks."""

from collections.abc import Iterator

from cyclofem.case.part_tables import CARRIER_SIZES
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.boundary import radial_range, web_between
from cyclofem.geometry.carrier import CarrierShape, carrier_shape, post_inset, post_thickness, posts_in, sector_tables
from cyclofem.geometry.checks.fault import Fault
from cyclofem.geometry.checks.opening_rules import opening_shapes

# These are shares of the pin circle's diameter.
_LEAST_WEB = 5e-4  # a thinner web would need too many elements
_LEAST_POST = 5e-3
_SIZES = 5e-3, 4

_SEAT = "carrier.seat_diameter"


def carrier_faults(case: Case) -> Iterator[Fault]:
    """All faults of a carrier that is given by its dimensions."""
    table = case.carrier
    if table is None or case.cranks is None or not all(getattr(table, key) for key in CARRIER_SIZES):
        return
    if odd := list(_out_of_proportion(case)):
        yield from odd
        return
    if any(opening_shapes(case)):
        return
    try:
        shape = carrier_shape(case)
    except InputError:  # the drawing is at fault, and has a rule of its own
        return
    yield from _plates(case, shape)
    yield from _seats(case, shape)
    yield from _posts(case, shape)


def _out_of_proportion(case: Case) -> Iterator[Fault]:
    least, most = (share * case.pins.circle_diameter for share in _SIZES)
    for key in CARRIER_SIZES:
        if not least <= (value := getattr(case.carrier, key)) <= most:
            cause = f"{value:g} mm is out of all proportion to the drive. Numbers without a unit are in mm"
            yield Fault(f"size of carrier.{key}", (f"carrier.{key}",), cause)


def _plates(case: Case, shape: CarrierShape) -> Iterator[Fault]:
    if shape.spacing < case.stack_width * (1 - 1e-9):
        cause = (
            f"the gap of {shape.spacing:g} mm between the plates has no room for {case.stack_width:g} mm of satellites"
        )
        yield Fault("plate spacing", ("carrier.plate_spacing",), cause)
    if case.crankshaft is None:
        return
    inner = shape.spacing / 2
    outer = inner + shape.thickness
    lower, upper = case.crankshaft.supports
    if not all(inner * (1 - 1e-9) <= z <= outer * (1 + 1e-9) for z in (-lower, upper)):
        middle = (inner + outer) / 2
        yield Fault(
            "supports outside the plates",
            ("crankshaft.supports", "carrier.plate_spacing", "carrier.plate_thickness"),
            f"the supports at z = {lower:g} and {upper:g} mm must lie one in each plate. The plates reach from "
            f"±{inner:g} to ±{outer:g} mm, so their middles are at [{-middle:g}, {middle:g}]",
        )


def _seats(case: Case, shape: CarrierShape) -> Iterator[Fault]:
    least = _LEAST_WEB * case.pins.circle_diameter
    first, second = shape.seats[:2]
    diameter = 2 * first.radius
    inner, outer = (2 * abs(first.centre) + side * diameter for side in (-1, 1))
    if 2 * shape.rim.radius - outer <= 2 * least:
        cause = (
            f"the seats reach out to a diameter of {outer:.4g} mm, and leave no material between them and the rim of "
            "the plates"
        )
        yield Fault("seats and rim", ("carrier.diameter", _SEAT), cause)
    if (pitch := abs(second.centre - first.centre)) - diameter <= least:
        cause = f"seats of {diameter:g} mm cut each other, as their centres are {pitch:.4g} mm apart"
        yield Fault("seats", (_SEAT,), cause)
    if shape.bore and inner - 2 * shape.bore.radius <= 2 * least:
        keys = (_SEAT, "satellite.bore_diameter") if case.satellite.bore_diameter else (_SEAT,)
        cause = (
            f"the seats reach in to a diameter of {inner:.4g} mm, and cut the satellite's bore of "
            f"{2 * shape.bore.radius:g} mm, which the plates have too"
        )
        yield Fault("seats and bore", keys, cause)


def _posts(case: Case, shape: CarrierShape) -> Iterator[Fault]:
    size = case.pins.circle_diameter
    inset = post_inset(case)
    for number, table in sector_tables(case).items():
        name = f"satellite.openings[{number}]"
        if post_thickness(table, inset) < _LEAST_POST * size:
            yield Fault(
                f"posts {number}",
                ("carrier.post_clearance", *(f"{name}.{key}" for key in ("inner_diameter", "outer_diameter", "span"))),
                f"these openings leave no room for a post, which keeps {inset:.4g} mm away from their edge (the "
                "eccentricity plus carrier.post_clearance)",
            )
            continue
        posts = posts_in(table, inset)
        if shape.rim.radius - (reach := radial_range(posts[0])[1]) <= _LEAST_WEB * size:
            cause = f"the posts reach out to a diameter of {2 * reach:.4g} mm, and the plates must be larger than that"
            yield Fault(f"posts {number} and rim", ("carrier.diameter", f"{name}.outer_diameter"), cause)
        if (web := min(web_between(seat, post) for seat in shape.seats for post in posts)) <= _LEAST_WEB * size:
            cause = f"the seats {'cut' if web < 0 else 'touch'} the posts that pass through {name}"
            yield Fault(f"posts {number} and seats", (_SEAT, "carrier.post_clearance", f"{name}.span"), cause)
