"""Work as it travels to a fresh process or to another machine."""

import pickle
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from threadpoolctl import ThreadpoolController

from cyclofem.blas_threads import one_blas_thread
from cyclofem.build_identity import own_build, source_digest
from cyclofem.errors import CyclofemError
from cyclofem.parallel.workers import become_worker

# A Dask worker may have several threads, but gmsh and the limit on BLAS threads belong to the whole process.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Parcel:
    """Work that a worker unpacks once, so that what it prepares serves all its items."""

    build: str
    sources: tuple[tuple[str, str], ...]
    content: bytes

    def __call__(self, item: Any) -> Any:
        with _one_at_a_time:
            work, threads = _unpack(self)
            # Threads would change the order of sums, and with it the last digits.
            with one_blas_thread(threads):
                return work(item)


@lru_cache(maxsize=2)
def _unpack(parcel: Parcel) -> tuple[Callable[[Any], Any], ThreadpoolController]:
    import scipy.linalg  # noqa: F401 (it has its own BLAS, which the controller finds only once it is loaded)

    become_worker()
    if own_build() != parcel.build:
        raise CyclofemError(f"a worker has cyclofem {own_build()}, and this run began with {parcel.build}")
    for package, wanted in parcel.sources:
        if (found := source_digest(package)) != wanted:
            state = "has a different version of" if found else "lacks"
            raise CyclofemError(
                f"a worker {state} the model's package {package}. Install the same version on all machines"
            )
    try:
        return pickle.loads(parcel.content), ThreadpoolController()
    except Exception as error:
        raise CyclofemError(f"a worker cannot load the model: {type(error).__name__}: {error}") from None
