"""Starting and stopping gmsh, which meshes the satellites and reads STEP files."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cyclofem.errors import CyclofemError

GMSH_PACKAGES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxft2 libxinerama1 libgomp1"

_GMSH_LOCK = threading.Lock()  # gmsh is one global state


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """The gmsh module, started, silent and ours alone."""
    try:
        import gmsh
    except OSError as error:
        raise CyclofemError(f"gmsh cannot load ({error}). On Debian: sudo apt-get install {GMSH_PACKAGES}") from None
    except ImportError:
        raise CyclofemError("gmsh is missing: pip install gmsh, or on Linux for ARM install python3-gmsh") from None
    with _GMSH_LOCK:
        if gmsh.isInitialized():
            raise CyclofemError("gmsh is in use in this process; call gmsh.finalize() first, or its model is lost")
        # A user's options file would change the mesh, and gmsh's own Ctrl-C handler kills Python.
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            yield gmsh
        finally:
            gmsh.finalize()
