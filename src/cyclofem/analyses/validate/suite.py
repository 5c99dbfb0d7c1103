"""Run the comparisons of validation/, from a checkout or from the copy that the wheel holds."""

import importlib
import importlib.util
import inspect
import logging
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType

from cyclofem.analyses.validate.pins import read_pins, with_pin
from cyclofem.analyses.validate.verdicts import DRIFT, KINDS, VERDICTS, Check
from cyclofem.errors import CyclofemError, DesignWarning
from cyclofem.parallel.executor import Executor, Work
from cyclofem.parsing.arguments import check_choice
from cyclofem.result_base import Result

log = logging.getLogger(__name__)

_PACKAGE = "cyclofem._validation"


@dataclass(frozen=True)
class Compared:
    """One file's rows. `title` and `text` are the first line of its docstring, and the rest.

    `tolerances` gives the reason for each of its tolerances.
    """

    name: str
    title: str
    text: str
    rows: tuple[Check, ...]
    tolerances: str = ""


@dataclass(frozen=True)
class Validation(Result):
    """The comparisons that were run, in the suite's order."""

    comparisons: tuple[Compared, ...]

    @property
    def rows(self) -> tuple[Check, ...]:
        """The rows of all comparisons."""
        return tuple(row for each in self.comparisons for row in each.rows)

    @property
    def counts(self) -> dict[str, int]:
        """How many rows have each verdict."""
        return count_verdicts(self.rows)

    @property
    def counts_by_kind(self) -> dict[str, dict[str, dict[str, int]]]:
        """The counts for each kind of evidence: those of finite-element models under "fe", the rest under "formula"."""
        return {
            kind: {
                subject: count_verdicts([row for row in self.rows if row.kind == kind and row.fe == fe])
                for subject, fe in (("fe", True), ("formula", False))
            }
            for kind in KINDS
        }


def count_verdicts(rows: Sequence[Check]) -> dict[str, int]:
    """How many of the rows have each verdict."""
    return {verdict: sum(row.verdict == verdict for row in rows) for verdict in VERDICTS}


def _suite() -> ModuleType:
    if _PACKAGE not in sys.modules and importlib.util.find_spec(_PACKAGE) is None:
        checkout = Path(__file__).parents[4] / "validation" / "__init__.py"
        spec = importlib.util.spec_from_file_location(_PACKAGE, checkout)
        if spec is None or spec.loader is None or not checkout.exists():
            raise CyclofemError("this installation lacks its validation files; install cyclofem again")
        sys.modules[_PACKAGE] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[_PACKAGE])
    return importlib.import_module(_PACKAGE)


def comparison_names() -> tuple[str, ...]:
    """All comparisons, in the order of the page."""
    return tuple(_suite().COMPARISONS)


def pin_file(name: str) -> Path:
    """Where the comparison's pinned values are stored."""
    return Path(_suite().__path__[0]) / "data" / "pinned" / f"{name}.json"


def _with_defaults(row: Check, module: ModuleType) -> Check:
    """The row, with what it leaves to its file."""
    kind = row.kind or module.KIND
    check_choice("kind", kind, KINDS)
    fe = getattr(module, "FE", True) if row.fe is None else row.fe
    drift = DRIFT if row.explanation and row.drift is None else row.drift  # no missed figure goes without a pin
    return replace(row, source=row.source or module.SOURCE, kind=kind, fe=fe, drift=drift)


def run_comparison(name: str) -> Compared:
    """One file's rows. If it raises, that is a failed row, and the other files still run."""
    with warnings.catch_warnings(action="ignore", category=DesignWarning):  # limits are found on odd drives
        module = importlib.import_module(f"{_suite().__name__}.{name}")
        try:
            rows = module.checks() or [Check("the comparison gave no rows", None, None, None)]
        except Exception as error:  # a broken solver may raise anything
            rows = [Check(f"stopped by {type(error).__name__}: {error}", None, None, None)]
    title, _, text = (inspect.getdoc(module) or name).partition("\n")
    pins = read_pins(pin_file(name))
    complete = tuple(with_pin(_with_defaults(row, module), pins) for row in rows)
    tolerances = inspect.cleandoc(module.TOLERANCES)
    return Compared(name, title.rstrip("."), text.strip(), complete, tolerances)


def run_suite(names: Sequence[str] = (), jobs: int | None = None) -> Validation:
    """The named comparisons, or all of them, on so many processes."""
    known = comparison_names()
    for name in names:
        check_choice("comparison", name, known)
    wanted = [name for name in known if name in names or not names]
    found: dict[str, Compared] = {}
    log.info("validating: %d comparisons", len(wanted))
    # The slowest go first, so that no process is left with one at the end.
    slowest_first = sorted(wanted, key=lambda name: -_suite().COMPARISONS[name])
    with Executor(jobs) as executor:
        for name, compared in executor.map(run_comparison, slowest_first, Work.LONG):
            found[name] = compared
            log.debug("validating", extra={"progress": (len(found), len(wanted))})
    return Validation(tuple(found[name] for name in wanted))
