"""`python -m validation.pin NAME ...` stores our values of the not-reproduced rows and the regression baselines.

Run it only for a new row, or when you know why a value has moved. Give that reason in the commit.
"""

import json
import sys

from cyclofem.analyses.validate.pins import pins_of, read_pins
from cyclofem.analyses.validate.suite import Compared, pin_file, run_suite


def store(compared: Compared) -> None:
    """Write the comparison's file, and print each value that changes."""
    unfinished = [row.name for row in compared.rows if row.skipped or row.name.startswith("stopped by ")]
    if unfinished:
        sys.exit(f"{compared.name} did not run to its end, so nothing was pinned: {unfinished[0]}")
    file = pin_file(compared.name)
    old = read_pins(file)
    new = pins_of(compared.rows)
    for name in {**old, **new}:
        if old.get(name) != new.get(name):
            print(f"{compared.name}: {name}: {old.get(name)} -> {new.get(name)}")
    if new:
        file.parent.mkdir(exist_ok=True)
        file.write_text(json.dumps(new, indent=1, ensure_ascii=False, allow_nan=False) + "\n", encoding="utf-8")
    else:
        file.unlink(missing_ok=True)
    for row in compared.rows:
        if row.drift is None and row.verdict == "fail":
            print(f"FAIL {compared.name}: {row.name}: {row.value} against {row.expected}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for each in run_suite(sys.argv[1:], jobs=1).comparisons:
        store(each)
