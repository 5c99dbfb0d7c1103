"""A profile from a drawing: which of its outlines is the toothed one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cyclofem.arrays import Vectors, cross
from cyclofem.profile_io.outline_tracing import (
    FLAT,
    LEAST_POINTS,
    LEAST_TEETH,
    MOST_POINTS,
    OutlineError,
    ToothedOutline,
    trace_outline,
)
from cyclofem.profile_io.patterning import patterned
from cyclofem.profile_io.stroke_chains import Chain, chains
from cyclofem.profile_io.strokes import Sheet, Stroke

_MOST_TRIED = 20  # outlines as a single tooth, and circles as its centre
_LAYER_OPTION = "(--layer, or satellite.profile.layer in a case)"


@dataclass(frozen=True, eq=False)
class Drawn:
    """A toothed chain of a sheet, and its outline from rough points, both in the sheet's unit.

    A chain that is `partial` holds one tooth or half a tooth. `copies` is how often the outline is drawn.
    """

    sheet: Sheet
    chain: Chain
    outline: ToothedOutline
    partial: bool = False
    copies: int = 1

    def sample(self, sag: float) -> ToothedOutline:
        """The outline with its arcs and splines followed to within `sag`."""
        if self.partial:
            return patterned(self.chain.path(sag), self.outline.teeth, [self.outline.centre]) or self.outline
        parts = []
        count = 0
        for stroke in self.chain.strokes:
            parts.append(stroke.sample(sag))
            if (count := count + len(parts[-1])) > MOST_POINTS:
                raise OutlineError(f"has a profile that is over the limit of {MOST_POINTS} points")
        return trace_outline(np.concatenate(parts))

    def notes(self, scale: float) -> list[str]:
        """What was taken on trust, for a drawing with `scale` mm in its unit."""
        strokes = self.chain.strokes
        outline = self.outline
        notes = [*self.sheet.notes, f"the profile is the outline of {outline.teeth} teeth on {_layers(self.chain)}"]
        notes += [note for note in outline.notes if self.partial or "gap" in note]
        if self.copies > 1:
            centre = f"({round(outline.centre.real, 3) + 0:g}, {round(outline.centre.imag, 3) + 0:g})"
            notes.append(f"that outline is drawn {self.copies} times, and the copy with its centre at {centre} is used")
        if self.chain.slack * scale > 1e-3:
            notes.append(
                f"the ends of its lines and curves miss each other by up to {1e3 * self.chain.slack * scale:.3g} µm"
            )
        if any(stroke.kind == "FIT" for stroke in strokes):
            notes.append(
                "a spline has only fit points, so they were joined by a cubic spline with chord-length parameters"
            )
        return notes


def find_profile(sheets: list[Sheet], layer: str | None, teeth: int | None) -> Drawn:
    """The one toothed outline, on the layer and with the number of teeth if those are given.

    What the drawing does not show counts only if its layer is named, or if nothing else has teeth.
    """
    known = sorted({stroke.layer for sheet in sheets for stroke in sheet.strokes})
    wanted = {name for name in known if layer is None or name.casefold() == layer.strip().casefold()}
    if layer is not None and not wanted:
        raise OutlineError(f"has no curves on a layer {layer!r}; the layers with curves are {_listed(known)}")
    chosen = [(sheet, [stroke for stroke in sheet.strokes if stroke.layer in wanted]) for sheet in sheets]
    shown = [(sheet, [stroke for stroke in strokes if not stroke.hidden]) for sheet, strokes in chosen]
    try:
        return _find(shown, teeth)
    except OutlineError as error:
        if error.toothed or not any(stroke.hidden for _, strokes in chosen for stroke in strokes):
            raise
    return _find(chosen, teeth)


def _find(groups: list[tuple[Sheet, list[Stroke]]], teeth: int | None) -> Drawn:
    tried = [(sheet, *each) for sheet, strokes in groups for each in traced_chains(strokes)]
    found = [Drawn(sheet, chain, result) for sheet, chain, result in tried if isinstance(result, ToothedOutline)]
    if matching := [each for each in found if each.outline.teeth == teeth]:
        return _only(matching)
    largest = max((each.chain.size for each in found), default=0)
    # A damaged profile must not lose to a sound spline bore or pinion.
    failed = [(chain, error) for _, chain, error in tried if isinstance(error, OutlineError)]
    failed = [(chain, error) for chain, error in failed if not found or (error.toothed and chain.size > largest / 2)]
    if all(each.outline.teeth <= 4 for each in found) and not any(error.toothed for _, error in failed):
        parts = [each for sheet, strokes in groups for each in single_teeth(sheet, strokes, teeth)]
        if parts := [each for each in parts if each.outline.diameter > largest]:
            return _only(parts)
    if failed:
        chain, error = max(failed, key=lambda each: (each[1].toothed, len(each[0].rough)))
        other = (
            f". If the profile is the outline on {_layers(found[0].chain)}, name its layer {_LAYER_OPTION}"
            if found
            else ""
        )
        which = "the outline" if error.toothed else "contains no toothed outline. The longest outline"
        raise OutlineError(f"{which} on {_layers(chain)} {error}{other}", error.toothed)
    if not found:
        raise OutlineError(
            "contains no toothed outline. Draw the profile as lines, arcs, polylines, splines or points. In a DXF "
            "file, it must be in the model space"
        )
    # A window with three or four round corners is no rival to the profile around it.
    return _only([each for each in found if each.outline.teeth > 4 or each.chain.size > largest / 2])


def traced_chains(strokes: list[Stroke]) -> Iterator[tuple[Chain, ToothedOutline | OutlineError]]:
    """Each chain that may be a whole profile, with its outline or the reason why it is none."""
    for chain in chains(strokes):
        circular = len(chain.strokes) < LEAST_TEETH and all(stroke.kind == "ARC" for stroke in chain.strokes)
        if circular or len(chain.rough) < LEAST_POINTS:
            continue
        try:
            yield chain, _traced(chain)
        except OutlineError as error:
            # Lines of another layer may have been joined to it.
            layers = chain.layers if len(chain.layers) > 1 else []
            parts = [each for name in layers for each in traced_chains([s for s in chain.strokes if s.layer == name])]
            yield from parts if any(isinstance(result, ToothedOutline) for _, result in parts) else [(chain, error)]


def single_teeth(sheet: Sheet, strokes: list[Stroke], teeth: int | None) -> Iterator[Drawn]:
    """The chains that hold one tooth or half a tooth."""
    every = sorted(chains(strokes), key=lambda chain: -chain.size)
    circles = [each for each in every if each.joints is None and each.strokes[0].kind == "ARC"]
    centres = [complex(each.rough[:-1].mean()) for each in circles[:_MOST_TRIED]]
    for chain in [each for each in every if each not in circles][:_MOST_TRIED]:
        # Construction lines may fork from a tooth that is one entity.
        curved = max(chain.strokes, key=lambda stroke: len(stroke.rough))
        own = Chain([curved]) if chain.forks else chain
        for each in (replace(own, strokes=[*map(_by_fit_points, own.strokes)]), own):
            if outline := patterned(each.path(), teeth, [*centres, *chain.forks[:_MOST_TRIED]]):
                yield Drawn(sheet, each, outline, partial=True)
                break


def _by_fit_points(stroke: Stroke) -> Stroke:
    """A spline through a tooth's points is least sure at its ends, which the mirror makes the valley and the tip."""
    if stroke.fit_points is None or len(stroke.fit_points) < LEAST_POINTS:
        return stroke
    return replace(stroke, kind="POLYLINE", rough=stroke.fit_points, at=None)


