"""How soon work past the limits is refused, and the time and memory of work at ten times the usual size.

Run it from the checkout, on an idle machine, as `python -m benchmarks.sizes`.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.timing import COMMAND, TOLERANCES, compile_package, measure, with_pins

REFUSED = {
    "a case file of 100 MB": "solve large.toml",
    "a million pins": "solve 1000000.toml",
    "a scan of a million points": "fit 1000000.csv",
    "ten million angles": "sweep 24.toml --steps 10000000",
    "100,000 angles of 400 pins": "sweep 400.toml --steps 100000",
    "10¹² samples": "reliability toleranced.toml --samples 1000000000000",
    "400 pins, `reduced`, fine": "solve 400.toml --model reduced --quality fine",
    "400 pins, `resolved`, fine": "solve 400.toml --quality fine",
}
# The usual size, and ten times that.
PAIRS = {
    "pins, `rigid`, 360 angles": ("sweep {}.toml --model rigid --steps 360", 24),
    "pins, `reduced`": ("solve {}.toml --model reduced", 24),
    "pins, `resolved`": ("solve {}.toml", 24),
    "angles, `reduced`": ("sweep 24.toml --steps {}", 360),
    "samples, `reduced`": ("reliability toleranced.toml --samples {}", 10_000),
    "rows of a study, `rigid`": ("study study{}.toml", 1000),
    "points, `fit`": ("fit {}.csv", 1440),
    "points, `reduced`": ("solve scan{}.toml --model reduced", 1440),
}


def write_inputs(folder: Path) -> None:
    import numpy as np

    import cyclofem
    from cyclofem.geometry.profile import profile_curve

    for count in (24, 240, 400, 1_000_000):
        (folder / f"{count}.toml").write_text(with_pins(count))
    (folder / "toleranced.toml").write_text(with_pins(24) + TOLERANCES)
    for rows in (1000, 10_000):
        grid = f"load.torque = {{ from = 100, to = 600, steps = {rows} }}"
        (folder / f"study{rows}.toml").write_text(f'format = 1\ncase = "24.toml"\nmodel = "rigid"\n[grid]\n{grid}\n')
    with (folder / "large.toml").open("w") as stream:
        stream.truncate(100_000_000)
    curve, random = profile_curve(cyclofem.example()), np.random.default_rng(0)
    for count in (1440, 14_400, 1_000_000):
        points = curve.point(2 * np.pi * np.arange(count) / count)
        rows = np.c_[points.real, points.imag] + random.normal(0, 0.002, (count, 2))
        np.savetxt(folder / f"{count}.csv", rows, "%.4f", ",")
        text = with_pins(24).replace("[satellite]", f'[satellite]\nprofile = "{count}.csv"')
        (folder / f"scan{count}.toml").write_text(text)


def main(folder: Path) -> bool:
    # In another process: a child's peak memory starts from that of its parent.
    measure([sys.executable, "-m", "benchmarks.sizes", str(folder)], Path.cwd(), runs=1)
    prompt = True
    for name, words in REFUSED.items():
        seconds, memory = measure([*COMMAND, *words.split()], folder, expected=2)
        prompt &= seconds < 1 and memory < 0.5
        print(f"| {name} | {seconds:.2f} s | {memory:.2f} GB |", flush=True)
    for name, (words, usual) in PAIRS.items():
        small, large = (measure([*COMMAND, *words.format(n).split()], folder, runs=1) for n in (usual, 10 * usual))
        cells = (f"{seconds:.1f} s, {memory:.2f} GB" for seconds, memory in (small, large))
        print(f"| {usual:,} {name} | {' | '.join(cells)} | {large[0] / small[0]:.1f} |", flush=True)
    return prompt


if __name__ == "__main__":
    if sys.argv[1:]:
        sys.exit(write_inputs(Path(sys.argv[1])))
    compile_package()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if main(Path(scratch)) else 1)
