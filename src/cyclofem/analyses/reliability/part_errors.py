"""The errors of cranks, holes, output pins and teeth, drawn from their tolerance fields."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.special import ndtr, ndtri

from cyclofem.arrays import Floats
from cyclofem.case.error_table import PER_SATELLITE
from cyclofem.case.method_tables import PART_BANDS, Band
from cyclofem.case.part_conflicts import error_counts
from cyclofem.case.schema import Case


def places_in_field(even: Floats, sigmas: float) -> Floats:
    """From even numbers in 0 to 1 to places from −1 to 1, by a normal law that is cut off after `sigmas` in all."""
    tail = ndtr(-sigmas / 2)
    return ndtri(tail + even * (1 - 2 * tail)) / (sigmas / 2)


def unusable_bands(case: Case, bands: Mapping[str, Band]) -> Iterator[str]:
    """A line for each field of a part that the drive does not have."""
    counts = error_counts(case)
    for key in bands:
        count, parts = counts[key]
        if count == 0:
            yield f"tolerances.{key}: this drive has no {parts}. Remove the key"
    if "hole_diameter" in bands and case.cranks and case.roller_count == 0:
        yield (
            "tolerances.hole_diameter: it acts on rollers that run directly in the satellite, but this bearing has "
            "no such rollers. Remove the key"
        )


def with_drawn_errors(case: Case, bands: Mapping[str, Band], sigmas: float, seed: int, sample: int) -> Case:
    """The case with one sample's errors added to its own. Each part of each satellite has its own draw.

    Every field of every sample has its own stream of numbers, so that none depends on the others.
    """
    counts = error_counts(case)
    errors = {}
    for key, (low, high) in bands.items():
        shape = case.satellite.count if key in PER_SATELLITE else 1, counts[key][0]
        stream = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(PART_BANDS.index(key), sample)))
        drawn = (low + high) / 2 + (high - low) / 2 * places_in_field(stream.random(shape), sigmas)
        if key == "runout":
            own = _own(case, key, 1) * np.exp(1j * np.radians(_own(case, "runout_direction", 1)))
            offset = own + drawn * np.exp(2j * np.pi * stream.random(shape))
            errors[key] = np.abs(offset)
            errors["runout_direction"] = np.angle(offset, deg=True)
        else:
            errors[key] = _own(case, key, shape[1]) + drawn
    lists = {key: tuple(values.ravel().tolist()) for key, values in errors.items()}
    return case.model_copy(update={"errors": case.errors.model_copy(update=lists)})


def _own(case: Case, key: str, count: int) -> Floats:
    """The case's own errors, as one row for all satellites or a row for each."""
    return np.reshape(getattr(case.errors, key) or np.zeros(count), (-1, count))
