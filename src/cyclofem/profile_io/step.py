"""The section of a solid in a STEP file. A child process reads it, as OpenCASCADE may print or crash on a bad one."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from cyclofem.arrays import from_xy
from cyclofem.parsing.text import read_text
from cyclofem.profile_io.outline_tracing import OutlineError
from cyclofem.profile_io.strokes import LESS, MOST_BYTES, Sheet, Stroke, check_counts, damaged

MOST_SECONDS = 300


def read_sheets(file: Path) -> list[Sheet]:
    """A section of each toothed solid in mm, or the curves of a file that holds no solid."""
    text = read_text(file, MOST_BYTES)
    if "ISO-10303-21" not in text[:1000]:
        raise damaged("STEP", "it does not start with ISO-10303-21")
    check_counts(len(re.findall(r"\bEDGE_CURVE\b", text)), len(re.findall(r"\bCARTESIAN_POINT\b", text)))
    with tempfile.TemporaryDirectory() as folder:
        source, answer = Path(folder) / "solid.step", Path(folder) / "sheets.json"
        source.write_text(text[text.index("ISO-10303-21") :], encoding="ascii", errors="replace")
        command = [sys.executable, "-P", "-m", "cyclofem.profile_io.step_process", str(source), str(answer)]
        try:
            child = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=MOST_SECONDS)
        except subprocess.TimeoutExpired:
            raise OutlineError(f"is over the limit of {MOST_SECONDS} s for reading a file; {LESS}") from None
        if child.returncode or not answer.exists():
            last = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise damaged("STEP", last or f"OpenCASCADE ended with status {child.returncode}")
        found = json.loads(answer.read_text(encoding="utf-8"))
    if "error" in found:
        raise OutlineError(found["error"])
    return [
        Sheet(
            strokes=[Stroke("POLYLINE", layer, from_xy(np.array(rows))) for layer, rows in sheet["strokes"]],
            unit="mm",
            width=sheet["width"],
            notes=tuple(sheet["notes"]),
            warnings=tuple(sheet["warnings"]),
        )
        for sheet in found["sheets"]
    ]
