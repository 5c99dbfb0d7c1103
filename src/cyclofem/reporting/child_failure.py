"""Why a child process of pyvista has failed, in words for the user."""

import re

from cyclofem.errors import printable

RENDER_PACKAGES = "libegl1 libegl-mesa0 libgl1-mesa-dri"

_RAISED = 1
_KILLED = -9
_LONGEST = 400  # characters
_GRAPHICS = re.compile(r"OpenGL|OSMesa|\bEGL|lib(E?GL|X11|Xrender)")


def last_error(output: bytes) -> str:
    """The exception that ended the child, with all its lines, or else the child's last line."""
    text = re.sub(r"\x1b\[\d*m", "", output.decode(errors="replace")).strip()
    _, raised, trace = text.rpartition("Traceback (most recent call last):")
    if raised and (found := re.search(r"(?ms)^\S.*", trace)):
        return printable(" ".join(found[0].split()))[:_LONGEST]
    return text.rpartition("\n")[2]


def drawing_failure(status: int, output: bytes) -> str:
    """The cause, which names OpenGL only where that may help."""
    advice = f"pyvista needs OpenGL. On Debian, install it with: sudo apt-get install {RENDER_PACKAGES}"
    if status == _KILLED:
        return "the process of pyvista was killed, perhaps for lack of memory"
    if status != _RAISED:  # where OpenGL is missing, VTK crashes instead of raising
        return f"the process of pyvista crashed with exit status {status}. {advice}"
    error = last_error(output)
    return f"{error.rstrip('.')}. {advice}" if _GRAPHICS.search(error) else error
