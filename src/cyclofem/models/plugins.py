"""The models that installed packages register under the entry point `cyclofem.models`, ours among them."""

import importlib.metadata
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from cyclofem.errors import CyclofemError, PluginError
from cyclofem.geometry.assembly import Assembly
from cyclofem.models.capabilities import Capabilities, capabilities_of
from cyclofem.models.names import MODELS, SOLID_MODEL
from cyclofem.models.result import Solution
from cyclofem.process_state import shared

GROUP = "cyclofem.models"


@dataclass(frozen=True)
class Registration:
    """A model's name, its package, and its class as `module:name`. `problem` says why it cannot be used."""

    name: str
    package: str
    target: str
    problem: str = ""

    @property
    def built_in(self) -> bool:
        """Whether cyclofem itself brings the model."""
        return self.package == "cyclofem"


def _own(name: str) -> Registration:
    return Registration(name, "cyclofem", f"{GROUP}.{name}:{name.capitalize()}")


def registration_of(name: str) -> Registration | None:
    """The model of that name. No plugin can take the name of a plane model, so that needs no search."""
    if name in MODELS and name != SOLID_MODEL:
        return _own(name)
    return next((each for each in registrations() if each.name == name), None)


@cache
def registrations() -> tuple[Registration, ...]:
    """All of them, ours first. Nothing is imported, so a broken plugin cannot disturb this."""
    found = [Registration(each.name, each.dist.name if each.dist else "?", each.value) for each in _entry_points()]
    # A checkout that is on the path but not installed has no entry points of its own.
    ours = {name: _own(name) for name in MODELS}
    ours |= {each.name: each for each in found if each.built_in}
    others = sorted((each for each in found if not each.built_in), key=lambda each: (each.name, each.package))
    if any(each.name == SOLID_MODEL for each in others):
        del ours[SOLID_MODEL]  # the first release left this name free, so a plugin that took it keeps it

    def unique(own: Registration) -> Registration:
        rivals = [each.package for each in (*ours.values(), *others) if each.name == own.name and each is not own]
        return replace(own, problem=f"a model in the package {rivals[0]} has the same name") if rivals else own

    return *ours.values(), *map(unique, others)


def built_in_names() -> list[str]:
    """The names that lead to our own models, from the coarsest to the finest."""
    return [each.name for each in registrations() if each.built_in]


def _entry_points() -> "list[importlib.metadata.EntryPoint]":
    try:
        return list(importlib.metadata.entry_points(group=GROUP))
    except (TypeError, ValueError):  # one package's malformed list would hide those of all others
        found: list[importlib.metadata.EntryPoint] = []
        for package in importlib.metadata.distributions():
            try:
                found += package.entry_points.select(group=GROUP)
            except (TypeError, ValueError):
                print(f"warning: the entry points of {package.name} cannot be read", file=sys.stderr)
        return found


def instantiate(factory: Any, quality: str) -> Any:
    """A model from its class, which is told the quality if it asks for it."""
    return factory(quality=quality) if "quality" in inspect.signature(factory).parameters else factory()


def load(registration: Registration, quality: str) -> Any:
    """The registered model, or PluginError."""
    if registration.built_in:  # an EntryPoint would load importlib.metadata, which the command puts off
        module, _, name = registration.target.partition(":")
        return instantiate(getattr(importlib.import_module(module), name), quality)
    entry = importlib.metadata.EntryPoint(registration.name, registration.target, GROUP)
    with _blamed(registration, "cannot be loaded"):
        if registration.problem:
            raise ValueError(registration.problem)
        model = instantiate(entry.load(), quality)
        if not callable(getattr(model, "solve", None)):
            raise TypeError(f"{registration.target} has no method solve(assembly)")
    return _Plugin(registration, model)


@contextmanager
def _blamed(registration: Registration, what: str, own: tuple[type[Exception], ...] = ()) -> Iterator[None]:
    """Name the plugin in whatever it raises, and keep what it prints out of our JSON."""
    try:
        with shared("stdout", lambda: redirect_stdout(sys.stderr)):
            yield
    except (Exception, SystemExit) as error:
        if isinstance(error, (MemoryError, *own)):
            raise
        where = f"the model {registration.name!r} of the package {registration.package}"
        raise PluginError(f"{where} {what}: {type(error).__name__}: {error}") from error


@dataclass(frozen=True)
class _Plugin:
    registration: Registration
    model: Any

    @property
    def name(self) -> str:
        return self.registration.name

    @property
    def capabilities(self) -> Capabilities:
        """Of a plugin's declaration only its parts count, as the rest is not promised."""
        return Capabilities(capabilities_of(self.model).parts)

    def solve(self, assembly: Assembly) -> Solution:
        with _blamed(self.registration, "failed", (CyclofemError,)):
            return self.model.solve(assembly)
