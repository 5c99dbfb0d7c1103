"""A case as a TOML file, which reads back as the same case."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cyclofem.case.profile_table import unpacked
from cyclofem.case.schema import Case
from cyclofem.errors import InputError, printable
from cyclofem.parsing.toml_file import MOST_BYTES
from cyclofem.reporting.files import check_file, staged

_UNITS = "Numbers without a unit are in mm, N*m, MPa, N/mm, rpm, degrees and hours."


def write_case_toml(case: Case, file: Path, comments: Sequence[str] = ()) -> None:
    """Keys that have their default are left out. A profile's points go into the file, or beside it if they are many."""
    import tomli_w

    if file.suffix.lower() == ".json":
        raise InputError(
            f"output: a case file is TOML, but {file} would be read as a stored result. Give it a name that ends in "
            ".toml"
        )
    check_file(file)
    data: dict[str, Any] = {"format": case.format, "name": printable(case.name)}
    data |= case.model_dump(exclude_defaults=True, exclude_none=True, exclude={"name"})
    data["load"]["on"] = case.load.on
    head = "".join(f"# {line}\n" for line in (*comments, _UNITS))
    texts = {file.name: head + tomli_w.dumps(data)}
    if case.satellite.profile and len(texts[file.name].encode()) > MOST_BYTES:
        profile = data["satellite"]["profile"]
        beside = f"{file.stem}_profile.csv"
        rows = "".join(f"{each.real:.8f},{each.imag:.8f}\n" for each in unpacked(profile["points"]).tolist())
        kept = {key: value for key, value in profile.items() if key not in ("points", "unit", "layer", "notes")}
        data["satellite"]["profile"] = kept | {"file": beside}
        texts = {file.name: head + tomli_w.dumps(data), beside: f"x_mm,y_mm\n{rows}"}
    if len(texts[file.name].encode()) > MOST_BYTES:
        raise InputError(
            f"output: this case would be over the limit of {MOST_BYTES // 1000} kB for a case file. Use the JSON file "
            "of any result instead, which holds the whole case"
        )
    with staged(file.parent) as stage:
        for name, text in texts.items():
            (stage / name).write_text(text, encoding="utf-8", newline="\n")
