"""What a multiple Dirichlet series asks of its field."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from sage.rings.real_mpfr import RealNumber
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Exponents
from .dirichlet_characters import Character

Key = TypeVar("Key", bound=Hashable)


class Prime(NamedTuple):
    """A prime ideal, with that one of its generators which may divide a c_i."""

    norm: int
    generator: RingElement


class GaussSums(Protocol):
    """The Gauss sums at the primes of a field, in a form whose products are exact or nearly so."""

    one: RingElement

    def at(self, prime: Prime, h: RingElement, weight: int) -> RingElement:
        """Return the value at a prime of a coefficient h of a p-part.

        In each term of h, the arguments a of the factors g(a) add up to ``weight`` modulo n.
        """

    def number(self, product: RingElement, exponent: int) -> RingElement:
        """Return a product of such values, times exp(2 pi i exponent / n), as a user gets it."""

    def learn(self, rough: dict[Character, complex]) -> None:
        """Take note of the sums that workers found for the field's ``characters``."""
        return


class GlobalField(Protocol):
    """A global field with the n-th roots of unity, whose ring of ``integers`` is principal.

    The c_i of a series run through the products of the generators of its primes.
    """

    n: int
    integers: Parent
    #: The base in a sentence, and in LaTeX.
    name: str
    latex_name: str
    #: What tells apart the fields, with their characters, whatever their generators are called.
    identity: Hashable

    def read(self, x: Any, name: str) -> RingElement:
        """Return a user's m_i or c_i in ``integers``; ``name`` is what an error calls it."""

    def coordinates(self, x: RingElement) -> tuple[Any, ...]:
        """Return an integer of the field as plain data, by which it is compared and saved."""

    def count(self, rank: int, bound: int) -> RealNumber:
        """Estimate the number of tuples c whose product of norms is at most ``bound``."""

    def primes(self, bound: int) -> list[Prime]:
        """Return the primes of norm up to a bound, by increasing norm."""

    def factor(self, c: RingElement, name: str) -> Iterable[tuple[Prime, int]]:
        """Return the primes of a c_i with their orders, or raise ``ValueError`` if it is none."""

    def symbol(self, a: RingElement, prime: Prime) -> int | None:
        """Return the j with (a / P) = exp(2 pi i j / n), or ``None`` if P divides a."""

    def gauss_sums(self, precision: int | None) -> GaussSums:
        """Return the Gauss sums at the primes, for results with this ``precision``."""

    def characters(self, primes: Sequence[Prime]) -> list[Character]:
        """Return the Dirichlet characters whose Gauss sums have to be summed at some primes."""
        return []

    def sign(self, prime: Prime) -> int:
        """Return the symbol (-1 / P), which is the sign of the p-part at P."""
        return -1 if self.n % 2 == 0 and (prime.norm - 1) // self.n % 2 else 1

    def remove(self, a: RingElement, prime: Prime) -> tuple[int, int]:
        """Return the order of a prime in a non-zero a, and the symbol of the rest of a."""
        order = 0
        while (symbol := self.symbol(a, prime)) is None:
            order, a = order + 1, self.integers(a / prime.generator)
        return order, symbol


def orders(factorizations: Sequence[Iterable[tuple[Key, int]]]) -> dict[Key, Exponents]:
    """Return for each prime the vector of its exponents in some factorizations."""
    found: dict[Key, list[int]] = {}
    for i, factors in enumerate(factorizations):
        for prime, exponent in factors:
            found.setdefault(prime, [0] * len(factorizations))[i] = int(exponent)
    return {prime: tuple(k) for prime, k in found.items()}
