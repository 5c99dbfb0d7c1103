"""Modules that load on their first use, for the command's own process."""

import importlib
import importlib.util
import sys
import threading
from typing import Any


def put_off(name: str) -> None:
    """Let `import name` succeed at once, and run the module when one of its names is first asked for.

    importlib's LazyLoader runs the module at the next import statement that names it. This one also lets a submodule
    be imported without the rest of its package.
    """
    if name in sys.modules or (spec := importlib.util.find_spec(name)) is None or spec.loader is None:
        return
    loader = spec.loader
    module = importlib.util.module_from_spec(spec)
    lock = threading.RLock()
    state = "waiting"

    def load(attribute: str) -> Any:
        nonlocal state
        with lock:
            if state == "waiting":
                if spec.submodule_search_locations and importlib.util.find_spec(f"{name}.{attribute}"):
                    return importlib.import_module(f"{name}.{attribute}")
                if attribute.startswith("_") and not attribute.startswith("__"):  # a probe for an optional submodule
                    raise AttributeError(attribute)
                state = "running"
                loader.exec_module(module)
                state = "loaded"
        if attribute in vars(module):
            return vars(module)[attribute]
        if state == "loaded" and (own := vars(module)["__getattr__"]) is not load:
            return own(attribute)
        raise AttributeError(f"module {name!r} has no attribute {attribute!r}")

    vars(module)["__getattr__"] = load
    sys.modules[name] = module
    package, _, last = name.rpartition(".")
    if package:
        setattr(sys.modules[package], last, module)
