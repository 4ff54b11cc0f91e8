"""Programs that compute a value at a point, and their runners.

A program holds integers only. A runner gets a *table* of ring elements, with a row for each kind
of coefficient and a column for each root, and only adds and multiplies them. It works on
*registers*: matrices with a row for each coset and a column for each point of an orbit.

:func:`run` takes any ring, and is the reference for the compiled :func:`run_modulo`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from math import prod
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

try:
    from . import _points

    COMPILED = True
except ImportError:
    COMPILED = False

Indices = NDArray[numpy.int32]
Roots = NDArray[numpy.uint16]
Elements = NDArray[numpy.object_]

#: The compiled runner takes the primes below this.
MODULUS_LIMIT = 1 << 62

#: The ring operations in one call of NumPy, which Ctrl-C does not stop.
_BATCH = 1 << 10


class Update(NamedTuple):
    """Add a multiple of some rows of one register to distinct rows of another.

    For each point p of the target and each k, with c the product of ``table[kind, roots[:, p]]``::

        target[into[k], p] += c * source[out_of[k], places[p]]
    """

    target: int
    source: int
    kind: int
    roots: Roots
    places: Indices
    out_of: Indices
    into: Indices


class Monomials(NamedTuple):
    """The value at point p + 1 is ``table[kinds[p], roots[p]]`` times that at ``parents[p]``."""

    parents: Indices
    kinds: Roots
    roots: Roots


class Program(NamedTuple):
    """Updates of registers with these ``shapes``. The last one has one point, and is the result.

    Register 0 holds the monomials at the points ``leaves``. If there is an ``inner`` program, it
    holds that one's results instead: at leaf p it starts from the monomial there, and reads the
    columns ``images[p]`` of the table. So only the points of one run of each are kept at a time.
    """

    monomials: Monomials
    leaves: Indices
    shapes: list[tuple[int, int]]
    updates: list[Update]
    inner: Program | None = None
    images: Roots | None = None


def most_values(program: Program) -> int:
    """Return the most values that :func:`run` holds at a time, for a program with no inner one."""
    last_use = {update.source: update for update in program.updates}
    live, most = {0}, 0
    for update in program.updates:
        live.add(update.target)
        if last_use[update.source] is update:
            most = max(most, sum(prod(program.shapes[k]) for k in live))
            live.remove(update.source)
    return most


def run(
    program: Program, table: Elements, start: Any, times: Callable[[Any, Any], Any] | None = None
) -> Elements:
    """Return the value for each coset, if the monomial at point 0 is ``start``.

    ``times`` takes the place of the ring's product.
    """
    multiply: Any = numpy.multiply if times is None else numpy.frompyfunc(times, 2, 1)
    parents, kinds, roots = program.monomials
    monomials = numpy.empty(len(parents) + 1, object)
    monomials[0] = start
    for p, (parent, factor) in enumerate(zip(parents.tolist(), table[kinds, roots], strict=True)):
        monomial = monomials[parent]
        monomials[p + 1] = factor * monomial if times is None else times(factor, monomial)
    registers = {0: monomials[None, program.leaves]}
    del monomials
    if program.inner is not None and program.images is not None:
        pairs = zip(program.images, registers[0][0], strict=True)
        registers[0] = numpy.stack([run(program.inner, table[:, k], x, times) for k, x in pairs], 1)

    last_use = {update.source: update for update in program.updates}
    written = [numpy.zeros(cosets, bool) for cosets, _ in program.shapes]
    for update in program.updates:
        if update.target not in registers:
            target = registers[update.target] = numpy.empty(program.shapes[update.target], object)
            target.fill(start - start)
        target, source = registers[update.target], registers[update.source]
        is_first = not written[update.target][update.into].any()
        written[update.target][update.into] = True
        width = _BATCH // len(update.into) + 1
        for first in range(0, len(update.places), width):
            points = slice(first, first + width)
            terms = source[update.out_of[:, None], update.places[points]]
            if len(update.roots):
                factors = table[update.kind][update.roots[:, points]]
                terms = multiply(reduce(multiply, factors), terms)
            target[update.into, points] = terms if is_first else target[update.into, points] + terms
        if last_use[update.source] is update:
            del registers[update.source]
    return registers[len(program.shapes) - 1][:, 0]


def run_modulo(program: Program, table: NDArray[numpy.uint64], prime: int) -> list[list[int]]:
    """Run a program on power series in t modulo a prime, from the monomial 1.

    ``table[kind, root]`` lists the first few coefficients of a series, as each result does.
    """
    return _points.run(program, table, prime)
