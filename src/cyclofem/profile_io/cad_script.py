"""The points of an AutoCAD script, in which commands stand among the coordinates."""

import re
from collections import defaultdict
from pathlib import Path

from cyclofem.profile_io.outline_tracing import OutlineError

_CURVE = r"[_.]{0,2}(spline|spl|pline|pl|polyline|3dpoly|line|point)"
_OTHER_SHAPE = re.compile(r"[_.]{0,2}(circle|arc|ellipse|rectang|m?text|zoom|move|copy|rotate|offset|array)", re.I)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_POINT = re.compile(rf"{_NUMBER}(?:,{_NUMBER}){{1,2}}", re.I)


def script_points(text: str, file: Path) -> str | None:
    """The points that the script gives its most used drawing command, a row each; None if the text is no script."""
    starts = re.match(rf"\s*{_CURVE}[ \t]+{_NUMBER},", text, re.I)
    if not starts and (file.suffix.lower() != ".scr" or not re.search(rf"(?<!\S){_CURVE}(?!\S)", text, re.I)):
        return None
    points: dict[str, list[str]] = defaultdict(list)
    command = ""
    for word in re.sub(r"(?m);.*", "", text).split():
        if match := re.fullmatch(_CURVE, word, re.I):
            command = match[1].lower()
        elif _OTHER_SHAPE.fullmatch(word):
            command = ""
        elif command and _POINT.fullmatch(word):
            points[command].append(word.replace(",", ";"))
        elif command and re.search("^@|<|,", word):
            raise OutlineError(f"has the point {word[:40]!r}; only absolute points x,y are read from a script")
    longest = max(points.values(), key=len, default=[])
    return "\n".join(longest) or None
