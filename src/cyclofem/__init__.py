"""Finite-element contact analysis of cycloidal reducers. The names in `__all__` are the whole public interface."""

import importlib

from cyclofem.analyses import ANALYSES as _ANALYSES

# The module of each public name. `make interface` writes __init__.pyi from this, for editors and type checkers.
_HOMES = {
    "__version__": "_version",
    **dict.fromkeys(("ConvergenceError", "CyclofemError", "InputError", "PluginError"), "errors"),
    **dict.fromkeys(("DesignWarning", "RangeWarning"), "errors"),
    "Assembly": "geometry.assembly",
    "Capabilities": "models.capabilities",
    "Case": "case.schema",
    "Model": "models.registry",
    "Solution": "models.result",
    "SpringLinks": "models.spring_links",
    "make_solution": "models.user_solutions",
    "freed_involute": "api.face",
    **dict.fromkeys(("example", "load_case"), "api.cases"),
    **dict.fromkeys(("view", "write_deck", "write_mesh", "write_profile", "write_series"), "api.exchange"),
    **{analysis.name: f"api.{analysis.name}" for analysis in _ANALYSES},
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    # numpy and pydantic load on first use, so that `cyclofem --help` answers at once.
    if name in _HOMES:
        return getattr(importlib.import_module(f"cyclofem.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'cyclofem' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
