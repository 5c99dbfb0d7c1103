"""MkDocs hook: show a vertical bar in a table's code as GitHub does."""

import re
from typing import Any


def on_page_content(content: str, **_: Any) -> str:
    """GitHub needs a backslash before the bar and removes it. Python-Markdown would print the backslash."""
    return re.sub(r"<td[ >].*?</td>", lambda cell: cell[0].replace("\\|", "|"), content)
