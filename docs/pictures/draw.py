"""Draw the pictures of the manual that the product itself makes."""

import contextlib
import re
import shlex
import shutil
import tempfile
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import cyclofem
from cyclofem.analyses.check.drawing import draw_drive
from cyclofem.analyses.check.section_drawing import plot_section
from cyclofem.analyses.face.report import face_chapter
from cyclofem.cli import main
from cyclofem.reporting.scenes import disc_scene, rendering
from cyclofem.reporting.solid_scene import solid_scene

HERE = Path(__file__).resolve().parent
SOLIDS = HERE.parents[1] / "validation/data/solid"


def scenes() -> None:
    case = cyclofem.load_case(
        cyclofem.example("khv240"), {"face.misalignment": "0.5 arcmin", "face.cantilever_length": 5}
    )
    wanted = {
        HERE / "rv157.png": disc_scene(cyclofem.solve(cyclofem.example("rv157"), angle=30), 0),
        HERE / "tooth.png": face_chapter(cyclofem.face(case)).scenes["tooth.png"].draw(),
        HERE / "solid.png": solid_scene(cyclofem.solve(SOLIDS / "khv120_freed.toml", "solid", 333, fields=True), 0),
    }
    with rendering(wanted) as notes:
        pass
    assert not notes, notes
    for file in wanted:
        picture = Image.open(file).convert("RGB")
        picture.thumbnail((980, 980), Image.Resampling.LANCZOS)
        picture.quantize(256, Image.Quantize.MEDIANCUT, kmeans=3, dither=Image.Dither.NONE).save(file, optimize=True)


def layouts() -> None:
    epi, hypo = cyclofem.example("khv240"), cyclofem.example("hypo240")
    on_cranks = {"drive.scheme": "2kv", "output_pins": None, "cranks": {"count": 3, "circle_diameter": 120}}
    on_rim = {"drive.scheme": "khv", "cranks": None, "bearing": {"rollers": 56, "roller_diameter": 20}}
    on_rim["output_pins"] = {"count": 8, "circle_diameter": 345, "diameter": 30}
    cases = epi, cyclofem.load_case(epi, on_cranks), cyclofem.load_case(hypo, on_rim), hypo
    canvas = Figure(figsize=(9, 9.6), dpi=90, layout="constrained")
    for axes, case in zip(canvas.subplots(2, 2).flat, cases, strict=True):
        draw_drive(axes, case)
        axes.set_title(f'scheme = "{case.drive.scheme}", trochoid = "{case.drive.trochoid}"', size=11)
        axes.set_axis_off()
    canvas.supxlabel(
        "Blue: satellite. Grey: ring pins. Orange: output pins. Green: rollers. Dashed: eccentric.", size=11
    )
    canvas.savefig(HERE / "layouts.png")


def section() -> None:
    plot_section(cyclofem.example("rv157")).savefig(HERE / "section.png")


def studies() -> None:
    case = cyclofem.example("khv240")
    with tempfile.TemporaryDirectory() as folder:
        cyclofem.stress(case, folder=folder)
        cyclofem.history(case, folder=folder)
        cyclofem.compare(case, folder=folder)
        for written, name in (("stress", "hot_spots"), ("history", "history"), ("compare_causes", "causes")):
            Image.open(f"{folder}/{written}.png").convert("RGB").save(HERE / f"{name}.png", optimize=True)


def contact_pattern() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cyclofem.sweep(SOLIDS / "khv120_overhung.toml", "solid", torsion=False, folder=folder)
        Image.open(f"{folder}/contact_pattern.png").convert("RGB").save(HERE / "contact_pattern.png", optimize=True)


def wear() -> None:
    case = cyclofem.load_case(cyclofem.example("khv240"), {"load.speed": 600})
    with tempfile.TemporaryDirectory() as folder:
        cyclofem.wear(case, coefficient=1e-10, hours=6000, steps=4, folder=folder)
        Image.open(f"{folder}/wear_flank.png").convert("RGB").save(HERE / "wear_flank.png", optimize=True)


def tutorial() -> None:
    """Follow the tutorial's own commands."""
    blocks = re.findall(r"```(sh|toml)\n(.*?)```", (HERE.parent / "tutorial.md").read_text(encoding="utf-8"), re.DOTALL)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copy(HERE.parents[1] / "examples/rv_disc.dxf", folder)
        for language, block in blocks:
            if language == "toml":
                with Path("joint.toml").open("a", encoding="utf-8") as file:
                    file.write(block)
            elif main(shlex.split(block)[1:]) != 0:
                raise RuntimeError(f"this command of the tutorial failed: {block}")
        for written in (Path("check/check.png"), Path("results/pin_forces.png")):
            Image.open(written).convert("RGB").save(HERE / f"tutorial_{written.name}", optimize=True)


if __name__ == "__main__":
    scenes()
    layouts()
    section()
    studies()
    contact_pattern()
    wear()
    tutorial()
