"""The confirmed designs of `face` as JSON and as a table."""

from cyclofem.analyses.face.compute import FaceLoad
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


def confirmed_record(face: FaceLoad) -> Record:
    """The key `confirmed`, if any design was."""
    keys = "load_factor", "peak_pressure", "max_pin_force", "max_tilt", "steps"
    designs = {name: {key: getattr(each, key) for key in keys} for name, each in face.confirmed.items()}
    return {"confirmed": designs} if designs else {}


def confirmed_parts(face: FaceLoad) -> list[TextTable | str]:
    """Each design on one tooth and in the whole drive, and the one with the least pressure there."""
    if not (confirmed := face.confirmed):
        return []
    rows: list[tuple[str, ...]] = [
        (
            name.replace("_", " "),
            f"{face.designs[name].load_factor:.3f}",
            f"{each.load_factor:.3f}",
            figure(face.designs[name].peak_pressure),
            figure(each.peak_pressure),
            f"{each.max_tilt / ARCMIN:.2f}",
        )
        for name, each in confirmed.items()
    ]
    header = (
        "Tooth",
        "K_Hβ, one tooth",
        "K_Hβ, drive",
        "Pressure, one tooth, MPa",
        "Pressure, drive, MPa",
        "Tilt, arcmin",
    )
    best = min(confirmed, key=lambda name: confirmed[name].peak_pressure)
    steps = confirmed[best].steps
    scope = f"over {steps} crank angles" if steps > 1 else f"at {face.angle:.5g}°"
    text = (
        f"In the whole drive, the {best.replace('_', ' ')} design has the lowest peak pressure. In the drive, the "
        "satellite can tilt and the load can move to other pins, so the figures differ from those of one tooth."
    )
    return [TextTable(f"The designs in the whole drive, {scope} (solid model)", header, rows), text]
