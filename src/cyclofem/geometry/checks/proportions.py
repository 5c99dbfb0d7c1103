"""A drive's proportions beside those of real drives. A length in the wrong unit may leave a drive that can be made."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from cyclofem.case.conflicts import tried
from cyclofem.case.schema import Case
from cyclofem.parsing.units import about

_FAR = 25  # times past the usual, a proportion is refused
_SLIMMEST_DOWEL = 0.12  # as a share of the pitch
_BEAMS = ("crankshaft", "pins", "output_pins")


@dataclass(frozen=True)
class Proportion:
    """The key's `value` in mm makes the proportion `ratio`, which is usually from `low` to `high`.

    A `stock` value is that of a part which designers buy and use, whatever its proportion.
    """

    key: str
    value: float
    meaning: str
    ratio: float
    low: float
    typical: float
    high: float = math.inf
    stock: bool = False

    @property
    def usual(self) -> bool:
        """Whether real drives have it."""
        return self.low <= self.ratio <= self.high

    @property
    def meant(self) -> bool:
        """Whether it gives no reason to look for a mistake in typing."""
        return self.usual or self.stock

    @property
    def possible(self) -> bool:
        """Whether anyone can have meant it."""
        return self.low / _FAR <= self.ratio <= self.high * _FAR

    @property
    def oddness(self) -> float:
        """0 for the typical proportion."""
        return math.log(max(self.ratio, 1e-300) / self.typical) ** 2

    @property
    def complaint(self) -> str:
        """What is odd, and the nearest usual value."""
        word, bound = ("over", self.low) if self.ratio < self.low else ("under", self.high)
        nearest = (
            f", which corresponds to {about(self.value * bound / self.ratio)} mm" if 0 < self.ratio < math.inf else ""
        )
        return f"with {self.value:g} mm, {self.meaning} is {self.ratio:.2g}. It is usually {word} {bound:.2g}{nearest}"


def proportions(case: Case) -> list[Proportion]:
    """Those that the case's keys give. Most have no upper bound, as the parts collide first."""
    return [
        each
        for rule in (_teeth, _width, _inside, _housing, _shafts, _along_the_axis)
        for each in tried(rule, case, whole=False)
    ]


def _to_circle(length: str) -> str:
    return f"the ratio of {length} to the pin circle diameter"


def _teeth(case: Case) -> Iterator[Proportion]:
    pins = case.pins
    eccentricity = case.drive.eccentricity
    yield Proportion("drive.eccentricity", eccentricity, "the shortening coefficient λ", case.shortening, 0.25, 0.68)
    filled = pins.diameter / (pins.circle_diameter * math.sin(math.pi / pins.count))
    dowel = filled >= _SLIMMEST_DOWEL and _is_stock_size(pins.diameter)
    meaning = "the ratio of the pin diameter to the pin pitch"
    yield Proportion("pins.diameter", pins.diameter, meaning, filled, 1 / 3, 0.58, stock=dowel)


def _is_stock_size(diameter: float) -> bool:
    """Dowels come in whole mm, in half mm up to 5 mm, and in sixteenths of an inch."""
    steps = (1, 25.4 / 16, *((0.5,) if diameter < 5 else ()))
    return any(abs(diameter / step - round(diameter / step)) < 2e-3 for step in steps)


def _width(case: Case) -> Iterator[Proportion]:
    width = case.satellite.width
    circle = case.pins.circle_diameter
    yield Proportion("satellite.width", width, _to_circle("the width"), width / circle, 0.015, 0.09, 0.6)


