"""The report: one HTML file that needs no other."""

import base64
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any

from cyclofem._version import __version__
from cyclofem.analyses.life.verdict_report import verdict
from cyclofem.analyses.run.compute import Comparison
from cyclofem.analyses.run.report import agreement, cycle_peaks_table, main_answer, model_table
from cyclofem.analyses.solve.report import contact_table, evidence_table
from cyclofem.analyses.sweep.report import period_note
from cyclofem.reporting.chapters import Chapter
from cyclofem.reporting.html import part_html
from cyclofem.reporting.shapes import SHAPES_KEY
from cyclofem.reporting.tables import TextTable

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: white; max-width: 56rem;
       margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem } h2 { font-size: 1.25rem; margin-top: 2.5rem }
.answer { font-size: 1.2rem; background: #eaf2fb; padding: .8rem 1rem }
.warning { background: #fff3d6; border-left: 4px solid #e08214; padding: .5rem 1rem }
nav ul { columns: 14rem; margin: .3rem 0 } nav li { padding: .15rem 0 } nav a { color: #08519c }
.table { overflow-x: auto; margin: 1.2rem 0 } table { border-collapse: collapse; width: 100% }
caption { text-align: left; font-weight: 600; padding-bottom: .3rem }
th, td { text-align: right; padding: .25rem .6rem; border-bottom: 1px solid #ddd; font-variant-numeric: tabular-nums }
th:first-child, td:first-child { text-align: left } th { font-weight: 500; color: #555 }
figure { margin: 1.5rem 0; text-align: center; break-inside: avoid } img { max-width: 100% }
figcaption, footer { color: #555; font-size: .9rem; text-align: left }
p, h1, figcaption, caption { overflow-wrap: anywhere }
/* On a phone, nothing is wider than the screen. A picture is read by zooming in. */
@media screen and (max-width: 46rem) {
  body { padding: 0 .6rem } .answer { font-size: 1rem } table { font-size: .85rem } th, td { padding: .25rem .3rem }
  .wide table { font-size: .65rem } .wide th, .wide td { padding: .25rem .2rem }
  .wide th + th, .wide td + td { border-left: 1px solid #ddd }
  th:first-child, td:first-child { overflow-wrap: anywhere; min-width: 6em } .words { overflow-wrap: anywhere }
}
@media print {
  body { font-size: 10pt; margin: 0; max-width: none } img { max-height: 20cm } h2 { margin-top: 1.2rem }
  h2, caption { break-after: avoid } tr, .answer, .warning { break-inside: avoid }
  nav { display: none }
  .table { overflow: visible } .short { break-inside: avoid } .answer, .warning { print-color-adjust: exact }
}
"""

_MODELS = (
    "<b>resolved</b> is the finite-element answer. It solves every contact on the cycloid disc (satellite) node by "
    "node, and uses Hertz's formula only for the contact between a roller and its crank. <b>reduced</b> has the same "
    "elastic satellite, with Hertz's solution at each contact. <b>rigid</b> has a rigid satellite that is held only by "
    "contact springs. <b>ideal</b> is the textbook formula, in which the force on each pin is proportional to its "
    "lever arm. The last two models leave out the deflection of the satellite over its holes and openings, so their "
    "results are expected to differ."
)
_PARTS = (
    " Of the parts around the satellites, <b>rigid</b> leaves out the housing, and <b>ideal</b> takes every part as "
    "rigid."
)
_SOLID = (
    " These four are plane models. <b>solid</b> has a 3D satellite that can tilt, with Hertz's solution at each slice "
    "of each contact. It differs from the plane models where the load is uneven across the face."
)
_SIMPLE_MODELS = ("ideal: ", "rigid: ")  # their warnings do not concern the answer, so they stand with the comparison


def _warning(text: str) -> str:
    return f'<p class="warning">{escape(text)}</p>'


def report_html(comparison: Comparison, chapters: Sequence[Chapter], pictures: Path, warnings: Sequence[str]) -> str:
    """The report, with those pictures in it that the folder holds."""
    case = comparison.case
    resolved = comparison.resolved

    def picture(name: str, caption: str) -> str:
        file = pictures / name
        if not file.exists():
            return ""
        source = f"data:image/{file.suffix[1:]};base64,{base64.b64encode(file.read_bytes()).decode()}"
        image = f'<img alt="{caption}" src="{source}">'
        return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"

    titles = {"models": "The models compared", **{each.name: each.title for each in chapters}}
    titles["details"] = "Details of the solution, and the input"
    headings = {name: f'<h2 id="{name}">{title}</h2>' for name, title in titles.items()}
    links = "".join(f'<li><a href="#{name}">{title}</a></li>' for name, title in titles.items())
    of_simple_models = [text for text in warnings if text.startswith(_SIMPLE_MODELS)]
    methods = []
    for chapter in chapters:
        methods += [headings[chapter.name], *map(part_html, chapter.parts)]
        methods += [picture(name, escape(each.caption)) for name, each in chapter.scenes.items()]
        methods += [picture(name, escape(each.caption)) for name, each in chapter.charts.items()]
        if chapter.name == "sweep":
            methods.append(picture("cycle.gif", f"One turn of the crank, seen from the carrier. {SHAPES_KEY}"))
    worst = comparison.angle == comparison.cycle.worst_angle
    solid = comparison.solid is not None
    cycle = "cycle of the reduced model" if solid else "cycle"
    body = [
        f"<h1>{escape(case.name)}: {case.load.torque:g} N·m on the {case.load.on}</h1>",
        f'<p class="answer">{main_answer(comparison)}</p>',
        *([f'<p class="answer">{escape(verdict(comparison.life))}</p>'] if comparison.life else []),
        part_html(period_note(comparison.cycle)),
        *(_warning(text) for text in warnings if text not in of_simple_models),
        f"<nav><b>Contents</b><ul>{links}</ul></nav>",
        headings["models"],
        part_html(model_table(comparison)),
        f"<p>{f'This is the angle of the largest pin pressure in the {cycle}. ' * worst}{agreement(comparison)}</p>",
        part_html(cycle_peaks_table(comparison)),
        f"<p>{_MODELS}{_PARTS * any(each.name == 'parts' for each in chapters)}{_SOLID * solid}</p>",
        *map(_warning, of_simple_models),
        *methods,
        headings["details"],
        part_html(evidence_table(resolved)),
        part_html(contact_table(resolved)),
        part_html(_case_table(comparison)),
        f"<footer>cyclofem {__version__}, {comparison.quality} mesh. Plane {case.analysis.plane}, linear "
        f"elasticity, {'sliding' if case.has_friction else 'no'} friction, load even across the face"
        f"{' in all models but solid' * solid}. Indices count from 0.</footer>",
    ]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(case.name)} · cyclofem</title><style>{_STYLE}</style></head><body>\n"
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def _case_table(comparison: Comparison) -> TextTable:
    def flat(prefix: str, table: dict[str, Any]) -> Iterator[tuple[str, ...]]:
        for key, value in table.items():
            if isinstance(value, dict):
                yield from flat(f"{prefix}{key}.", value)
            elif key == "openings" and isinstance(value, tuple):
                for number, opening in enumerate(value):
                    yield from flat(f"{prefix}{key}[{number}].", opening)
            elif value != () and key not in ("points", "outlines"):
                yield prefix + key, f"{value:.8g}" if isinstance(value, float) else str(value)

    tables = comparison.case.model_dump(exclude_none=True)
    if (life := comparison.case.life) and not (life.hardness_hb or life.tensile_strength):
        del tables["life"]["surface_hardened"]  # only their methods read it, and it seems to contradict life.steel
    rows = list(flat("", tables))
    return TextTable("The case, in mm, N·m, MPa, N/mm, rpm, degrees, h and kg/m³", ("Key", "Value"), rows)
