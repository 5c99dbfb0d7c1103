"""The public function of the analysis `compare`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from cyclofem.analyses.common.angles import default_steps, even_angles, sampling_warnings
from cyclofem.analyses.common.solid_model import asks_for_solid
from cyclofem.analyses.compare.compute import ModelComparison, compare_columns
from cyclofem.analyses.compare.external_results import OutsideForces, read_outside
from cyclofem.analyses.compare.report import compare_chapter
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.arrays import Floats
from cyclofem.case.schema import Case
from cyclofem.errors import InputError, PluginError
from cyclofem.models.capabilities import capabilities_of, is_solid
from cyclofem.models.names import PLANE_MODELS, REFERENCE_MODEL, SOLID_MODEL
from cyclofem.models.plugins import built_in_names, registrations
from cyclofem.models.registry import ModelChoice, check_model_name, checked_assembly, make_model
from cyclofem.parsing.arguments import check_choice
from cyclofem.reporting import folders
from cyclofem.reporting.files import check_kept


def compare(
    case: Source,
    models: str | Sequence[ModelChoice] | None = None,
    referee: ModelChoice | None = None,
    *,
    angle: float | str | None = None,
    cycle: bool = False,
    steps: int | None = None,
    outside: Place | Sequence[Place] | Mapping[str, Place] = (),
    split: bool = True,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> ModelComparison:
    """Compare models, and CSV files of pin forces, with a reference.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        models: The models to compare. By default all installed models are used, but `solid` only if the case has [face]
            or analysis.solid asks for it. A model that fails is left out, with a warning.
        referee: The reference, as a model or a file's name. By default it is the finest built-in model among `models`,
            or `resolved` if none are named.
        angle: The crank angle in degrees, or a string with its unit. By default it is 0, or the angles of the first
            file that has any.
        cycle: True compares over the drive's period.
        steps: The number of crank angles in that period. By default there are at least 360, or 24 with `resolved`
            or `solid`.
        outside: Files of pin forces in N, or a mapping from names to such files.
        split: True splits the difference between `ideal` and an elastic model into its causes.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        folder: Where to write the tables and plots. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        The pin forces in N of each model and file, their errors as fractions, and the causes of the difference.

    Raises:
        InputError: The case, a file or an argument is not valid.
        ConvergenceError: The reference has not converged.
        PluginError: The reference is a user's model, and has failed.

    Example:
        >>> case = cyclofem.example("khv240")
        >>> result = cyclofem.compare(case, ["ideal", "rigid"])
        >>> result.referee, list(result.norms)
        ('rigid', ['ideal'])
    """
    target = checked_folder(folder, formats)
    case = load_case(case)
    check_kept(_named_files(outside).values(), target, "compare.csv")
    files = {name: read_outside(file, case) for name, file in _named_files(outside).items()}
    chosen, reference = _named_models(case, models, referee, files, quality)
    angles = _angles(case, angle, cycle, steps, files, slow=any(map(_is_slow, chosen.values())))
    sparse = sampling_warnings(case, len(angles)) if steps is not None else []
    result = compare_columns(case, chosen, files, reference, angles, quality, split, sparse)
    if target:
        folders.write_chapter(compare_chapter(result), case, target)
    warn(result.warnings)
    return result


def _named_files(outside: Place | Sequence[Place] | Mapping[str, Place]) -> dict[str, Path]:
    if isinstance(outside, Mapping):
        return {name: Path(file) for name, file in outside.items()}
    files = [*map(Path, outside)] if isinstance(outside, Sequence) and not isinstance(outside, str) else [Path(outside)]
    taken = [*(file.stem for file in files), *(each.name for each in registrations())]
    return {file.stem if taken.count(file.stem) == 1 else str(file): file for file in files}


def _named_models(
    case: Case,
    models: str | Sequence[ModelChoice] | None,
    referee: ModelChoice | None,
    files: Mapping[str, object],
    quality: str,
) -> tuple[dict[str, ModelChoice], str]:
    """The models by the names of their columns, and the name of the reference."""
    chosen: dict[str, ModelChoice] = {}

    def add(model: ModelChoice) -> str:
        check_model_name(model, "models")
        made = model if isinstance(model, str) else make_model(model, quality)
        name = made if isinstance(made, str) else made.name
        if name in files or (name in chosen and chosen[name] is not made and chosen[name] != made):
            raise InputError(f"models: two columns would be named {name!r}. Give each model and file a different name")
        chosen[name] = made
        return name

    ours = built_in_names()
    unasked = SOLID_MODEL if SOLID_MODEL in ours and not asks_for_solid(case) else None
    usual = [each.name for each in registrations() if each.name != unasked]
    given = usual if models is None else [models] if isinstance(models, str) else models
    names = [add(model) for model in given]
    if referee is None:
        ranked = ours if models is not None and len(chosen) + len(files) > 1 else PLANE_MODELS
        reference = next((name for name in reversed(ranked) if name in chosen), None) or add(REFERENCE_MODEL)
    elif isinstance(referee, str):
        check_choice("referee", referee, dict.fromkeys([*chosen, *files, *(each.name for each in registrations())]))
        reference = referee if referee in (*chosen, *files) else add(referee)
    else:
        listed = (name for name, model in zip(names, given, strict=True) if model is referee)
        reference = next(listed, None) or add(referee)
    if len(chosen) + len(files) < 2:
        raise InputError(f"models: {reference} is the only column. Name another model or a file to compare it with")
    return chosen, reference


def _is_slow(choice: ModelChoice) -> bool:
    try:
        model = make_model(choice)
        return capabilities_of(model).stand_in is not None or is_solid(model)
    except PluginError:  # the comparison names the plugin, and leaves it out
        return False


def _angles(
    case: Case,
    angle: float | str | None,
    cycle: bool,
    steps: int | None,
    files: Mapping[str, OutsideForces],
    slow: bool,
) -> Floats:
    if angle is not None:
        if cycle or steps is not None:
            raise InputError("angle: give either one crank angle or a cycle with its steps, but not both")
        return np.array([checked_assembly(case, angle).angle])
    own = [each.angles for each in files.values() if each.angles is not None]
    if steps is None and own:
        return own[0]
    if steps is None and not cycle:
        return np.zeros(1)
    return even_angles(case, default_steps(case, 24 if slow else 360) if steps is None else steps)