def _inside(case: Case) -> Iterator[Proportion]:
    circle = case.pins.circle_diameter
    bearing = case.bearing
    rim = case.satellite.outer_diameter
    if rim:
        yield Proportion("satellite.outer_diameter", rim, _to_circle("the rim"), rim / circle, 0.1, 1.7, 3)
    raceway = rim if case.rides_on_rim else bearing.outer_diameter
    if raceway and not case.rides_on_rim:
        yield Proportion("bearing.outer_diameter", raceway, _to_circle("the bore"), raceway / circle, 0.08, 0.27)
    if pins := case.output_pins:
        share = pins.diameter / circle
        yield Proportion("output_pins.diameter", pins.diameter, _to_circle("the output pin"), share, 0.025, 0.1)
    if raceway and bearing.roller_diameter and (count := case.roller_count):
        roller = bearing.roller_diameter
        meaning = "the fraction of the raceway that the rollers fill"
        yield Proportion("bearing.roller_diameter", roller, meaning, count * roller / (math.pi * raceway), 0.2, 0.7)


def _housing(case: Case) -> Iterator[Proportion]:
    if (housing := case.housing) is None:
        return
    circle = case.pins.circle_diameter
    circles = {
        "outer_diameter": ("rim", 1.25),
        "bore_diameter": ("bore", 1),
        "bolt_circle_diameter": ("bolt circle", 1.15),
    }
    for key, (name, typical) in circles.items():
        if size := getattr(housing, key):
            meaning = _to_circle(f"the housing's {name}")
            yield Proportion(f"housing.{key}", size, meaning, size / circle, 0.1, typical, 2)
    if width := housing.width:
        meaning = "the ratio of the housing's width to the width of the stack of satellites"
        yield Proportion("housing.width", width, meaning, width / case.stack_width, 0, 1.2, 5)
    if bolt := housing.bolt_diameter:
        meaning = _to_circle("the bolt hole")
        yield Proportion("housing.bolt_diameter", bolt, meaning, bolt / circle, 0.01, 0.05, 0.4)


def _shafts(case: Case) -> Iterator[Proportion]:
    circle = case.pins.circle_diameter
    if shaft := case.crankshaft:
        # The crank of a hypotrochoid KHV drive is a tube around the satellite.
        thickest = 4 if case.rides_on_rim else 0.8
        meaning = _to_circle("the crankshaft diameter")
        diameters = {"crankshaft.diameter": shaft.diameter}
        diameters |= {f"crankshaft.steps[{row}]": step[2] for row, step in enumerate(shaft.steps)}
        for key, diameter in diameters.items():
            yield Proportion(key, diameter, meaning, diameter / circle, 0.03, 0.15, thickest)
        span = shaft.supports[1] - shaft.supports[0]
        yield Proportion("crankshaft.supports", span, _to_circle("the support span"), span / circle, 0.03, 0.25)
    for key in ("pins", "output_pins"):
        if (table := getattr(case, key)) and table.sleeve:
            bore = table.sleeve.bore_diameter
            meaning = "the ratio of the sleeve's bore to its outer diameter"
            yield Proportion(f"{key}.sleeve.bore_diameter", bore, meaning, bore / table.diameter, 0.25, 0.7)
    if (stage := case.spur_stage) and stage.width:
        meaning = "the ratio of the gear width to the module"
        yield Proportion("spur_stage.width", stage.width, meaning, stage.width / stage.module, 1, 6, 40)


def _along_the_axis(case: Case) -> Iterator[Proportion]:
    circle = case.pins.circle_diameter
    if spacing := case.satellite.spacing:
        yield Proportion("satellite.spacing", spacing, _to_circle("the gap"), spacing / circle, 0, 0.02, 0.25)
    places = {f"{key}.supports": table.supports for key in _BEAMS if (table := getattr(case, key))}
    if case.crankshaft:
        places["crankshaft.steps"] = tuple(z for step in case.crankshaft.steps for z in step[:2])
    if case.spur_stage and case.spur_stage.position:
        places["spur_stage.position"] = (case.spur_stage.position,)
    for key, each in places.items():
        if z := max(each, key=abs, default=0):
            meaning = _to_circle("the distance from the middle of the stack")
            yield Proportion(key, z, meaning, abs(z) / circle, 0, 0.2, 0.8 if key.endswith("pins.supports") else 1.5)
