"""Drives drawn at random from their tolerance fields, and their peak pressures."""

import copy
import logging
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from cyclofem.arrays import Floats, dot
from cyclofem.case.method_tables import Band
from cyclofem.errors import ConvergenceError, CyclofemError
from cyclofem.geometry.assembly import Assembly
from cyclofem.models import batch
from cyclofem.models.reduced import Reduced
from cyclofem.models.registry import Model, solve_assembly
from cyclofem.models.rigid import Rigid
from cyclofem.parallel.checkpoints import Store
from cyclofem.parallel.executor import KILLED, Executor
from cyclofem.parallel.fingerprint import digest, packed
from cyclofem.parallel.pool import Lost

log = logging.getLogger(__name__)

_CHUNK = 250  # samples that are solved side by side; their last digits depend on it
_BLOCK = 8  # chunks
_MOST_THREADS = 4  # a quarter of their time needs the interpreter, which they share
_START_COST = 4.0  # seconds, with a margin, until a new process has loaded its code and factored the satellite


@dataclass(frozen=True)
class Population:
    """Each field in mm spans `sigmas` standard deviations of a normal law, which is cut off at its ends.

    Sample i is the same drive whatever the count, the torque, the model and the other fields.
    """

    bands: Mapping[str, Band]
    sigmas: float
    seed: int
    count: int

    @property
    def chunks(self) -> int:
        """How many chunks the samples fill."""
        return math.ceil(self.count / _CHUNK)

    def chunk(self, pins: int, number: int) -> Floats:
        """[sample, pin or seat or x or y, pin] of places in the fields, from −1 to 1."""
        start, tail = number * _CHUNK, ndtr(-self.sigmas / 2)
        # Each number takes one step of the generator, so a chunk can be drawn without those before it.
        stream = np.random.PCG64(self.seed).advance(start * 4 * pins)
        even = np.random.Generator(stream).random((min(_CHUNK, self.count - start), 4, pins))
        return ndtri(tail + even * (1 - 2 * tail)) / (self.sigmas / 2)

    def scatter(self, pins: int) -> Iterator[Floats]:
        """All chunks in turn."""
        return (self.chunk(pins, number) for number in range(self.chunks))

    def advance(self, assembly: Assembly, scatter: Floats) -> Floats:
        """Δ = δd_p − δD_p/2 + n·(δx, δy) of Sinitsyna (2020): a loose pin lies against the back of its seat."""
        case = assembly.case
        bands = np.array(
            [self.bands.get(key, (0, 0)) for key in ("pin_diameter", "seat_diameter", "position", "position")]
        )
        errors = bands.mean(axis=1, keepdims=True) + np.diff(bands) / 2 * scatter
        pin, seat, x, y = np.tile(errors, case.satellite.count).transpose(1, 0, 2)
        ring = np.exp(1j * case.side * math.radians(assembly.angle) / case.pins.count)
        return pin - seat / 2 + dot(assembly.geometry.direction[batch.pin_rows(assembly)], (x + 1j * y) * ring)


@dataclass
class Sampler:
    """Where a Monte Carlo run's blocks are solved and kept. By default: in this process, and nowhere.

    A block's numbers follow from its inputs alone, so it does not matter who solves it, or when.
    """

    executor: Executor | None = None
    store: Store | None = None
    _passes: int = 0
    _forgone: float = 0.0  # the seconds that further processes would have saved so far

    def results(self, work: "_Pass", sent: "_Pass", title: str) -> Iterator[tuple[int, Any]]:
        """Each block's number and result, in any order. `sent` is the same work, in the state in which it travels."""
        self._passes += 1
        inputs = [work.population.bands, [(each.angle, each.case.load.torque) for each in work.assemblies]]
        stem, missing, done = f"{self._passes:02}-{digest(inputs)[:8]}", [], 0
        for block in range(work.blocks):
            if (result := self.store and self.store.load(f"{stem}-{block:06}")) is None:
                missing.append(block)
            else:
                done += 1
                yield block, result
        for block, result in self._solve(work, sent, missing):
            if isinstance(result, Lost):
                raise CyclofemError(f"samples from {work.chunks(block)[0] * _CHUNK} on: {KILLED}")
            if self.store:
                self.store.save(f"{stem}-{block:06}", result)
            done += 1
            log.debug("%s", title, extra={"progress": (done, work.blocks)})
            yield block, result

    def _solve(self, work: "_Pass", sent: "_Pass", blocks: list[int]) -> Iterator[tuple[int, Any]]:
        executor = self.executor
        if executor and executor.remote:
            yield from executor.map(sent, blocks)
            return
        processes = min(executor.processes, len(blocks) - 1) if executor else 1
        threads = min(executor.processes, _MOST_THREADS) if executor else 1
        if processes > 1 and self._forgone <= _START_COST:
            began, first = time.perf_counter(), work(blocks[0], threads)
            self._forgone += (time.perf_counter() - began) * (len(blocks) - 1) * max(1 - 0.75 * threads / processes, 0)
            yield blocks[0], first
            blocks = blocks[1:]
        if executor and processes > 1 and self._forgone > _START_COST and packed(sent):
            yield from executor.map(sent, blocks)
        else:
            yield from ((block, work(block, threads)) for block in blocks)


