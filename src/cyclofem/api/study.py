"""The public function of the analysis `study`."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cyclofem.analyses.study.compute import Study, run_study
from cyclofem.analyses.study.file import StudyFile, build_study, usual_form
from cyclofem.analyses.study.report import study_chapter
from cyclofem.api.cases import Formats, Place, checked_folder, load_case, warn
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.profile import NO_MODIFICATION, file_deviation
from cyclofem.models import plugins
from cyclofem.models.registry import ModelChoice, check_model_name, make_model
from cyclofem.parallel.checkpoints import taking_turns
from cyclofem.parallel.fingerprint import packed
from cyclofem.parsing.toml_file import read_toml
from cyclofem.reporting import folders


def study(
    source: Place | Mapping[str, Any],
    folder: Place | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    formats: Formats = (),
) -> Study:
    """Run a parameter study: solve models over a grid or a Latin hypercube of cases.

    A point that is not valid or does not converge gives a row with its reason, and the study goes on.

    Args:
        source: A study file, or a mapping with the same keys. Its values have the units of a case file.
        folder: Where to write the table and plots. Each row is stored there as it is finished, and the same call
            resumes a study that was stopped.
        jobs: The most processes to use. By default there is one for each core.
        scheduler: The address of a Dask scheduler, whose cluster then does the work.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        One row for each point and model, in N, MPa and rad unless a name ends in another unit.

    Raises:
        InputError: The study, its case or an argument is not valid.
        CyclofemError: The workers cannot be started, or the cluster is lost.

    Example:
        >>> plan = {"case": cyclofem.example("khv240"), "model": "rigid", "grid": {"load.torque": [300, 600]}}
        >>> cyclofem.study(plan, jobs=1).counts
        {'ok': 2}
    """
    target = checked_folder(folder, formats)
    result = run_study(*_load(source), target.path if target else None, jobs, scheduler)
    if target:
        with taking_turns(target.path):
            folders.write_chapter(study_chapter(result), result.case, target)
    warn(result.warnings)
    return result


def _load(source: Place | Mapping[str, Any]) -> tuple[Case, StudyFile, dict[str, ModelChoice]]:
    """The case, the plan and the models by name, or InputError with the problems of all three."""

    problems: list[str] = []

    @contextmanager
    def noted(place: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems.extend(place + line.removeprefix(place) for line in str(error).splitlines())

    if isinstance(source, Mapping):
        top = {"format": 1, **usual_form(source, problems)}
        home = Path()
    elif isinstance(source, str | os.PathLike):
        top = usual_form(read_toml(Path(source)), problems)
        home = Path(source).parent
    else:
        raise InputError(f"study: must be a file's path or a mapping, got {source!r}")
    if "case" not in top and {"drive", "pins"} <= set(top):
        raise InputError(
            'study: this is a case, and not a study. A study names its case, as in case = "drive.toml", and has a '
            "table [grid]"
        )
    with noted():
        plan = build_study(top)
    if "case" in top:
        with noted("case: "):
            case = load_case(_case_file(home, given) if isinstance(given := top["case"], str) else given)
    models: dict[str, ModelChoice] = {}
    for given in top["models"]:
        with noted():
            name, model = _model(given)
            if name in models:
                raise InputError(f"models: {name!r} is listed twice. Each model needs a name of its own")
            models[name] = model
    if not top["models"]:
        problems.append('models: name at least one model, as in models = ["reduced"]')
    if problems := problems or _fixed_by_profile(case, plan):
        raise InputError("\n".join(problems))
    return case, plan, models


def _fixed_by_profile(case: Case, plan: StudyFile) -> list[str]:
    """Rows over a modification would all be alike where the teeth are the measured ones."""
    return [
        f"{axis.key}: this key has no effect, because the teeth are taken unchanged from satellite.profile. Remove the "
        "key from the study, or set satellite.profile.teeth = false in the case"
        for axis in plan.axes
        if file_deviation(case) and axis.key.removeprefix("satellite.") in NO_MODIFICATION
    ]


def _case_file(home: Path, written: str) -> Path:
    """Relative to the study, which may have been written on Windows."""
    return home / (written if os.path.lexists(home / written) else written.strip().replace("\\", "/"))


def _model(given: Any) -> tuple[str, ModelChoice]:

    if not isinstance(given, str):
        name = str(make_model(given).name)
        if packed(given) is None:
            raise InputError(
                f"models: {name!r} cannot be pickled, so it cannot be sent to a worker process. Pass its class instead "
                "of an object"
            )
        return name, given
    entries = sorted(plugins.registrations(), key=lambda each: each.name != given)
    entry = next((each for each in entries if each.name.lower() == given.strip().lower()), None)
    check_model_name(entry.name if entry else given, "models")
    assert entry
    if not entry.built_in:  # a broken plugin is better found now than in every worker
        make_model(entry.name)
    return entry.name, entry.name
