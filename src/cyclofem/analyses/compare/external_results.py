"""Pin forces from another program or a test bench, in a CSV file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cyclofem.arrays import Floats, Ints
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.parsing.csv_table import NumberTable, read_columns
from cyclofem.parsing.units import KGF, LBF, UNITS

_FORCE = {"": 1, "n": 1, "н": 1, "kn": 1e3, "кн": 1e3, "kgf": KGF, "lbf": LBF}
_ANGLE = {"": 1, "град": 1, **UNITS["angle"]}
_ROLES = {
    "force": ("force", "f", "pin force", "normal force", "load", "сила", "усилие"),
    "pin": ("pin", "index", "i", "k", "no", "no.", "№", "#", "number", "pin index", "pin number", "pin no", "цевка"),
    "satellite": ("satellite", "disc", "disk", "сателлит"),
    "angle": ("angle", "crank angle", "phi", "φ", "угол"),
}


@dataclass(frozen=True, eq=False)
class OutsideForces:
    """`force` is [angle, satellite, pin] in N. `angles` are in degrees, or None if the file names none."""

    force: Floats
    angles: Floats | None
    notes: tuple[str, ...]


def _named_columns(file: Path, table: NumberTable) -> dict[str, Floats]:
    width = table.values.shape[1]
    if not table.header or width == 1:
        if (name := table.name_and_unit(0, ())[0]) in (*_ROLES["pin"], *_ROLES["satellite"], *_ROLES["angle"]):
            raise InputError(f"{file}: the file has only the column {name!r}, and no forces. Add a column named force")
        if width > 2:
            raise InputError(
                f"{file}: the file has {width} columns and no header. Add a first line that names them, from angle, "
                "satellite, pin and force"
            )
        roles = dict(zip(("pin", "force")[-width:], range(width), strict=True))
    else:
        names = [table.name_and_unit(column, (*_FORCE, *_ANGLE))[0] for column in range(width)]
        found = {role: [i for i, name in enumerate(names) if name in known] for role, known in _ROLES.items()}
        if len(found["force"]) != 1 or max(map(len, found.values())) > 1:
            raise InputError(
                f"{file}: the file needs exactly one column named force, and may have one column each for pin, "
                f"satellite and angle. Its columns are {', '.join(table.header)}"
            )
        roles = {role: columns[0] for role, columns in found.items() if columns}
    columns = {role: table.values[:, column] for role, column in roles.items()}
    for role, units in (("force", _FORCE), ("angle", _ANGLE)):
        if role in roles:
            if (unit := table.name_and_unit(roles[role], tuple(units))[1]).lower() not in units:
                raise InputError(
                    f"{file}: {unit!r} is not a unit of {role}. Use one of {', '.join(filter(None, units))}"
                )
            columns[role] = units[unit.lower()] * columns[role]
    return columns


def _from_zero(file: Path, role: str, numbers: Floats, count: int, notes: list[str]) -> Ints:
    low, high = numbers.min(), numbers.max()
    if np.any(numbers % 1) or low < 0 or high > count or high - low >= count:
        raise InputError(
            f"{file}: the column {role} runs from {low:g} to {high:g}, but it must hold whole numbers from 0 to "
            f"{count - 1} for this drive"
        )
    if low > 0 and high < count:
        raise InputError(
            f"{file}: it is not clear whether the column {role} counts from 0 or from 1. Add rows for the unloaded "
            "ones too, with a force of 0"
        )
    if low > 0:
        notes.append(f"{file.name} counts each {role} from 1, so its {role} 1 is {role} 0 in these results")
    return numbers.astype(int) - (low > 0)


def read_outside(file: Path, case: Case) -> OutsideForces:
    """One row a pin. A pin that is left out is idle."""
    read = read_columns(file, skip_labels=True)
    whole = not read.header and read.values.shape == (case.pins.count, 2) and not np.any(read.values % 1)
    if whole and read.delimiter == "," and read.values[:, 0].max() > case.pins.count:
        read = read_columns(file, ";")  # one column with decimal commas
    columns = _named_columns(file, read)
    notes = list[str]()
    force = columns["force"]
    shape = (case.satellite.count, case.pins.count)
    angles, step = np.unique(columns.get("angle", 0 * force), return_inverse=True)
    if "satellite" not in columns and shape[0] > 1:
        raise InputError(
            f"{file}: the file needs a column named satellite, because the drive has {shape[0]} satellites"
        )
    if "pin" not in columns and (len(force) != shape[1] or len(angles) > 1):
        raise InputError(f"{file}: the file has {len(force)} forces for {shape[1]} pins. Add a column named pin")
    satellite = _from_zero(file, "satellite", columns.get("satellite", 0 * force), shape[0], notes)
    pin = _from_zero(file, "pin", columns.get("pin", np.arange(len(force), dtype=float)), shape[1], notes)
    place = np.ravel_multi_index((step, satellite, pin), (len(angles), *shape))
    if len(np.unique(place)) < len(place):
        raise InputError(
            f"{file}: pin {pin[place == np.argmax(np.bincount(place))][0]} (counted from 0) has several rows. Give "
            "each pin once for each satellite and angle"
        )
    if force.min() < -1e-3 * np.abs(force).max() or not force.any():
        raise InputError(
            f"{file}: the forces must be positive where a pin is in contact, and at least one pin must carry load. The "
            f"smallest force is {force.min():g} N"
        )
    table = np.zeros((len(angles), *shape))
    table.flat[place] = np.maximum(force, 0)
    return OutsideForces(table, angles if "angle" in columns else None, tuple(notes))
