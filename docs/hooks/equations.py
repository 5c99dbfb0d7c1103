"""MkDocs hook: typeset LaTeX as MathML when the site is built, so that a page needs no script and no network."""

import html
import re
from typing import Any

from math_core import LatexError, LatexToMathML
from mkdocs.plugins import get_plugin_logger

LOG = get_plugin_logger("equations")
CONVERTER = LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)
# The extension arithmatex finds the equations, and marks them in this way.
MARKED = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)
TAG = re.compile(r"\\tag\{([^{}]*)\}")


def typeset(latex: str, display: bool) -> str:
    """The HTML of one equation. The number of a displayed equation stays in view while the equation scrolls."""
    if not display:
        return CONVERTER.convert_with_local_state(latex, displaystyle=False)
    number = ""
    if len(tags := TAG.findall(latex)) == 1 and r"\begin{align}" not in latex:
        number = f'<span class="number">({html.escape(tags[0])})</span>'
        latex = TAG.sub("", latex)
    formula = CONVERTER.convert_with_local_state(latex, displaystyle=True)
    return f'<div class="equation"><div class="formula">{formula}</div>{number}</div>'


def on_page_content(content: str, page: Any, **_: Any) -> str:
    """Each warning fails the build, because the build is strict."""

    def replacement(match: re.Match[str]) -> str:
        latex = html.unescape(match[2])
        try:
            return typeset(latex, display=match[1] == "div")
        except LatexError as error:
            LOG.warning(f"{page.file.src_uri}: cannot typeset {latex.strip()!r}: {error}")
            return match[0]

    content = MARKED.sub(replacement, content)
    prose = re.sub(r"<code.*?</code>", "", content, flags=re.DOTALL)
    for text in re.findall(r".{0,30}\$.{0,30}", prose):
        LOG.warning(f"{page.file.src_uri}: a dollar sign is not part of an equation: {text!r}")
    return content
