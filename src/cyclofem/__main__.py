"""The command as a process of its own, which may tune the interpreter as a library must not."""

import gc
import os
import sys
from typing import NoReturn

from cyclofem.cli import main
from cyclofem.lazy_modules import put_off

_SELDOM_USED = (
    # SciPy copies all of numpy's names, and so loads tools that it never calls.
    *(f"numpy.{name}" for name in ("f2py", "testing", "char", "ctypeslib", "rec", "strings")),
    # A plane solution takes only submodules of these: BLAS and LAPACK, the elements, and the count of cores.
    *("scipy.linalg", "skfem", "loky"),
    # These are imported at the start, but seldom used.
    *("socket", "zipfile", "secrets", "difflib", "hashlib", "importlib.metadata"),
    "xml.etree.ElementTree",  # for the files of a result folder
)


def _prepare() -> None:
    """Each of these shortens the start, which is half of a single solution."""
    # numpy and SciPy each bring a BLAS, whose idle threads would spin for long on the cores that the other needs.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "18")
    # pydantic would search all installed packages for its own plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    import numpy as np

    for name in _SELDOM_USED:
        put_off(name)
    # glibc keeps freed memory up to twice the largest block that it has seen, and else gets fresh pages each time.
    np.empty(32_000_000, np.uint8)


def launch() -> NoReturn:
    """Run the command, and end with its status."""
    gc.set_threshold(200_000)  # the imports make as many objects, and no garbage
    status = main(prepare=_prepare)
    gc.freeze()  # or Python looks through all modules for garbage before it ends
    sys.exit(status)


if __name__ == "__main__":
    launch()
