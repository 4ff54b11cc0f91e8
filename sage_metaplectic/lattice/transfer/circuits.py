"""Sums over rings whose arithmetic is slow, as a circuit of sums and products.

The keys are swept first, and only what is not a dead end is multiplied.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate, repeat
from typing import Protocol, TypeVar

import numpy
from sage.misc.misc_c import balanced_sum
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import Plain, sweep
from ...kernel.programs import Circuit
from ...support.limits import require_memory
from ..products import memory_use, multiply, product_of
from ..single_weights import compares_exactly, is_one
from .forecasts import POLYNOMIALS, REMEDY, explained, next_look, require_hope
from .packing import is_packable, packing
from .weights import Weights

WHAT = "the partition function of this system"

#: Within an atom, the powers of v lie at most this far apart.
_WIDEST_ATOM = 64


#: A weight is a sum of atoms: polynomials of the kernel, or elements of a ring.
_Atom = TypeVar("_Atom")
_Value = TypeVar("_Value", covariant=True)


class _Evaluation(Protocol[_Value]):
    """A circuit on its way, whose nodes are done up to the step ``position``."""

    @property
    def position(self) -> int: ...

    def advance(self, memory: float) -> None:
        """Go on until the end, or until more than these bytes are in use."""

    def history(self) -> list[int]:
        """Return the bytes that each step has needed."""

    def outputs(self) -> Sequence[_Value]:
        """Return the values of the outputs."""


#: Gives the circuit for weights that are sums of so many atoms each; it is told which atoms are 1.
_Builder = Callable[[list[int], list[bool]], Circuit]


def evaluate(keys: sweep.Sweep, weights: Weights) -> list[RingElement]:
    """Return the value of each entry that a sweep of keys has ended with."""
    return _evaluate(keys, weights.values, weights.ring, partial(_traced, keys))


def unmerged(keys: sweep.Sweep, weights: Weights) -> Circuit:
    """Return the circuit whose terms name one weight each, or -1 for 1, in place of products."""
    # A sum that is used twice gets a node. So each weight is given a second atom, to be dropped.
    counts = [0 if not x else 1 if is_one(x) else 2 for x in weights.values]
    owners = numpy.repeat(numpy.arange(len(counts)), counts)
    circuit = _traced(keys, counts, [counts[k] == 1 for k in owners])
    sources, products = circuit.terms.T
    atoms = circuit.products[products, 1]
    kept = (products == 0) | (numpy.diff(owners, prepend=-1) > 0)[atoms]
    terms = numpy.stack([sources, numpy.where(products, owners[atoms], -1)], axis=1)
    return circuit._replace(terms=terms[kept], ends=numpy.cumsum([0, *kept])[circuit.ends])


def with_multipliers(
    keys: sweep.Sweep, circuit: Circuit, multipliers: Sequence[RingElement], ring: Parent
) -> list[RingElement]:
    """Return the outputs of a circuit whose terms name these multipliers in place of products."""

    def build(counts: list[int], ones: list[bool]) -> Circuit:
        sources, numbers = circuit.terms.T
        lengths = numpy.array(counts, int)[numbers]
        ends = numpy.cumsum([0, *lengths])
        atoms = numpy.repeat(numpy.cumsum([0, *counts])[numbers] - ends[:-1], lengths)
        atoms += numpy.arange(len(atoms))
        products = numpy.where(numpy.array(ones, bool)[atoms], 0, atoms + 1)
        return circuit._replace(
            products=numpy.array([(0, 0), *((0, atom) for atom in range(len(ones)))]),
            terms=numpy.stack([numpy.repeat(sources, lengths), products], axis=1),
            ends=ends[circuit.ends],
        )

    return _evaluate(keys, multipliers, ring, build)


def _evaluate(
    keys: sweep.Sweep, weights: Sequence[RingElement], ring: Parent, build: _Builder
) -> list[RingElement]:
    """Return the outputs of a circuit: on packed polynomials if it can be, and else in Sage."""
    if not is_packable(ring):
        exact = compares_exactly(ring)
        circuit, atoms = _circuit(build, [[] if exact and not x else [x] for x in weights], is_one)
        return _finish(_RingEvaluation(circuit, atoms, ring), circuit, keys)
    distinct = {id(x): x for x in weights}  # Most of them are the very same objects.
    packer = packing(ring, list(distinct.values()))
    pieces = {key: _atoms(packer.plain(x)) for key, x in distinct.items()}
    circuit, atoms = _circuit(
        build, [pieces[id(x)] for x in weights], packer.space.monomial().__eq__
    )
    outputs = None
    with suppress(OverflowError):  # The coefficients outgrow a word, or there is no compiler.
        outputs = _finish(sweep.packed_evaluation(packer.space, circuit, atoms), circuit, keys)
    if outputs is not None:
        return list(map(packer.element, outputs))
    elements = list(map(packer.element, atoms))
    return _finish(_RingEvaluation(circuit, elements, ring), circuit, keys)


def _atoms(f: Plain) -> list[Plain]:
    """Split a polynomial into monomials in z and g, each times a short polynomial in v."""
    lowest = min((power for _, _, power in f), default=0)
    pieces: dict[Hashable, Plain] = defaultdict(dict)
    for (weight, gauss, power), c in f.items():
        pieces[weight, gauss, (power - lowest) // _WIDEST_ATOM][weight, gauss, power] = c
    return list(pieces.values())


def _traced(keys: sweep.Sweep, counts: list[int], ones: list[bool]) -> Circuit:
    """Return the circuit of a sweep of keys."""
    with explained(WHAT):
        return sweep.circuit(keys, list(accumulate(counts, initial=0)), ones)


def _circuit(
    build: _Builder, atoms: Sequence[Sequence[_Atom]], is_unit: Callable[[_Atom], bool]
) -> tuple[Circuit, list[_Atom]]:
    """Return the circuit for weights that are sums of these atoms, and all the atoms."""
    flat = [atom for weight in atoms for atom in weight]
    return build(list(map(len, atoms)), list(map(is_unit, flat))), flat


def _finish(evaluation: _Evaluation[_Value], circuit: Circuit, keys: sweep.Sweep) -> list[_Value]:
    """Return the outputs of a circuit, unless their growth looks hopeless."""
    steps = int(circuit.steps[-1])
    while evaluation.position < steps:
        history = evaluation.history()
        require_hope(history, keys.program.line, steps, WHAT, POLYNOMIALS)
        with explained(WHAT):
            evaluation.advance(next_look(history))
    return list(evaluation.outputs())


class _RingEvaluation:
    """A circuit in the arithmetic of any ring."""

    def __init__(self, circuit: Circuit, atoms: Sequence[RingElement], ring: Parent) -> None:
        self._circuit, self._atoms, self._zero = circuit, atoms, ring.zero()
        self._uses: list[int] = circuit.uses().tolist()
        self._values, self._sizes, self._products = {0: ring.one()}, {0: 0}, {0: ring.one()}
        self._next, self._held = 1, 0
        self._history: list[int] = []

    @property
    def position(self) -> int:
        return len(self._history)

    def history(self) -> list[int]:
        return self._history

    def outputs(self) -> list[RingElement]:
        return [self._values[node] for node in self._circuit.outputs.tolist()]

    def advance(self, memory: float) -> None:
        steps = self._circuit.steps
        while self._next < len(steps):
            step, most = int(steps[self._next]), 0
            for node in range(self._next, int(steps.searchsorted(step, side="right"))):
                most = max(most, self._compute(node))
            held = self._history[-1] if self._history else 0
            self._history += [*repeat(held, step - 1 - self.position), most]
            self._next = node + 1
            if most > memory:
                return

    def _compute(self, node: int) -> int:
        """Add up one node, free what no other needs, and return the most bytes that were held."""
        values, ends = self._values, self._circuit.ends
        terms = self._circuit.terms[ends[node - 1] : ends[node]].tolist()
        summands = [multiply(values[k], self._product(p)) if p else values[k] for k, p in terms]
        values[node] = balanced_sum(summands) if summands else self._zero
        self._sizes[node] = memory_use(values[node])
        most = self._held = self._held + self._sizes[node]
        require_memory(most, WHAT, REMEDY)
        for source, _ in terms:
            self._uses[source] -= 1
            if not self._uses[source]:
                self._held -= self._sizes.pop(source)
                del values[source]
        return most

    def _product(self, number: int) -> RingElement:
        """Return a product of atoms, from the nearest one that is known."""
        if number not in self._products:
            factors, earlier = [], number
            while earlier not in self._products:
                earlier, atom = self._circuit.products[earlier].tolist()
                factors.append(self._atoms[atom])
            self._products[number] = product_of([*factors, self._products[earlier]])
            self._held += memory_use(self._products[number])
        return self._products[number]
