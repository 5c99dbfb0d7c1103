"""Where a toothed outline lies, from its points alone: the start for any fit."""

from dataclasses import dataclass

import numpy as np

from cyclofem.arrays import Vectors
from cyclofem.errors import InputError
from cyclofem.profile_io.outline_tracing import OutlineError, trace_outline


@dataclass(frozen=True)
class Placement:
    """`(points − centre)·exp(−i·turn)` lies like a profile of phase 0: epi or hypo, its least radius is on the x axis.

    `turn` is in rad, within half a pitch of 0. The radii, in mm, are the least and the greatest of a mean tooth.
    """

    centre: complex
    teeth: int
    turn: float
    least_radius: float
    greatest_radius: float


def guess_placement(points: Vectors) -> Placement:
    """From points in any order. InputError if they are not one whole turn of equal teeth."""
    try:
        outline = trace_outline(np.asarray(points, complex))
    except OutlineError as error:
        raise InputError(f"the profile {error}") from None
    arm = outline.points - outline.centre
    teeth = outline.teeth
    even = 2 * np.pi * np.arange(256 * teeth) / (256 * teeth)
    tooth = np.interp(even, np.angle(arm), np.abs(arm), period=2 * np.pi).reshape(teeth, -1).mean(axis=0)
    # A tooth is symmetric, so its first harmonic is least just where its radius is.
    turn = -np.angle(-np.fft.rfft(tooth)[1]) / teeth
    middle, half = outline.diameter / 2, outline.height / 2
    return Placement(outline.centre, teeth, float(turn), middle - half, middle + half)