@dataclass(frozen=True, eq=False)
class _Pass(ABC):
    """One question put to every sample, a block of chunks at a time. Results are what JSON can hold."""

    population: Population
    assemblies: Sequence[Assembly]

    @property
    def block_size(self) -> int:
        """In chunks: enough work to outweigh a file and a message."""
        return max(1, _BLOCK // len(self.assemblies))

    @property
    def blocks(self) -> int:
        return math.ceil(self.population.chunks / self.block_size)

    def chunks(self, block: int) -> range:
        return range(self.population.chunks)[block * self.block_size : (block + 1) * self.block_size]

    def advances(self, chunk: int) -> list[Floats]:
        """For each assembly."""
        scatter = self.population.chunk(self.assemblies[0].case.pins.count, chunk)
        return [self.population.advance(each, scatter) for each in self.assemblies]

    @abstractmethod
    def __call__(self, block: int, threads: int = 1) -> Any: ...


class _Interference(_Pass):
    def __call__(self, block: int, threads: int = 1) -> int:
        return sum(
            int(np.any([*map(batch.interferes, self.assemblies, self.advances(chunk))], axis=0).sum())
            for chunk in self.chunks(block)
        )


@dataclass(frozen=True, eq=False)
class _Peaks(_Pass):
    """`reduced` starts each solution from its last, which shows in the last digits. So a block takes only its quick
    way, which changes nothing, and lists as `left` the [chunk, assembly, row] that need a full solution.
    """

    model: Model

    @property
    def built_in(self) -> bool:
        return type(self.model) in (Rigid, Reduced)

    @property
    def block_size(self) -> int:
        return super().block_size if self.built_in else 1

    @cached_property
    def solvers(self) -> list[Callable[[Floats], Floats]]:
        return self._solvers(self.model)

    def _solvers(self, model: Model) -> list[Callable[[Floats], Floats]]:
        middle = np.zeros((1, 4, self.assemblies[0].case.pins.count))
        usual = [(each, self.population.advance(each, middle)[0]) for each in self.assemblies]
        if type(model) is Reduced:
            return [batch.reduced_peaks(model, *each) for each in usual]
        return [batch.peak_pressures(model, *each) for each in usual]

    def __call__(self, block: int, threads: int = 1) -> dict[str, list[Any]]:
        solvers = self.solvers if self.built_in else self._solvers(_fresh(self.model))

        def solved(chunk: int) -> Floats:
            return np.array([solve(advance) for solve, advance in zip(solvers, self.advances(chunk), strict=True)])

        with ThreadPoolExecutor(threads) as pool:
            chunks = list((pool.map if self.built_in and threads > 1 else map)(solved, self.chunks(block)))
        peaks, left = [], []
        for chunk, found in zip(self.chunks(block), chunks, strict=True):
            if type(self.model) is Reduced:
                left += [[chunk, *place] for place in np.argwhere(np.isnan(found)).tolist()]
                found[np.isnan(found)] = 0
            peaks += [value if math.isfinite(value) else None for value in found.max(axis=0).tolist()]
        return {"peaks": peaks, "left": left}


def _fresh(model: Model) -> Model:
    """A user's model may remember its last solution too, so each block starts from a copy."""
    try:
        return copy.deepcopy(model)
    except Exception:  # what cannot be copied cannot be sent or stored either, and sees the samples in order
        return model


def sample_peaks(
    population: Population, model: Model, assemblies: Sequence[Assembly], title: str, sampler: Sampler | None = None
) -> Floats:
    """Each sample's peak pin pressure in MPa over the assemblies; NaN if a solver failed on it."""
    title = f"{model.name}: {title}"
    log.info("%s", title)
    work = sent = _Peaks(population, assemblies, model)
    if work.built_in:
        sent = _Peaks(population, assemblies, copy.copy(model))
        work.solvers  # noqa: B018 (this moves the model on, and must do so whether or not a block is solved here)
    peaks, left = np.empty(population.count), []
    for block, result in (sampler or Sampler()).results(work, sent, title):
        start = work.chunks(block)[0] * _CHUNK
        peaks[start : start + len(result["peaks"])] = np.array(result["peaks"], float)
        left += result["left"]
    advances = lru_cache(maxsize=1)(work.advances)
    for done, (chunk, place, row) in enumerate(sorted(left), 1):
        try:
            peak = solve_assembly(
                model, batch.advanced(assemblies[place], advances(chunk)[place][row])
            ).max_pin_pressure
        except ConvergenceError:
            peak = math.nan
        peaks[chunk * _CHUNK + row] = np.maximum(peaks[chunk * _CHUNK + row], peak)
        log.debug("%s", title, extra={"progress": (done, len(left))})
    return peaks


def interference_share(population: Population, assemblies: Sequence[Assembly], sampler: Sampler) -> float:
    """The share of samples that have interference in any of the assemblies."""
    work = _Interference(population, assemblies)
    return sum(count for _, count in sampler.results(work, work, "looking for interference")) / population.count


def one_sample(population: Population, assembly: Assembly, index: int) -> Assembly:
    """The assembly with the pins of one sample."""
    chunk, row = divmod(index, _CHUNK)
    scatter = population.chunk(assembly.case.pins.count, chunk)
    return batch.advanced(assembly, population.advance(assembly, scatter)[row])
