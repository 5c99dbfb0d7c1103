"""Loose strokes joined end to end."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from cyclofem.arrays import Bools, Floats, Ints, Vectors, to_xy
from cyclofem.profile_io.strokes import Stroke


@dataclass(frozen=True, eq=False)
class Chain:
    """Strokes that hang together, in no order. `forks` are where more than two meet; `slack` is the widest joint.

    `joints` numbers the places at which each stroke begins and ends, where there are several strokes.
    """

    strokes: list[Stroke]
    forks: tuple[complex, ...] = ()
    slack: float = 0.0
    joints: Ints | None = None

    @cached_property
    def rough(self) -> Vectors:
        """Enough points to count its teeth by."""
        return np.concatenate([stroke.rough for stroke in self.strokes])

    @property
    def size(self) -> float:
        """The larger side of its bounding box."""
        return float(np.ptp(to_xy(self.rough), axis=0).max())

    @property
    def layers(self) -> list[str]:
        """The layers that it lies on."""
        return sorted({stroke.layer for stroke in self.strokes})

    @property
    def closed(self) -> bool:
        """Whether it is one loop, with no fork and no free end."""
        if self.joints is None:
            return self.strokes[0].kind != "POINT"
        return bool(np.all(np.unique(self.joints, return_counts=True)[1] == 2))

    def path(self, sag: float | None = None) -> Vectors:
        """The points of a chain with no fork, in order: the rough ones, or those with chords within `sag`."""
        parts = [stroke.rough if sag is None else stroke.sample(sag) for stroke in self.strokes]
        if self.joints is None:
            return np.concatenate(parts)
        meeting = defaultdict(list)
        for stroke, ends in enumerate(self.joints.tolist()):
            for joint in ends:
                meeting[joint].append(stroke)
        joint = min(meeting, key=lambda each: len(meeting[each]))
        ordered = []
        while meeting[joint]:
            first, last = self.joints[stroke := meeting[joint][0]].tolist()
            meeting[first].remove(stroke)
            meeting[last].remove(stroke)
            points = parts[stroke] if joint == first else parts[stroke][::-1]
            ordered.append(points[:-1])
            joint = last if joint == first else first
        return np.concatenate([*ordered, points[-1:]])


def chains(strokes: list[Stroke]) -> Iterator[Chain]:
    """Each closed entity, each run of joined ones without its loose branches, and the points of each layer."""
    dots = defaultdict(list)
    loose = []
    for stroke in strokes:
        if stroke.kind == "POINT":
            dots[stroke.layer].append(stroke)
        elif abs(stroke.rough[0] - stroke.rough[-1]) > 1e-9 * np.abs(stroke.rough - stroke.rough[0]).max():
            loose.append(stroke)
        else:
            yield Chain([stroke])
    yield from map(Chain, dots.values())
    if loose:
        yield from _joined(loose)


def _groups(count: int, pairs: Ints) -> Ints:
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    return connected_components(links, directed=False)[1]


def _coincident(points: Vectors, tolerance: float) -> Ints:
    """One number for all points at one place."""
    # Rounding first keeps the pairs few where thousands of points coincide.
    places, place = np.unique(np.round(points / tolerance), return_inverse=True)
    return _groups(len(places), cKDTree(to_xy(places)).query_pairs(1.5, output_type="ndarray"))[place]


def _joined(strokes: list[Stroke]) -> Iterator[Chain]:
    ends = np.array([stroke.rough[[0, -1]] for stroke in strokes])
    middles = np.array([stroke.rough.mean() for stroke in strokes])
    lengths = np.array([np.abs(np.diff(stroke.rough)).sum() for stroke in strokes])
    tolerance = 1e-7 * max(np.median(np.abs(ends - ends[len(ends) // 2, 0])), np.median(lengths))
    nodes = _coincident(ends.ravel(), tolerance).reshape(-1, 2)
    identity = np.column_stack([np.sort(nodes), _coincident(middles, tolerance)])
    once = np.sort(np.unique(identity, axis=0, return_index=True)[1])  # an entity may be drawn twice
    once = once[lengths[once] > 3 * tolerance]
    if not len(once):
        return
    strokes = [strokes[i] for i in once]
    ends = ends[once]
    nodes, slack = _bridged(ends.ravel(), nodes[once].ravel(), np.repeat(lengths[once], 2))
    group = _groups(nodes.max() + 1, nodes)[nodes[:, 0]]
    looped = _cut_back(nodes)
    order = np.argsort(group, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        points = np.array([len(strokes[i].rough) for i in members])
        if 2 * points[looped[members]].sum() > points.sum():
            kept = members[looped[members]]
        else:
            # An open run has free ends of its own. A centre line on it is known by its length.
            steps = lengths[once][members] / (points - 1)
            long = (points == 2) & (steps > 20 * np.median(np.repeat(steps, points - 1)))
            kept = members[_cut_back(nodes[members], long)] if long.any() else members
        _, first, meeting = np.unique(nodes[kept], return_index=True, return_counts=True)
        forks = tuple(ends[kept].ravel()[first[meeting > 2]])
        yield Chain([strokes[i] for i in kept], forks, float(slack[kept].max()), nodes[kept])


def _bridged(ends: Vectors, nodes: Ints, lengths: Floats) -> tuple[Ints, Floats]:
    """Join free ends that are each other's nearest, and near for their strokes' length. Also each stroke's slack."""
    free = np.flatnonzero(np.bincount(nodes)[nodes] == 1)
    slack = np.zeros(len(ends))
    if len(free) > 1:
        distance, nearest = (each[:, 1] for each in cKDTree(to_xy(ends[free])).query(to_xy(ends[free]), 2))
        mutual = nearest[nearest] == np.arange(len(free))
        joined = mutual & (distance < 0.25 * np.minimum(lengths[free], lengths[free[nearest]]))
        nodes[free[joined]] = np.minimum(nodes[free], nodes[free[nearest]])[joined]
        slack[free[joined]] = distance[joined]
    return nodes.reshape(-1, 2), slack.reshape(-1, 2).max(axis=1)


def _cut_back(nodes: Ints, among: Bools | None = None) -> Bools:
    """Which strokes are left when all with a free end, or those `among` them, are cut back again and again."""
    kept = np.ones(len(nodes), dtype=bool)
    meeting = defaultdict(list)
    pairs = nodes.tolist()
    for i, pair in enumerate(pairs):
        for node in pair:
            meeting[node].append(i)
    free = [node for node, members in meeting.items() if len(members) == 1]
    while free:
        if (members := meeting[free.pop()]) and (among is None or among[members[0]]):
            kept[i := members[0]] = False
            for node in pairs[i]:
                meeting[node].remove(i)
                if len(meeting[node]) == 1:
                    free.append(node)
    return kept
