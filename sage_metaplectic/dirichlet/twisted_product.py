"""The coefficients H(c; m), as twisted products over the primes of c, for any global field."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import cache, lru_cache, partial
from itertools import chain, count
from math import isqrt
from operator import itemgetter
from typing import NamedTuple

from sage.structure.element import RingElement

from ..kernel import Exponents, sizes
from ..roots.coxeter import dot
from ..support.limits import require_memory
from ..support.parallel import parallel_map
from . import coefficients
from .dirichlet_characters import Character
from .global_field import GlobalField, Prime
from .root_lattice import Region, RootLattice

#: A task stands for about this many tuples.
_TASK_SIZE = 4000

#: The most factors of single primes that are kept.
_REMEMBERED = 1 << 14

Integers = tuple[RingElement, ...]

_RoughSums = dict[Character, complex]

#: The product of the norms of a c, that c, and its coefficient.
_Entry = tuple[int, Integers, RingElement]


class Term(NamedTuple):
    """A tuple c, with the product of its norms and the orders k of each of its primes.

    Its coefficient is ``product``, which ``GaussSums.number`` reads, times zeta^exponent.
    """

    norm: int
    c: Integers
    primes: tuple[tuple[Prime, Exponents], ...]
    product: RingElement
    exponent: int


class TwistedProduct:
    """The coefficients of one series, with one precision."""

    def __init__(
        self, lattice: RootLattice, field: GlobalField, twist: Integers, precision: int | None
    ) -> None:
        self._lattice, self._field, self._twist = lattice, field, twist
        self._precision, self._sums = precision, field.gauss_sums(precision)
        self._local = lru_cache(_REMEMBERED)(self._at_prime)
        self._formal = cache(partial(coefficients.coefficient, lattice))
        self._cocycle = cache(lambda k, other: lattice.cocycle(k, other) % field.n)
        self.one = Term(1, (field.integers.one(),) * len(twist), (), self._sums.one, 0)

    def _at_prime(self, prime: Prime, k: Exponents) -> tuple[RingElement, int]:
        """Return H_P(k; l_P), and the exponent of zeta in the symbols of the twist at P."""
        n, norms = self._field.n, self._lattice.norms
        labels, symbols = zip(*(self._field.remove(m, prime) for m in self._twist), strict=True)
        weights = [x * norm for x, norm in zip(k, norms, strict=True)]
        h = self._formal(labels, k, self._field.sign(prime))
        value = self._sums.at(prime, h, sum(weights) % n)
        return value, -dot(weights, symbols)

    def extended(self, term: Term, prime: Prime, k: Exponents) -> Term:
        """Return the term whose c has one more prime, with the orders k."""
        value, exponent = self._local(prime, k)
        is_zero = not value or not term.product
        for other, orders in () if is_zero else term.primes:
            if power := self._cocycle(k, orders):
                exponent += power * self._field.remove(prime.generator, other)[1]
            if power := self._cocycle(orders, k):
                exponent += power * self._field.remove(other.generator, prime)[1]
        return Term(
            term.norm * prime.norm ** sum(k),
            tuple([x * prime.generator**e if e else x for x, e in zip(term.c, k, strict=True)]),
            (*term.primes, (prime, k)),
            term.product * value,
            term.exponent + exponent,
        )

    def coefficient(self, term: Term) -> RingElement:
        """Return H(c; m)."""
        return self._sums.number(term.product, term.exponent % self._field.n)

    def table(self, bound: int, executor: Executor | None) -> dict[Integers, RingElement]:
        """Return H(c; m) for each c whose product of norms is at most ``bound``.

        The c are sorted into tasks by their last prime. Workers compute the Gauss sums that have no
        formula. The products need Sage's objects, and so are left to the calling thread.
        """
        field, rank = self._field, self._lattice.rank
        size = field.count(rank, bound)
        entry = sizes.series_entry(rank, self._precision or 10**4)
        what = f"A table of about {size.n(digits=3)} terms"
        require_memory(int(size * entry), what, "Choose a smaller bound")
        primes = field.primes(bound)
        vectors = cache(lambda degree: list(Region.up_to(degree, rank).points())[1:])

        def multiples(start: Term, place: int) -> Iterator[Term]:
            """Yield the multiples of a term by the prime at this place, and by earlier ones."""
            room, prime = bound // start.norm, primes[place]
            degree = next(d for d in count(1) if prime.norm ** (d + 1) > room)
            for k in vectors(degree):
                yield (term := self.extended(start, prime, k))
                for earlier in range(place):
                    if term.norm * primes[earlier].norm > bound:
                        break
                    yield from multiples(term, earlier)

        def entry_of(term: Term) -> _Entry:
            return term.norm, term.c, self.coefficient(term)

        def finish(outcome: tuple[range, _RoughSums]) -> list[_Entry]:
            places, sums = outcome
            self._sums.learn(sums)
            return [entry_of(term) for place in places for term in multiples(self.one, place)]

        def gather(results: dict[range, list[_Entry]]) -> dict[Integers, RingElement]:
            entries = chain([entry_of(self.one)] if bound else [], *results.values())
            return {c: value for _, c, value in sorted(entries, key=itemgetter(0))}

        batches = self._batches(primes, bound)
        cases = {x: (x, field.characters(primes[x.start : x.stop])) for x in batches}
        return parallel_map("Gauss sums", _rough_sums, cases, finish, executor, gather=gather)

    def _batches(self, primes: Sequence[Prime], bound: int) -> Iterator[range]:
        """Cut the places of the primes into runs of about equal work."""
        rank, start, work = self._lattice.rank, 0, 0.0
        cofactors = cache(lambda room: float(self._field.count(rank, room)))
        for stop, prime in enumerate(primes, 1):
            work += rank * cofactors(bound // prime.norm) + isqrt(prime.norm) / 100
            if stop == len(primes) or work >= _TASK_SIZE:
                yield range(start, stop)
                start, work = stop, 0


def _rough_sums(places: range, characters: Sequence[Character]) -> tuple[range, _RoughSums]:
    """Do the part of a task that a worker can."""
    return places, {character: character.gauss_sum() for character in characters}
