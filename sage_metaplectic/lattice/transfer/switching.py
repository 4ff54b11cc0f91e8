"""The choice between the two sweeps: keys are kept until the frontier shows that they are waste."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from math import inf, prod

import numpy

from ...kernel import dense, sweep
from ...kernel.chains import Chain
from ...kernel.numbers import Numbers
from ...kernel.programs import Program
from ...kernel.table import Array
from .charges import Laws

#: A step of so many entries takes about as long as to plan one without keys.
_FEW_ENTRIES = 14000

#: About how many numbers the dense sweep moves while the other moves one entry.
_GAIN = 15

#: Integers need several moduli, and gain so many times less.
_RUNS_FOR_INTEGERS = 4

#: The frontier of a longer row is dilute or hopeless, and not worth a plan without keys.
_WIDEST = 64

#: The most words on the edges of one vertex, rows of all tables, and unknown charges.
_WORDS, _ROWS, _UNKNOWNS = 2**16, 20000, 200


def start(program: Program, numbers: Numbers | None) -> sweep.Sweep:
    """Return the sweep of a program that is only run to its end, and read there."""
    keyed = sweep.start(program, numbers)
    if numbers is None or numbers.words or not dense.COMPILED or program.line > _WIDEST:
        return keyed
    return _Switch(keyed, numbers)  # type: ignore[return-value]


class _Switch:
    """A sweep with keys, which starts again without them once that costs less than going on."""

    def __init__(self, keyed: sweep.Sweep, numbers: Numbers) -> None:
        self.program, self.position, self.peak = keyed.program, 0, 1
        self.history, self.keys, self.values = keyed.history, keyed.keys, keyed.values
        self._keyed, self._numbers = keyed, numbers
        are_exact = isinstance(numbers.values[0], int) and not numbers.modulus
        self._runs = _RUNS_FOR_INTEGERS if are_exact else 1
        self._enough: float = _FEW_ENTRIES * self._runs

    @cached_property
    def _dense(self) -> dense.DenseSweep | None:
        """The sweep without keys, unless the program is not fit for it."""
        chain = Chain.of(self.program)
        if sum(map(len, chain.tables)) > _ROWS:
            return None
        edges = (link.closed + link.opened for link in chain.links)
        if any(prod(chain.sizes[edge] for edge in own) > _WORDS for own in edges):
            return None
        laws = Laws(chain)
        if laws.unknowns > _UNKNOWNS:
            return None
        return dense.DenseSweep(chain, laws.finest(), self._numbers)

    def advance(self, entries: float = inf, memory: float = inf) -> None:
        self._keyed.advance(min(entries, self._enough), memory)
        self.position, self.peak = self._keyed.position, self._keyed.peak
        if self.peak <= self._enough or not (steps := len(self.program) - self.position):
            return
        self._enough = inf
        with suppress(MemoryError, OverflowError):
            if self._dense is None:
                return
            if self.peak < (enough := self._dense.work * self._runs / (_GAIN * steps)):
                self._enough = enough
            else:
                self._finish(*self._dense.sums())

    def _finish(self, spins: Array, values: list[sweep.Value]) -> None:
        """End with the sums for some words on the recorded edges."""
        *places, bits = self.program.record()
        powers = numpy.array([1 << place for place in places], int if bits < 63 else object)
        keys = (spins @ powers).tolist()
        self.position, self.keys, self.values = len(self.program), lambda: keys, lambda: values
