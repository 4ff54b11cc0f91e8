"""Sums over rings whose arithmetic is slow, as a circuit of sums and products.

The keys are swept first, and only what is not a dead end is multiplied.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from itertools import repeat
from typing import TypeVar

from sage.misc.misc_c import balanced_sum
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import Plain, Space, Terms, sweep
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

#: Gives the circuit for weights that are sums of so many atoms each; it is told which atoms are 1.
_Builder = Callable[[list[int], list[bool]], Circuit]


def evaluate(keys: sweep.Sweep, weights: Weights) -> list[RingElement]:
    """Return the value of each entry that a sweep of keys has ended with."""
    return outputs(keys.circuit, weights.values, weights.ring, keys.program.line)


def of_atoms(
    build: _Builder, weights: Sequence[Sequence[_Atom]], is_unit: Callable[[_Atom], bool]
) -> tuple[Circuit, list[_Atom]]:
    """Return the circuit for weights that are the sums of these atoms, and all the atoms."""
    atoms = [atom for weight in weights for atom in weight]
    with explained(WHAT):
        return build(list(map(len, weights)), list(map(is_unit, atoms))), atoms


def outputs(
    build: _Builder, weights: Sequence[RingElement], ring: Parent, line: int
) -> list[RingElement]:
    """Return the outputs of a circuit: on packed polynomials if it can be, and else in Sage.

    About ``line`` of its steps make a row, by which its growth is judged.
    """
    if not is_packable(ring):
        exact = compares_exactly(ring)
        circuit, atoms = of_atoms(build, [[] if exact and not x else [x] for x in weights], is_one)
        return _in_ring(circuit, atoms, ring, line)
    distinct = {id(x): x for x in weights}  # Most of them are the very same objects.
    packer = packing(ring, list(distinct.values()))
    pieces = {key: _atoms(packer.plain(x)) for key, x in distinct.items()}
    one = packer.space.monomial()
    circuit, atoms = of_atoms(build, [pieces[id(x)] for x in weights], one.__eq__)
    found = _packed(circuit, atoms, packer.space, line)
    if found is None:
        return _in_ring(circuit, list(map(packer.element, atoms)), ring, line)
    return list(map(packer.element, found))


def _packed(
    circuit: Circuit, atoms: Sequence[Plain], space: Space, line: int
) -> list[Terms] | None:
    """Return the outputs, unless coefficients outgrow a word or there is no compiled kernel."""
    steps = int(circuit.steps[-1])
    with suppress(OverflowError):
        run = sweep.packed_evaluation(space, circuit, atoms)
        while len(history := run.history()) < steps:
            require_hope(history, line, steps, WHAT, POLYNOMIALS)
            with explained(WHAT):
                run.advance(next_look(history))
        return list(run.outputs())
    return None


def _atoms(f: Plain) -> list[Plain]:
    """Split a polynomial into monomials in z and g, each times a short polynomial in v."""
    lowest = min((power for _, _, power in f), default=0)
    pieces: dict[Hashable, Plain] = defaultdict(dict)
    for (weight, gauss, power), c in f.items():
        pieces[weight, gauss, (power - lowest) // _WIDEST_ATOM][weight, gauss, power] = c
    return list(pieces.values())


def _in_ring(
    circuit: Circuit, atoms: Sequence[RingElement], ring: Parent, line: int
) -> list[RingElement]:
    """Return the outputs of a circuit in the arithmetic of any ring.

    A node is freed after its last use, and the bytes that are held are estimated on the way.
    """
    uses, steps = circuit.uses().tolist(), circuit.steps.tolist()
    values, sizes, products = {0: ring.one()}, {0: 0}, {0: ring.one()}
    held, peak, look, history = 0, 0, 0.0, list[int]()

    def product(number: int) -> RingElement:
        """Return a product of atoms, from the nearest one that is known."""
        nonlocal held
        if number not in products:
            factors, earlier = [], number
            while earlier not in products:
                earlier, atom = circuit.products[earlier].tolist()
                factors.append(atoms[atom])
            products[number] = product_of([*factors, products[earlier]])
            held += memory_use(products[number])
        return products[number]

    for node in range(1, len(steps)):
        history += repeat(peak, steps[node] - 1 - len(history))
        if history and history[-1] > look:
            require_hope(history, line, steps[-1], WHAT, POLYNOMIALS)
            look = next_look(history)
        terms = circuit.terms[circuit.ends[node - 1] : circuit.ends[node]].tolist()
        summands = [multiply(values[k], product(p)) if p else values[k] for k, p in terms]
        values[node] = balanced_sum(summands) if summands else ring.zero()
        sizes[node] = memory_use(values[node])
        held += sizes[node]
        require_memory(peak := max(peak, held), WHAT, REMEDY)
        for source, _ in terms:
            uses[source] -= 1
            if not uses[source]:
                held -= sizes.pop(source)
                del values[source]
    return [values[node] for node in circuit.outputs.tolist()]
