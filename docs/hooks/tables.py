"""MkDocs hook: keep the tables readable in a narrow column."""

import re
from typing import Any

LONG_TEXT = 70  # characters; manual.css gives a longer cell a least width


def readable_cell(match: re.Match[str]) -> str:
    attributes, text = match.groups()
    # GitHub needs a backslash before a vertical bar and removes it. Python-Markdown would print the backslash.
    text = text.replace("\\|", "|")
    # A long key may break after a dot.
    text = re.sub(r"<code>.*?</code>", lambda code: re.sub(r"\.(?=[a-z])", ".<wbr>", code[0]), text)
    if len(re.sub(r"<.*?>", "", text)) > LONG_TEXT:
        attributes += ' class="long"'
    return f"<td{attributes}>{text}</td>"


def on_page_content(content: str, **_: Any) -> str:
    return re.sub(r"<td([^>]*)>(.*?)</td>", readable_cell, content)
