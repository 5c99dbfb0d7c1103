"""A measured or drawn profile in a case. Its points travel with the case, so a stored result needs no other file."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import Field, field_validator

from cyclofem.arrays import Floats, Vectors, from_xy
from cyclofem.case.table import Table
from cyclofem.errors import InputError
from cyclofem.parsing import limits
from cyclofem.parsing.suggestions import plain_word
from cyclofem.parsing.units import Length

if TYPE_CHECKING:
    from cyclofem.profile_io.reader import ProfilePoints


class Profile(Table):
    """The last four fields come from the file, with lengths in mm.

    `points` is "x y x y …" of the teeth. `outlines` has "x y bulge x y bulge …" for each other closed outline.
    `notes` say what was assumed in reading them, and `warnings` what could not be read.
    """

    file: str
    unit: str | None = None
    layer: str | None = None
    smoothing: Annotated[Length, Field(gt=0)] | None = None
    centred: bool = Field(default=False, strict=True)
    tolerance: Annotated[Length, Field(ge=0)] | None = None
    teeth: bool = Field(default=True, strict=True)
    openings: bool = Field(default=True, strict=True)
    points: str = Field(default="", repr=False)
    outlines: tuple[str, ...] = Field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @field_validator("points")
    @classmethod
    def _pairs(cls, text: str) -> str:
        unpacked(text)
        return text

    @field_validator("outlines")
    @classmethod
    def _triples(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        for text in texts:
            unpacked_outline(text)
        return texts

    def drawing_tolerance(self, circle_diameter: float) -> float:
        """How far in mm an export may lie from the shape that was drawn, on a drive with that pin circle."""
        return circle_diameter * limits.DRAWING_TOLERANCE if self.tolerance is None else self.tolerance


@lru_cache(maxsize=4)
def unpacked(text: str) -> Vectors:
    """The points of a Profile."""
    numbers = np.array(text.split(), float)
    if len(numbers) % 2 or not np.isfinite(numbers).all():
        raise ValueError("must be pairs of finite numbers. Remove the key to read them from the file again")
    return from_xy(numbers.reshape(-1, 2))


def unpacked_outline(text: str) -> tuple[Vectors, Floats]:
    """The vertices and the bulges of one of a Profile's outlines."""
    numbers = np.array(text.split(), float)
    if len(numbers) < 6 or len(numbers) % 3 or not np.isfinite(numbers).all():
        raise ValueError("must be triples of finite numbers. Remove the key to read them from the file again")
    rows = numbers.reshape(-1, 3)
    if np.abs(numbers).max() > 1e12 or not np.ptp(rows[:, :2], axis=0).any():
        raise ValueError("must enclose an area. Remove the key to read the outlines from the file again")
    return from_xy(rows), rows[:, 2]


def packed(found: "ProfilePoints") -> dict[str, Any]:
    """The fields of a Profile that come from its file."""
    outlines = [
        " ".join(f"{z.real:.8f} {z.imag:.8f} {bulge:.10f}" for z, bulge in zip(*each, strict=True))
        for each in found.outlines
    ]
    points = " ".join(f"{point.real:.8f} {point.imag:.8f}" for point in found.points.tolist())
    return {"points": points, "outlines": outlines, "notes": found.notes, "warnings": found.warnings}


def located(
    data: dict[str, Any], folder: Path, diameter: float | None, teeth: int | None
) -> tuple[dict[str, Any], list[str]]:
    """A case's mappings with the points of its profile, or else without the profile, and the reason.

    `diameter` is the profile's rough one in mm, which tells one unit from another. `teeth` tells one outline from
    another.
    """
    satellite = data.get("satellite")
    key = isinstance(satellite, Mapping) and next((key for key in satellite if plain_word(str(key)) == "profile"), None)
    if not key or not isinstance(satellite, Mapping):
        return data, []
    given = satellite[key]
    given = {"file": str(given)} if isinstance(given, str | Path) else given
    if not isinstance(given, Mapping) or (given := Profile.tidy(given)).get("points"):
        return data, []
    file, unit, layer = (given.get(name) for name in ("file", "unit", "layer"))
    if not isinstance(file, str | Path) or not all(isinstance(each, str | None) for each in (unit, layer)):
        return data, []  # the schema names what is wrong
    from cyclofem.profile_io.reader import read_profile

    path = folder / str(file)
    try:
        if not path.exists():  # a path typed on Windows
            path = folder / str(file).replace("\\", "/")
        found = read_profile(path, unit, diameter, layer, teeth)
    except (InputError, OSError) as error:
        rest = {name: value for name, value in satellite.items() if name != key}
        return {**data, "satellite": rest}, [f"satellite.profile: {line}" for line in str(error).splitlines()]
    profile = {**given, "file": str(file), **packed(found)}
    profile["outlines"] = profile["outlines"] or given.get("outlines", ())  # a saved case may hold them itself
    return {**data, "satellite": {**satellite, key: profile}}, []