def _traced(chain: Chain) -> ToothedOutline:
    outline = trace_outline(chain.rough)
    if chain.forks:
        raise OutlineError(
            f"branches at ({chain.forks[0].real:.6g}, {chain.forks[0].imag:.6g}); put the profile alone on a layer",
            True,
        )
    # Level strokes may lie at several heights, as the edges of a solid's two faces do.
    heights = [stroke.z for stroke in chain.strokes if stroke.z[1] > stroke.z[0] or stroke.kind == "POINT"]
    if heights and np.ptp(heights) > FLAT * outline.diameter:
        raise OutlineError(f"is not flat: z varies by {np.ptp(heights):.4g}; draw it in the x–y plane", True)
    return outline


def _only(found: list[Drawn]) -> Drawn:
    """The one outline. It may be drawn more than once, anywhere, or with the points that it was laid through."""
    best, *others = sorted(found, key=lambda each: -len(each.chain.rough))
    tolerance = 5e-7 * best.outline.diameter
    if not others:
        return best
    fine = best.sample(tolerance / 2)
    apart = [each for each in others if _distance(each.outline.points, fine) > tolerance]
    if all(_is_copy(each.sample(tolerance / 2), fine) for each in apart):
        # On a cutting sheet, all copies have the holes. Elsewhere, the one that has them is the part's drawing.
        fullest = max((each for each in found if each is best or each in apart), key=_strokes_inside)
        return replace(fullest, copies=1 + len(apart))
    listed = "; ".join(
        f"{each.outline.teeth} teeth, {each.outline.diameter:.6g} across, on {_layers(each.chain)}"
        for each in found[:5]
    )
    ways = [f"name the profile's layer {_LAYER_OPTION}"] * (len({tuple(each.chain.layers) for each in found}) > 1)
    ways += ["give its number of teeth (--teeth)"] * (len({each.outline.teeth for each in found}) > 1)
    advice = ", or ".join(ways) or f"put the profile alone on a layer, and name that layer {_LAYER_OPTION}"
    raise OutlineError(f"contains {len(found)} toothed outlines ({listed}). To choose one, {advice}", True)


def _strokes_inside(drawn: Drawn) -> int:
    radius = (drawn.outline.diameter - drawn.outline.height) / 2
    return sum(
        bool(np.abs(stroke.rough - drawn.outline.centre).max() < 0.98 * radius) for stroke in drawn.sheet.strokes
    )


def _is_copy(first: ToothedOutline, second: ToothedOutline) -> bool:
    """Whether two outlines agree in sizes that no move, turn or mirror changes, to 0.5 µm in 100 mm."""

    def sizes(outline: ToothedOutline) -> list[float]:
        arm = outline.points - outline.centre
        area = cross(arm, np.roll(arm, -1)).sum() / 2
        return [np.sqrt(area / np.pi), np.abs(arm).min(), np.abs(arm).max()]

    alike = np.allclose(sizes(first), sizes(second), rtol=0, atol=5e-6 * first.diameter)
    return first.teeth == second.teeth and alike


def _distance(points: Vectors, outline: ToothedOutline) -> float:
    """The farthest that any of the points lies from the outline's chords."""
    ring = outline.points[np.argsort(np.angle(outline.points - outline.centre))]
    after = np.searchsorted(np.angle(ring - outline.centre), np.angle(points - outline.centre)) % len(ring)
    chord = ring[after] - ring[after - 1]
    return float(np.max(np.abs(cross(chord, points - ring[after])) / np.abs(chord)))


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:12])) + (" and more" if len(names) > 12 else "") or "none"


def _layers(chain: Chain) -> str:
    return f"layer{'s' * (len(chain.layers) > 1)} {_listed(chain.layers)}"
