"""The closed outlines that a drawing holds beside its profile: holes, a bore, a rim and windows."""

from collections.abc import Iterator

import numpy as np

from cyclofem.profile_io.arc_fitting import Arcs, fit_arcs
from cyclofem.profile_io.outline_tracing import ToothedOutline
from cyclofem.profile_io.stroke_chains import Chain, chains
from cyclofem.profile_io.strokes import Stroke

MOST_OUTLINES = 400
MOST_PIECES = 2000

_ACCURACY = 1e-5  # of the lines and arcs, as a share of the profile's diameter
_WIDEST_JOINT = 1e-3  # over the profile's diameter
_WIDEST_RIM = 3  # over the profile's diameter


def other_outlines(strokes: list[Stroke], profile: ToothedOutline) -> tuple[list[Arcs], list[str]]:
    """Those that may belong to the disc, in the drawing's unit, and warnings on what could not be read."""
    tolerance = _ACCURACY * profile.diameter
    found = []
    unread = []
    edges = [stroke for stroke in strokes if stroke.kind != "POINT" and not stroke.auxiliary]
    near = [chain for chain in _loops(edges) if _may_belong(chain, profile)]
    near.sort(key=lambda chain: np.abs(chain.rough - profile.centre).min() > profile.diameter / 2)
    for chain in near[:MOST_OUTLINES]:
        if not chain.closed or chain.slack > _WIDEST_JOINT * profile.diameter:
            unread += [chain] * _is_nearly_closed(chain)
        elif arcs := fit_arcs(chain.path(tolerance / 4), tolerance):
            if len(arcs[0]) > MOST_PIECES:
                unread.append(chain)
            else:
                found.append(arcs)
    warnings = []
    if unread:
        place = unread[0].forks[0] if unread[0].forks else unread[0].rough[0]
        warnings.append(
            f"{len(unread)} other outline(s) are open, branched or too irregular, such as the one at "
            f"({place.real:.6g}, {place.imag:.6g}). They are not cut out of the satellite"
        )
    if len(near) > MOST_OUTLINES:
        warnings.append(f"the drawing has {len(near)} other outlines, of which only {MOST_OUTLINES} are read")
    return found, warnings


def _loops(strokes: list[Stroke]) -> Iterator[Chain]:
    for chain in chains(strokes):
        if chain.forks and len(chain.layers) > 1:  # lines of another layer may have been joined to it
            for layer in chain.layers:
                yield from chains([stroke for stroke in chain.strokes if stroke.layer == layer])
        else:
            yield chain


def _may_belong(chain: Chain, profile: ToothedOutline) -> bool:
    """Whether it lies wholly inside the teeth, or wholly in the ring around them."""
    radius = np.abs(chain.rough - profile.centre)
    root = (profile.diameter - profile.height) / 2
    tip = (profile.diameter + profile.height) / 2
    margin = profile.height / 4
    inside = radius.max() < tip - margin
    return bool(inside or (radius.min() > root + margin and radius.max() < _WIDEST_RIM * profile.diameter / 2))


def _is_nearly_closed(chain: Chain) -> bool:
    """Whether an outline with a fork or a gap was probably meant to be an opening."""
    if chain.closed:
        return True
    if chain.forks:
        return chain.joints is not None and len(chain.joints) >= len(np.unique(chain.joints))
    path = chain.path()
    return bool(abs(path[-1] - path[0]) < 0.1 * np.abs(np.diff(path)).sum())
